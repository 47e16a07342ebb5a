//! Projection and certificates on the cube.

use super::borders::for_each_border;
use super::threshold::{best_threshold, corner};
use crate::problem::Problem;
use crate::prox::clip;
use crate::solve::algorithm::Domain;
use crate::solve::certificate::Certificate;
use crate::solve::planes::plane;

/// One channel's duals in double precision.
pub struct Cube {
    pub flows: Vec<f64>,
    /// The pull minus the outflow, `wY − DᵀP`.
    pub excess: Vec<f64>,
    /// The rounding to certify: 1 or −1 for each node.
    pub corners: Vec<i8>,
}

impl Cube {
    pub fn new(problem: &Problem) -> Self {
        let nodes = problem.nodes();
        Self {
            flows: vec![0.0; problem.graph.edge_count()],
            excess: vec![0.0; nodes],
            corners: vec![0; nodes],
        }
    }

    /// Takes `flows`, clipped to be feasible, and works out the excess that they leave.
    pub fn load(&mut self, problem: &Problem, channel: usize, flows: impl Iterator<Item = f64>) {
        problem
            .zip_couplings(0, self.flows.iter_mut().zip(flows), |(kept, flow), cap| *kept = clip(flow, cap));
        self.balance(problem, channel);
    }

    pub fn balance(&mut self, problem: &Problem, channel: usize) {
        problem.write_pulls(channel, &mut self.excess);
        problem.graph.add_outflow(&mut self.excess, -1.0, &self.flows);
    }

    /// Certifies a channel's best rounding by `flows`.
    pub fn certify_channel<T: Copy + Into<f64>>(
        &mut self,
        problem: &Problem,
        channel: usize,
        u: &[T],
        flows: impl Iterator<Item = f64>,
    ) -> Certificate {
        let threshold = best_threshold(problem, channel, u, &mut self.excess);
        self.corners.iter_mut().zip(u).for_each(|(rounded, &u)| *rounded = corner(u.into(), threshold));
        self.load(problem, channel, flows);

        let node_gap = u
            .iter()
            .zip(&self.excess)
            .fold(0.0, |gap, (&u, excess)| gap + (excess.abs() - excess * u.into()));
        let mut edge_gap = 0.0;
        problem.graph.for_each_run(|run| {
            let edges = u[run.tail..][..run.len].iter().zip(&u[run.head..]).zip(&self.flows[run.edge..]);
            problem.zip_couplings(run.edge, edges, |((&tail, &head), flow), cap| {
                let jump = tail.into() - head.into();
                edge_gap += cap * jump.abs() - flow * jump;
            });
        });
        Certificate { node_gap, edge_gap, ..self.certify_corners(problem, channel) }
    }

    /// The certificate of the corners, as an iterate that needs no rounding.
    pub fn certify_corners(&self, problem: &Problem, channel: usize) -> Certificate {
        let (mut objective, mut node_gap, mut edge_gap) = (0.0, 0.0, 0.0);
        problem.zip_data(channel, self.corners.iter().zip(&self.excess), |(&x, excess), weight, y| {
            let x = f64::from(x);
            objective += 0.5 * weight * (x - y) * (x - y);
            node_gap += excess.abs() - excess * x;
        });
        for_each_border(&problem.graph, &self.corners, |edge, tail, _| {
            objective += 2.0 * problem.coupling(edge);
            edge_gap += 2.0 * (problem.coupling(edge) - self.flows[edge] * f64::from(self.corners[tail]));
        });
        Certificate { objective, gap: node_gap + edge_gap, node_gap, edge_gap }
    }
}

impl Domain for Cube {
    fn project(&self, planes: &mut [f64]) {
        planes.iter_mut().for_each(|value| *value = clip(*value, 1.0));
    }

    fn certify(&mut self, problem: &Problem, relaxed: &[f64], flows: &[f64]) -> Certificate {
        let mut total = Certificate::default();
        for channel in 0..problem.d {
            let flows = plane(flows, self.flows.len(), channel).iter().copied();
            total += self.certify_channel(problem, channel, plane(relaxed, problem.nodes(), channel), flows);
        }
        total
    }
}
