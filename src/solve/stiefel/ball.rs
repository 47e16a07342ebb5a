//! Projection and TV certificates on the unit ball of the spectral norm.

use super::shape::{Shape, with_fixed};
use crate::problem::Problem;
use crate::prox::clip;
use crate::prox::spectral::{clip_to_ball, nuclear_norm};
use crate::solve::algorithm::Domain;
use crate::solve::certificate::Certificate;
use crate::solve::planes::{plane, plane_mut};

pub struct Ball {
    shape: Shape,
    rounded: Vec<f64>,
    /// `wY − DᵀP`.
    excess: Vec<f64>,
}

impl Ball {
    pub fn new(problem: &Problem) -> Self {
        let field = || vec![0.0; problem.data.len()];
        Self { shape: Shape::new(problem), rounded: field(), excess: field() }
    }
}

impl Domain for Ball {
    fn project(&self, planes: &mut [f64]) {
        let nodes = planes.len() / self.shape.size();
        with_fixed!(self.shape, |shape| for node in 0..nodes {
            let projected = clip_to_ball(shape.gather(planes, nodes, node));
            shape.scatter(planes, nodes, node, &projected);
        });
    }

    fn certify(&mut self, problem: &Problem, relaxed: &[f64], flows: &[f64]) -> Certificate {
        let (nodes, mut proof) = (problem.nodes(), Certificate::default());
        with_fixed!(self.shape, |shape| for node in 0..nodes {
            shape.scatter(&mut self.rounded, nodes, node, &shape.round(shape.gather(relaxed, nodes, node)));
        });
        for entry in 0..problem.size() {
            let (u, x) = (plane(relaxed, nodes, entry), plane(&self.rounded, nodes, entry));
            let flows = plane(flows, problem.graph.edge_count(), entry);
            let excess = plane_mut(&mut self.excess, nodes, entry);
            problem.zip_data(entry, excess.iter_mut().zip(x), |(excess, x), weight, y| {
                *excess = weight * y;
                proof.objective += 0.5 * weight * (x - y) * (x - y);
            });
            problem.graph.for_each_edge(|edge, tail, head| {
                let cap = problem.coupling(edge);
                let flow = clip(flows[edge], cap);
                excess[tail] -= flow;
                excess[head] += flow;
                let (jump, relaxed_jump) = (x[tail] - x[head], u[tail] - u[head]);
                proof.objective += cap * jump.abs();
                proof.gap += cap * jump.abs() - flow * jump;
                proof.edge_gap += cap * relaxed_jump.abs() - flow * relaxed_jump;
            });
        }
        with_fixed!(self.shape, |shape| for node in 0..nodes {
            let excess = shape.gather(&self.excess, nodes, node);
            let most = nuclear_norm(excess.clone());
            proof.gap += most - excess.dot(&shape.gather(&self.rounded, nodes, node));
            proof.node_gap += most - excess.dot(&shape.gather(relaxed, nodes, node));
        });
        proof
    }
}
