//! `F(X) = ½ Σ wₙ‖Xₙ − Yₙ‖² + λ Σ cₑ‖Xₙ − Xₘ‖₁` over frames, with the sum of the absolute entries.

use super::{Admm, Definition, Recipe};
use crate::fast::{ChainAdmm, InteriorPoint, PrimalDual};
use crate::limits;
use crate::paper::TvAdmm;
use crate::penalty::Penalty;
use crate::penalty::tv::Norm;
use crate::problem::Problem;
use crate::problem::chains::Chains;
use crate::set::Set;
use crate::solve::algorithm::{Algorithm, Start};

pub const MODEL: Definition = Definition {
    name: "stiefel-tv",
    title: "TV",
    set: Set::Ball,
    penalty: Penalty::Tv(Norm::Entrywise),
    lambda: 0.75,
    lambda_range: [0.01, 10.0],
    fast: Recipe { start: fast, bytes: |d, k| [128 * d * k + 96, 48 * d * k + 64] },
    admm: Some(Admm {
        number: Some(2),
        rho: 0.5,
        most_rows: limits::FRAME_ROWS,
        recipe: Recipe {
            start: |problem, start| Box::new(TvAdmm::new(problem, Set::Ball, Norm::Entrywise, start)),
            bytes: |d, k| [96 * d * k + 128, 16 * d * k + 64],
        },
    }),
};

/// It is in units of the typical weighted datum.
const FIRST_RHO: f64 = 8.0;
/// A Newton step costs the cube of the numbers in a node, and its memory the square.
const MOST_NEWTON_SIZE: usize = 48;
const MOST_NEWTON_BYTES: usize = 1 << 30;

/// The interior-point method where the graph is a set of lines, or ADMM if that is too costly. Else primal-dual steps.
fn fast(problem: &Problem, &Start { pull, rho, tolerance }: &Start) -> Box<dyn Algorithm> {
    let chains = Chains::new(&problem.graph);
    let rho = rho.unwrap_or(FIRST_RHO * pull);
    let size = problem.size();
    let affordable =
        size <= MOST_NEWTON_SIZE && problem.nodes() <= MOST_NEWTON_BYTES / (8 * size * (size + 22));
    if !chains.are_disjoint(problem.nodes()) {
        Box::new(PrimalDual::new(problem, Norm::Entrywise, pull, rho))
    } else if affordable {
        Box::new(InteriorPoint::new(problem, chains, pull, rho, tolerance))
    } else {
        Box::new(ChainAdmm::new(problem, chains, rho))
    }
}
