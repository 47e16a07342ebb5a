//! Algorithms 1 and 2 of the paper, which differ only in the set they project onto:
//!
//! ```text
//! x ← prox of (λ/ρ)·TV at u − z + wY/ρ
//! u ← projection of x + z
//! z ← z + x − u
//! ```

use super::algorithm::{Algorithm, Domain, root_mean_square, squared_distance};
use super::certificate::Certificate;
use super::planes::{interleave, plane, plane_mut, pulls};
use super::report::Iterates;
use crate::problem::Problem;
use crate::prox::tv::TvProx;

pub struct TvAdmm {
    domain: Box<dyn Domain>,
    prox: TvProx,
    prox_accuracy: f64,
    /// A run may end once a step moves u by less than this.
    rest: f64,
    rho: f64,
    pulls: Vec<f64>,
    caps: Vec<f64>,
    x: Vec<f64>,
    u: Vec<f64>,
    z: Vec<f64>,
    previous_u: Vec<f64>,
    flows: Vec<f64>,
}

impl TvAdmm {
    pub fn new(problem: &Problem, domain: Box<dyn Domain>, rho: f64, tolerance: f64) -> Self {
        let (zeros, edges) = (vec![0.0; problem.data.len()], problem.graph.edge_count());
        // On small graphs a prox that is exact to rounding error costs next to nothing.
        let affordable = 1e-14 * (problem.nodes() as f64).powi(2);
        Self {
            domain,
            prox: TvProx::new(&problem.graph),
            prox_accuracy: affordable.min(tolerance).max(1e-14),
            rest: 10.0 * tolerance,
            rho,
            pulls: pulls(problem),
            caps: (0..edges).map(|edge| problem.coupling(edge)).collect(),
            x: zeros.clone(),
            u: zeros.clone(),
            z: zeros.clone(),
            previous_u: zeros,
            flows: vec![0.0; edges * problem.size()],
        }
    }

    fn distance_from_u(&self, other: &[f64]) -> f64 {
        root_mean_square(squared_distance(&self.u, other), other.len())
    }
}

impl Algorithm for TvAdmm {
    fn step(&mut self, problem: &Problem) {
        let (nodes, step) = (problem.nodes(), 1.0 / self.rho);
        for entry in 0..problem.size() {
            let x = plane_mut(&mut self.x, nodes, entry);
            let [u, z, pulls] = [&self.u, &self.z, &self.pulls].map(|field| plane(field, nodes, entry));
            (0..nodes).for_each(|n| x[n] = u[n] - z[n] + step * pulls[n]);
            let flows = plane_mut(&mut self.flows, self.caps.len(), entry);
            self.prox.apply(&problem.graph, (step, &self.caps), self.prox_accuracy, x, flows);
        }
        std::mem::swap(&mut self.u, &mut self.previous_u);
        self.z.iter_mut().zip(&self.x).for_each(|(z, x)| *z += x);
        self.u.copy_from_slice(&self.z);
        self.domain.project(&mut self.u);
        self.z.iter_mut().zip(&self.u).for_each(|(z, u)| *z -= u);
    }

    /// A pixel that is nearly tied costs next to nothing, and may still be on its way to a corner.
    fn is_worth_certifying(&self, _: usize) -> bool {
        self.distance_from_u(&self.previous_u) <= self.rest
    }

    fn certify(&mut self, problem: &Problem) -> Certificate {
        self.domain.certify(problem, &self.u, &self.flows)
    }

    fn relaxed(&self, problem: &Problem) -> Vec<f64> {
        interleave(problem, &self.u)
    }

    fn iterates(&self, problem: &Problem) -> Iterates {
        let [x, u, z] = [&self.x, &self.u, &self.z].map(|planes| interleave(problem, planes));
        Iterates { x, u, z }
    }

    fn residuals(&self, _: &Problem) -> [f64; 2] {
        [self.distance_from_u(&self.x), self.rho * self.distance_from_u(&self.previous_u)]
    }

    fn rho(&self) -> f64 {
        self.rho
    }

    fn set_rho(&mut self, rho: f64) {
        self.z.iter_mut().for_each(|z| *z *= self.rho / rho);
        self.rho = rho;
    }

    fn follow_lambda(&mut self, problem: &Problem) {
        self.caps.iter_mut().enumerate().for_each(|(edge, cap)| *cap = problem.coupling(edge));
    }
}
