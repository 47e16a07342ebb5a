//! Algorithms 1 and 2, which differ only in the set that they project onto:
//!
//! ```text
//! x ← prox of (λ/ρ)·TV at u − z + wY/ρ
//! u ← projection of x + z
//! z ← z + x − u
//! ```

use nalgebra::DVector;

use crate::penalty::tv::{Norm, TvCertifier};
use crate::problem::Problem;
use crate::problem::planes::{interleave, plane_mut, pulls};
use crate::prox::isotropic;
use crate::prox::tv::{Effort, TvProx};
use crate::set::Set;
use crate::solve::algorithm::{Algorithm, Start, root_mean_square};
use crate::solve::certificate::Certificate;
use crate::solve::report::Iterates;

/// On a graph this large the prox starts rough, and gets a sweep more every few steps.
const LARGE: usize = 5000;
const STEPS_A_SWEEP: usize = 4;
const MOST_SWEEPS: usize = 2000;
/// Nor need it be much more exact than the last step was long.
const SHARE_OF_MOVE: f64 = 0.1;

/// Fields are stored as planes.
pub struct TvAdmm {
    rho: f64,
    wy: DVector<f64>,
    x: DVector<f64>,
    u: DVector<f64>,
    z: DVector<f64>,
    set: Set,
    prox: Prox,
    /// The root mean square of the last change in u.
    moved: f64,
    /// A run may end once that is less than this.
    rest: f64,
    certifier: TvCertifier,
}

impl TvAdmm {
    pub fn new(problem: &Problem, set: Set, norm: Norm, start: &Start) -> Self {
        let zero = || DVector::zeros(problem.data.len());
        Self {
            rho: start.fixed_rho(),
            wy: DVector::from_vec(pulls(problem)),
            x: zero(),
            u: zero(),
            z: zero(),
            set,
            prox: Prox::new(problem, norm, start.tolerance),
            moved: 0.0,
            rest: 10.0 * start.tolerance,
            certifier: TvCertifier::new(problem, set, norm),
        }
    }
}

impl Algorithm for TvAdmm {
    fn step(&mut self, problem: &Problem) {
        let rho = self.rho;
        let wy = &self.wy;
        let u = &self.u;
        let z = &self.z;
        let mut prox_tv = |point| self.prox.apply(problem, rho, self.moved, point);
        let project = |mut point: DVector<f64>| {
            self.set.project(problem, point.as_mut_slice());
            point
        };

        let x = prox_tv(u - z + wy / rho);
        let u = project(&x + z);
        let z = z + &x - &u;

        self.moved = distance(&u, &self.u);
        self.x = x;
        self.u = u;
        self.z = z;
    }

    /// A pixel that is nearly tied costs next to nothing, and may still be on its way to a corner.
    fn is_worth_certifying(&self, _: usize) -> bool {
        self.moved <= self.rest
    }

    fn certify(&mut self, problem: &Problem) -> Certificate {
        self.certifier.certify(problem, self.u.as_slice(), &self.prox.flows)
    }

    fn dual(&mut self, problem: &Problem) -> Vec<f64> {
        self.certifier.flows(problem)
    }

    fn relaxed(&self, problem: &Problem) -> Vec<f64> {
        interleave(problem, self.u.as_slice())
    }

    fn iterates(&self, problem: &Problem) -> Iterates {
        let [x, u, z] = [&self.x, &self.u, &self.z].map(|planes| interleave(problem, planes.as_slice()));
        Iterates { x, u, z }
    }

    fn residuals(&self, _: &Problem) -> [f64; 2] {
        [distance(&self.x, &self.u), self.rho * self.moved]
    }

    fn follow_lambda(&mut self, _: &Problem) {
        self.prox.calls = 0;
    }

    fn rho(&self) -> f64 {
        self.rho
    }

    fn set_rho(&mut self, rho: f64) {
        self.z *= self.rho / rho;
        self.rho = rho;
    }
}

fn distance(a: &DVector<f64>, b: &DVector<f64>) -> f64 {
    root_mean_square(a.zip_fold(b, 0.0, |sum, a, b| sum + (a - b) * (a - b)), a.len())
}

/// The prox of (λ/ρ)·TV. Its dual flows start the next one, and are the certificate's.
struct Prox {
    /// None for isotropic TV.
    entrywise: Option<TvProx>,
    accuracy: f64,
    /// Since λ last changed.
    calls: usize,
    flows: Vec<f64>,
}

impl Prox {
    fn new(problem: &Problem, norm: Norm, tolerance: f64) -> Self {
        // On small graphs a prox that is exact to rounding error costs next to nothing.
        let affordable = 1e-14 * (problem.nodes() as f64).powi(2);
        Self {
            entrywise: (norm == Norm::Entrywise).then(|| TvProx::new(&problem.graph)),
            accuracy: affordable.min(tolerance).max(1e-14),
            calls: 0,
            flows: vec![0.0; problem.graph.edge_count() * problem.size()],
        }
    }

    fn apply(&mut self, problem: &Problem, rho: f64, moved: f64, mut point: DVector<f64>) -> DVector<f64> {
        let caps: Vec<f64> = (0..problem.graph.edge_count()).map(|edge| problem.coupling(edge)).collect();
        let Some(entrywise) = &mut self.entrywise else {
            isotropic::prox(
                &problem.graph,
                (1.0 / rho, &caps),
                self.accuracy,
                point.as_mut_slice(),
                &mut self.flows,
            );
            return point;
        };
        self.calls += 1;
        let effort = if problem.nodes() < LARGE {
            Effort { accuracy: self.accuracy, most_sweeps: MOST_SWEEPS }
        } else {
            let size = root_mean_square(point.norm_squared(), point.len());
            Effort {
                accuracy: self.accuracy.max(SHARE_OF_MOVE * moved / size),
                most_sweeps: MOST_SWEEPS.min(1 + self.calls / STEPS_A_SWEEP),
            }
        };
        for (entry, x) in point.as_mut_slice().chunks_exact_mut(problem.nodes()).enumerate() {
            let flows = plane_mut(&mut self.flows, caps.len(), entry);
            entrywise.apply(&problem.graph, (1.0 / rho, &caps), effort, x, flows);
        }
        point
    }
}
