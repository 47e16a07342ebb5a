//! The fast method for isotropic TV on any graph: Chambolle and Pock's primal-dual iteration, over-relaxed, with a
//! step for each node by its number of edges ν.
//!
//! ```text
//! U ← projection of Ū + (wY − DᵀP̄)/ρν onto the ball
//! P ← projection of P̄ + (ρ/2)·D(2U − Ū) onto ‖Pₑ‖ ≤ λcₑ
//! (Ū, P̄) ← (Ū, P̄) + α((U, P) − (Ū, P̄))
//! ```

use super::balance::Balance;
use crate::algorithm::{Algorithm, root_mean_square, squared_distance};
use crate::certificate::Certificate;
use crate::penalty::tv::{Norm, TvCertifier};
use crate::planes::{interleave, pulls};
use crate::problem::Problem;
use crate::prox::isotropic::{add_differences, add_outflows, clip_lengths};
use crate::report::Iterates;
use crate::set::Set;

const OVER_RELAXATION: f64 = 1.8;
const CERTIFY_EVERY: usize = 10;
/// The run is shortest where the edges' gap is about this many times the nodes'.
const EDGE_TO_NODE_GAP: f64 = 100.0;
const LEAST_RHO_A_COUPLING: f64 = 20.0;

/// Fields are planes.
pub struct PrimalDual {
    rho: f64,
    pull: f64,
    balance: Balance,
    pulls: Vec<f64>,
    /// 1/ν.
    shares: Vec<f64>,
    u: Vec<f64>,
    flows: Vec<f64>,
    relaxed_u: Vec<f64>,
    relaxed_flows: Vec<f64>,
    certifier: TvCertifier,
}

impl PrimalDual {
    pub fn new(problem: &Problem, pull: f64, rho: f64) -> Self {
        let (field, flows) =
            (vec![0.0; problem.data.len()], vec![0.0; problem.graph.edge_count() * problem.size()]);
        Self {
            rho,
            pull,
            balance: Balance::FRESH,
            pulls: pulls(problem),
            shares: problem.graph.degrees().into_iter().map(|degree| degree.max(1e-3).recip()).collect(),
            relaxed_u: field.clone(),
            u: field,
            relaxed_flows: flows.clone(),
            flows,
            certifier: TvCertifier::new(problem, Set::Ball, Norm::Frobenius),
        }
    }

    /// The point that the next step projects.
    fn ascend(&self, problem: &Problem, point: &mut [f64]) {
        point.copy_from_slice(&self.pulls);
        add_outflows(&problem.graph, point, -1.0, &self.relaxed_flows);
        let (nodes, step) = (problem.nodes(), 1.0 / self.rho);
        for (point, u) in point.chunks_exact_mut(nodes).zip(self.relaxed_u.chunks_exact(nodes)) {
            point
                .iter_mut()
                .zip(u)
                .zip(&self.shares)
                .for_each(|((point, u), share)| *point = u + step * share * *point);
        }
    }
}

impl Algorithm for PrimalDual {
    fn step(&mut self, problem: &Problem) {
        for (relaxed, own) in [(&mut self.relaxed_u, &self.u), (&mut self.relaxed_flows, &self.flows)] {
            relaxed
                .iter_mut()
                .zip(own)
                .for_each(|(relaxed, own)| *relaxed += OVER_RELAXATION * (own - *relaxed));
        }
        let mut u = std::mem::take(&mut self.u);
        self.ascend(problem, &mut u);
        Set::Ball.project(problem, &mut u);
        self.flows.copy_from_slice(&self.relaxed_flows);
        add_differences(&problem.graph, &mut self.flows, self.rho, &u);
        add_differences(&problem.graph, &mut self.flows, -0.5 * self.rho, &self.relaxed_u);
        clip_lengths(&mut self.flows, problem.graph.edge_count(), &|edge| problem.coupling(edge));
        self.u = u;
    }

    fn is_worth_certifying(&self, iterations: usize) -> bool {
        iterations.is_multiple_of(CERTIFY_EVERY)
    }

    fn certify(&mut self, problem: &Problem) -> Certificate {
        self.certifier.certify(problem, &self.u, &self.flows)
    }

    fn adapt(&mut self, problem: &Problem, certificate: &Certificate) {
        // At a missing node the gap is the flows' fault, and they move too slowly under a ρ far below λ.
        // Under a huge λ the edges' gap is huge too, but no plateau needs a ρ beyond its size.
        let least = (LEAST_RHO_A_COUPLING * problem.mean_coupling()).min(self.pull);
        let most = self.pull * (100 + problem.nodes()) as f64;
        self.rho =
            self.balance.next(self.rho, certificate, EDGE_TO_NODE_GAP, self.u.len()).clamp(least, most);
    }

    fn relaxed(&self, problem: &Problem) -> Vec<f64> {
        interleave(problem, &self.u)
    }

    fn iterates(&self, problem: &Problem) -> Iterates {
        let mut x = vec![0.0; self.u.len()];
        self.ascend(problem, &mut x);
        Iterates::of_projection(interleave(problem, &x), self.relaxed(problem))
    }

    fn residuals(&self, _: &Problem) -> [f64; 2] {
        let moved = |a: &[f64], b: &[f64]| root_mean_square(squared_distance(a, b), a.len());
        [2.0 * moved(&self.flows, &self.relaxed_flows) / self.rho, self.rho * moved(&self.u, &self.relaxed_u)]
    }

    fn rho(&self) -> f64 {
        self.rho
    }

    fn set_rho(&mut self, rho: f64) {
        self.rho = rho;
    }

    fn follow_lambda(&mut self, _: &Problem) {
        self.balance.loosen();
    }
}
