//! TV on frames, where the other fast methods hand over. Each chain of the graph gets its own copy of its nodes, so the TV prox is
//! exact with no inner loop, and ADMM makes the copies agree. In Douglas–Rachford form:
//!
//! ```text
//! u ← projection of (Σ copies of s + wY/ρ) / number of copies
//! x ← prox of (λ/ρ)·TV at 2u − s, chain by chain
//! s ← s + α(x − u)
//! ```

use super::balance::Balance;
use crate::penalty::tv::{Norm, TvCertifier};
use crate::problem::Problem;
use crate::problem::chains::Chains;
use crate::problem::planes::{interleave, plane, plane_mut, pulls};
use crate::prox::line::LineProx;
use crate::set::Set;
use crate::solve::algorithm::{Algorithm, root_mean_square, squared_distance};
use crate::solve::certificate::Certificate;
use crate::solve::report::Iterates;

const OVER_RELAXATION: f64 = 1.6;
const CERTIFY_EVERY: usize = 10;

pub struct ChainAdmm {
    certifier: TvCertifier,
    chains: Chains,
    line: LineProx,
    line_values: Vec<f64>,
    line_flows: Vec<f64>,
    /// One over the number of each node's copies.
    shares: Vec<f64>,
    pulls: Vec<f64>,
    rho: f64,
    balance: Balance,
    s: Vec<f64>,
    u: Vec<f64>,
    previous_u: Vec<f64>,
    flows: Vec<f64>,
    disagreement: f64,
}

impl ChainAdmm {
    pub fn new(problem: &Problem, chains: Chains, rho: f64) -> Self {
        let mut copies = vec![0.0; problem.nodes()];
        chains.stops.iter().for_each(|stop| copies[stop.node()] += 1.0);
        let longest = chains.longest();
        Self {
            certifier: TvCertifier::new(problem, Set::Ball, Norm::Entrywise),
            line: LineProx::new(longest),
            line_values: vec![0.0; longest],
            line_flows: vec![0.0; longest],
            shares: copies.into_iter().map(f64::recip).collect(),
            pulls: pulls(problem),
            rho,
            balance: Balance::FRESH,
            s: vec![0.0; chains.stops.len() * problem.size()],
            u: vec![0.0; problem.data.len()],
            previous_u: vec![0.0; problem.data.len()],
            flows: vec![0.0; problem.graph.edge_count() * problem.size()],
            disagreement: 0.0,
            chains,
        }
    }

    /// Carries on from an iterate and its flows, both as planes.
    pub fn starting_at(mut self, problem: &Problem, u: Vec<f64>, flows: Vec<f64>) -> Self {
        let nodes = problem.nodes();
        let edges = problem.graph.edge_count();
        for (entry, s) in self.s.chunks_exact_mut(self.chains.stops.len()).enumerate() {
            let u = plane(&u, nodes, entry);
            let flows = plane(&flows, edges, entry);
            s.iter_mut().zip(&self.chains.stops).for_each(|(s, stop)| *s = u[stop.node()]);
            for at in self.chains.spans.iter().flat_map(|span| span.start + 1..span.end) {
                let stop = self.chains.stops[at];
                let carried = stop.sign() * flows[stop.edge()] / self.rho;
                (s[at - 1], s[at]) = (s[at - 1] - carried, s[at] + carried);
            }
        }
        Self { previous_u: u.clone(), u, flows, ..self }
    }

    /// The point that the u-step projects.
    fn consensus(&self, planes: &mut [f64]) {
        let nodes = self.shares.len();
        let step = 1.0 / self.rho;
        planes.iter_mut().zip(&self.pulls).for_each(|(value, pull)| *value = step * pull);
        for (values, s) in planes.chunks_exact_mut(nodes).zip(self.s.chunks_exact(self.chains.stops.len())) {
            self.chains.stops.iter().zip(s).for_each(|(stop, s)| values[stop.node()] += s);
            values.iter_mut().zip(&self.shares).for_each(|(value, share)| *value *= share);
        }
    }

    fn smooth_chains(&mut self, problem: &Problem, entry: usize) {
        let u = plane(&self.u, problem.nodes(), entry);
        let step = 1.0 / self.rho;
        let s = plane_mut(&mut self.s, self.chains.stops.len(), entry);
        let flows = plane_mut(&mut self.flows, problem.graph.edge_count(), entry);
        let mut disagreement = 0.0;
        for span in &self.chains.spans {
            let stops = &self.chains.stops[span.clone()];
            let s = &mut s[span.clone()];
            let x = &mut self.line_values[..stops.len()];
            let line_flows = &mut self.line_flows[..stops.len() - 1];
            x.iter_mut().zip(stops).zip(&*s).for_each(|((x, stop), s)| *x = 2.0 * u[stop.node()] - s);
            line_flows
                .iter_mut()
                .zip(&stops[1..])
                .for_each(|(cap, stop)| *cap = step * problem.coupling(stop.edge()));
            self.line.apply(x, line_flows);
            for ((x, stop), s) in x.iter().zip(stops).zip(s) {
                let difference = x - u[stop.node()];
                *s += OVER_RELAXATION * difference;
                disagreement += difference * difference;
            }
            for (flow, stop) in line_flows.iter().zip(&stops[1..]) {
                flows[stop.edge()] = self.rho * stop.sign() * flow;
            }
        }
        self.disagreement += disagreement;
    }
}

impl Algorithm for ChainAdmm {
    fn step(&mut self, problem: &Problem) {
        self.disagreement = 0.0;
        (0..problem.size()).for_each(|entry| self.smooth_chains(problem, entry));
        let mut next = std::mem::take(&mut self.previous_u);
        self.consensus(&mut next);
        Set::Ball.project(problem, &mut next);
        self.previous_u = std::mem::replace(&mut self.u, next);
    }

    fn is_worth_certifying(&self, iterations: usize) -> bool {
        iterations.is_multiple_of(CERTIFY_EVERY)
    }

    fn certify(&mut self, problem: &Problem) -> Certificate {
        self.certifier.certify(problem, &self.u, &self.flows)
    }

    fn adapt(&mut self, _: &Problem, certificate: &Certificate) {
        let rho = self.balance.next(self.rho, certificate, 1.0, self.u.len());
        self.set_rho(rho);
    }

    fn dual(&mut self, problem: &Problem) -> Vec<f64> {
        self.certifier.flows(problem)
    }

    fn relaxed(&self, problem: &Problem) -> Vec<f64> {
        interleave(problem, &self.u)
    }

    fn iterates(&self, problem: &Problem) -> Iterates {
        let mut x = vec![0.0; self.u.len()];
        self.consensus(&mut x);
        Iterates::of_projection(interleave(problem, &x), self.relaxed(problem))
    }

    fn residuals(&self, _: &Problem) -> [f64; 2] {
        let moved = squared_distance(&self.u, &self.previous_u);
        [root_mean_square(self.disagreement, self.s.len()), self.rho * root_mean_square(moved, self.u.len())]
    }

    fn rho(&self) -> f64 {
        self.rho
    }

    fn set_rho(&mut self, rho: f64) {
        let stops = &self.chains.stops;
        let ratio = self.rho / rho;
        for (s, u) in self.s.chunks_exact_mut(stops.len()).zip(self.u.chunks_exact(self.shares.len())) {
            s.iter_mut().zip(stops).for_each(|(s, stop)| *s = u[stop.node()] + ratio * (*s - u[stop.node()]));
        }
        self.rho = rho;
    }

    fn follow_lambda(&mut self, _: &Problem) {
        self.balance.loosen();
    }
}
