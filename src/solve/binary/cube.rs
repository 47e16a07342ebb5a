//! Rounding and certificates on the cube.

use crate::problem::Problem;
use crate::prox::clip;
use crate::solve::algorithm::Domain;
use crate::solve::certificate::Certificate;
use crate::solve::planes::plane;

/// Thresholds tried on each side of zero.
const STEPS: usize = 16;

/// One channel's duals in double precision.
pub struct Cube {
    pub flows: Vec<f64>,
    /// The pull minus the outflow, `wY − DᵀP`.
    pub excess: Vec<f64>,
}

impl Cube {
    pub fn new(problem: &Problem) -> Self {
        Self { flows: vec![0.0; problem.graph.edge_count()], excess: vec![0.0; problem.nodes()] }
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

    /// Certifies a channel's best rounding by the loaded duals.
    pub fn certify_channel<T: Copy + Into<f64>>(
        &self,
        problem: &Problem,
        channel: usize,
        u: &[T],
    ) -> Certificate {
        let relaxed = self.evaluate(problem, channel, u, |u| u);
        match best_threshold(problem, channel, |node| u[node].into()) {
            None => relaxed,
            Some(threshold) => {
                let rounded = self.evaluate(problem, channel, u, |u| corner(u, threshold));
                Certificate { objective: rounded.objective, gap: rounded.gap, ..relaxed }
            }
        }
    }

    /// The certificate of the point `map(u)`, as if that needed no rounding.
    pub fn evaluate<T>(
        &self,
        problem: &Problem,
        channel: usize,
        u: &[T],
        map: impl Fn(f64) -> f64,
    ) -> Certificate
    where
        T: Copy + Into<f64>,
    {
        let (mut objective, mut node_gap, mut edge_gap) = (0.0, 0.0, 0.0);
        problem.zip_data(channel, u.iter().zip(&self.excess), |(&u, excess), weight, y| {
            let x = map(u.into());
            objective += 0.5 * weight * (x - y) * (x - y);
            node_gap += excess.abs() - excess * x;
        });
        problem.graph.for_each_run(|run| {
            let edges = u[run.tail..][..run.len].iter().zip(&u[run.head..]).zip(&self.flows[run.edge..]);
            problem.zip_couplings(run.edge, edges, |((&tail, &head), flow), cap| {
                let jump = map(tail.into()) - map(head.into());
                objective += cap * jump.abs();
                edge_gap += cap * jump.abs() - flow * jump;
            });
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
            self.load(problem, channel, plane(flows, self.flows.len(), channel).iter().copied());
            total += self.certify_channel(problem, channel, plane(relaxed, problem.nodes(), channel));
        }
        total
    }
}

/// Thresholds each channel where that gives the least objective.
pub fn round(problem: &Problem, relaxed: &[f64]) -> Vec<f64> {
    let mut solution = relaxed.to_vec();
    for channel in 0..problem.d {
        if let Some(threshold) = best_threshold(problem, channel, |node| relaxed[node * problem.d + channel])
        {
            solution[channel..]
                .iter_mut()
                .step_by(problem.d)
                .for_each(|value| *value = corner(*value, threshold));
        }
    }
    solution
}

fn corner(value: f64, threshold: f64) -> f64 {
    // By the sign bit, since a branch on noise is mispredicted half the time.
    -1f64.copysign(threshold - value)
}

/// At the optimum almost every threshold is optimal, but with ties a plateau can sit at zero.
/// One pass prices all thresholds `j / STEPS`. Gives `None` for a channel that is on the corners already.
fn best_threshold(problem: &Problem, channel: usize, u: impl Fn(usize) -> f64) -> Option<f64> {
    if (0..problem.nodes()).all(|node| u(node).abs() == 1.0) {
        return None;
    }
    // The first threshold that rounds a value down.
    let level = |u: f64| ((u * STEPS as f64).ceil() + STEPS as f64) as usize;
    let mut costs = [0.0; 2 * STEPS + 1];
    problem.zip_data(channel, 0..problem.nodes(), |node, weight, y| costs[level(u(node))] += weight * y);
    problem.graph.for_each_edge(|edge, tail, head| {
        if u(tail) != u(head) {
            let (from, to) = (level(u(tail)), level(u(head)));
            let coupling = problem.coupling(edge) * (to as f64 - from as f64).clamp(-1.0, 1.0);
            costs[from] += coupling;
            costs[to] -= coupling;
        }
    });
    (1..costs.len()).for_each(|level| costs[level] += costs[level - 1]);
    let best =
        (0..2 * STEPS).fold(STEPS, |best, level| if costs[level] < costs[best] { level } else { best });
    Some(best as f64 / STEPS as f64 - 1.0)
}
