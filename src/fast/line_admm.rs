//! The fast method for isotropic TV on lines: over-relaxed ADMM with one copy U of X for the ball, and one copy V of
//! its differences. The X-step is a tridiagonal solve, so a whole plateau can move in one step.
//!
//! ```text
//! X ← (μI + ρDᵀD)⁻¹ (wY + μ(2U − S) + Dᵀ(T − 2P))
//! S ← S + α(X − U)            U ← projection of S onto the ball
//! T ← T + α(ρDX − T + P)      P ← projection of T onto ‖Pₑ‖ ≤ λcₑ,   so that ρV = T − P
//! ```

use super::balance::{Balance, least_rho};
use crate::linalg::diffusion::Diffusion;
use crate::penalty::tv::{Norm, TvCertifier};
use crate::problem::Problem;
use crate::problem::chains::Chains;
use crate::problem::planes::{interleave, pulls};
use crate::prox::isotropic::{add_differences, add_outflows, clip_lengths};
use crate::set::Set;
use crate::solve::algorithm::{Algorithm, root_mean_square, squared_distance};
use crate::solve::certificate::Certificate;
use crate::solve::report::Iterates;

const OVER_RELAXATION: f64 = 1.8;
const CERTIFY_EVERY: usize = 10;
/// The run is shortest where the edges' gap is about this many times the nodes'.
const EDGE_TO_NODE_GAP: f64 = 5.0;

/// Fields are planes.
pub struct LineAdmm {
    rho: f64,
    /// At every node μ, the typical pull, which is about the multiplier of the ball.
    masses: Vec<f64>,
    balance: Balance,
    diffusion: Diffusion,
    pulls: Vec<f64>,
    x: Vec<f64>,
    s: Vec<f64>,
    u: Vec<f64>,
    t: Vec<f64>,
    flows: Vec<f64>,
    /// The sum of the squares of the last change in S.
    moved: f64,
    certifier: TvCertifier,
}

impl LineAdmm {
    pub fn new(problem: &Problem, lines: Chains, mu: f64, rho: f64) -> Self {
        let field = vec![0.0; problem.data.len()];
        let flows = vec![0.0; problem.graph.edge_count() * problem.size()];
        Self {
            rho: within_reach(rho, mu),
            masses: vec![mu; problem.nodes()],
            balance: Balance::FRESH,
            diffusion: Diffusion::new(lines, 1),
            pulls: pulls(problem),
            x: field.clone(),
            s: field.clone(),
            u: field,
            t: flows.clone(),
            flows,
            moved: 0.0,
            certifier: TvCertifier::new(problem, Set::Ball, Norm::Frobenius),
        }
    }
}

impl Algorithm for LineAdmm {
    fn step(&mut self, problem: &Problem) {
        let Self { rho, masses, x, s, u, t, flows, .. } = self;
        (0..x.len()).for_each(|at| x[at] = self.pulls[at] + masses[0] * (2.0 * u[at] - s[at]));
        add_outflows(&problem.graph, x, 1.0, t);
        add_outflows(&problem.graph, x, -2.0, flows);
        x.chunks_exact_mut(problem.nodes()).for_each(|plane| self.diffusion.solve(masses, |_| *rho, plane));

        self.moved = squared_distance(x, u);
        (0..x.len()).for_each(|at| s[at] += OVER_RELAXATION * (x[at] - u[at]));
        u.copy_from_slice(s);
        Set::Ball.project(problem, u);

        t.iter_mut().zip(&*flows).for_each(|(t, flow)| *t += OVER_RELAXATION * (flow - *t));
        add_differences(&problem.graph, t, OVER_RELAXATION * *rho, x);
        flows.copy_from_slice(t);
        clip_lengths(flows, problem.graph.edge_count(), &|edge| problem.coupling(edge));
    }

    fn is_worth_certifying(&self, iterations: usize) -> bool {
        iterations.is_multiple_of(CERTIFY_EVERY)
    }

    fn certify(&mut self, problem: &Problem) -> Certificate {
        self.certifier.certify(problem, &self.u, &self.flows)
    }

    fn adapt(&mut self, problem: &Problem, certificate: &Certificate) {
        let rho = self.balance.next(self.rho, certificate, EDGE_TO_NODE_GAP, self.u.len());
        self.set_rho(rho.max(least_rho(problem, self.masses[0])));
    }

    fn dual(&mut self, problem: &Problem) -> Vec<f64> {
        self.certifier.flows(problem)
    }

    fn relaxed(&self, problem: &Problem) -> Vec<f64> {
        interleave(problem, &self.u)
    }

    fn iterates(&self, problem: &Problem) -> Iterates {
        Iterates::of_projection(interleave(problem, &self.s), self.relaxed(problem))
    }

    fn residuals(&self, _: &Problem) -> [f64; 2] {
        let [primal, moved] =
            [squared_distance(&self.x, &self.u), self.moved].map(|sum| root_mean_square(sum, self.u.len()));
        [primal, self.masses[0] * moved]
    }

    fn rho(&self) -> f64 {
        self.rho
    }

    fn set_rho(&mut self, rho: f64) {
        let rho = within_reach(rho, self.masses[0]);
        let ratio = rho / std::mem::replace(&mut self.rho, rho);
        self.t.iter_mut().zip(&self.flows).for_each(|(t, flow)| *t = flow + ratio * (*t - flow));
    }

    fn follow_lambda(&mut self, _: &Problem) {
        self.balance.loosen();
    }
}

/// Beyond this, rounding error in the X-step would outweigh the data.
fn within_reach(rho: f64, mu: f64) -> f64 {
    rho.clamp(1e-9 * mu, 1e9 * mu)
}
