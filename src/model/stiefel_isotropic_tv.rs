//! `F(X) = ½ Σ wₙ‖Xₙ − Yₙ‖² + λ Σ cₑ‖Xₙ − Xₘ‖` over frames, with the Frobenius norm. Unlike the paper's TV it does
//! not depend on the axes.

use super::{Admm, Definition, Recipe};
use crate::fast::{LineAdmm, PrimalDual};
use crate::limits;
use crate::linalg::matrix::dot;
use crate::paper::TvAdmm;
use crate::penalty::Penalty;
use crate::penalty::tv::Norm;
use crate::problem::Problem;
use crate::problem::chains::Chains;
use crate::set::Set;
use crate::solve::algorithm::{Algorithm, Start};

pub const MODEL: Definition = Definition {
    name: "stiefel-isotropic-tv",
    title: "Isotropic TV",
    set: Set::Ball,
    penalty: Penalty::Tv(Norm::Frobenius),
    lambda: 1.5,
    lambda_range: [0.01, 20.0],
    fast: Recipe { start: fast, bytes: |d, k| [96 * d * k + 48, 32 * d * k + 24] },
    // Algorithm 2 as it stands, with this TV's prox.
    admm: Some(Admm {
        number: None,
        rho: 0.5,
        most_rows: limits::FRAME_ROWS,
        recipe: Recipe {
            start: |problem, start| Box::new(TvAdmm::new(problem, Set::Ball, Norm::Frobenius, start)),
            bytes: |d, k| [104 * d * k + 128, 32 * d * k + 64],
        },
    }),
};

/// It is in units of the typical weighted datum.
const FIRST_RHO: f64 = 8.0;

fn fast(problem: &Problem, start: &Start) -> Box<dyn Algorithm> {
    // `start.pull` sums absolute entries, and would make the steps depend on the axes.
    let length = |node: usize| problem.weight(node) * dot(problem.datum(node), problem.datum(node)).sqrt();
    let total: f64 = (0..problem.nodes()).map(length).sum::<f64>() / (problem.k as f64).sqrt();
    let pull = if total > 0.0 { (total / problem.nodes() as f64).clamp(1e-28, 1e28) } else { 1.0 };
    let chains = Chains::new(&problem.graph);
    let rho = start.rho.unwrap_or(FIRST_RHO * pull);
    if chains.are_disjoint(problem.nodes()) && chains.cover(&problem.graph) {
        Box::new(LineAdmm::new(problem, chains, pull, rho))
    } else {
        Box::new(PrimalDual::new(problem, Norm::Frobenius, pull, rho))
    }
}
