//! Projection and TV certificates on the unit ball of the spectral norm.

use nalgebra::{DefaultAllocator, Dim};

use super::shape::Shape;
use crate::problem::Problem;
use crate::prox::clip;
use crate::prox::matrix::Holds;
use crate::prox::spectral::{clip_to_ball, nuclear_norm};
use crate::solve::algorithm::Domain;
use crate::solve::certificate::Certificate;
use crate::solve::planes::{plane, plane_mut};

pub struct Ball<D, K> {
    shape: Shape<D, K>,
    rounded: Vec<f64>,
    /// `wY − DᵀP`.
    excess: Vec<f64>,
}

impl<D, K> Ball<D, K> {
    pub fn new(problem: &Problem, shape: Shape<D, K>) -> Self {
        Self { shape, rounded: vec![0.0; problem.data.len()], excess: vec![0.0; problem.data.len()] }
    }
}

impl<D: Dim, K: Dim> Domain for Ball<D, K>
where
    DefaultAllocator: Holds<D, K>,
{
    fn project(&self, planes: &mut [f64]) {
        let nodes = planes.len() / self.shape.size();
        for node in 0..nodes {
            let projected = clip_to_ball(self.shape.gather(planes, nodes, node));
            self.shape.scatter(planes, nodes, node, &projected);
        }
    }

    fn certify(&mut self, problem: &Problem, relaxed: &[f64], flows: &[f64]) -> Certificate {
        let (shape, nodes) = (self.shape, problem.nodes());
        let mut proof = Certificate::default();
        for node in 0..nodes {
            shape.scatter(&mut self.rounded, nodes, node, &shape.round(shape.gather(relaxed, nodes, node)));
        }
        for entry in 0..shape.size() {
            let (u, x) = (plane(relaxed, nodes, entry), plane(&self.rounded, nodes, entry));
            let flows = plane(flows, problem.graph.edge_count(), entry);
            let excess = plane_mut(&mut self.excess, nodes, entry);
            problem.write_pulls(entry, excess);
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
        for node in 0..nodes {
            let [excess, u, x] =
                [&self.excess[..], relaxed, &self.rounded].map(|field| shape.gather(field, nodes, node));
            let most = nuclear_norm(excess.clone());
            proof.gap += most - excess.dot(&x);
            proof.node_gap += most - excess.dot(&u);
            proof.objective +=
                0.5 * problem.weight(node) * (x - shape.get(&problem.data, node)).norm_squared();
        }
        proof
    }
}
