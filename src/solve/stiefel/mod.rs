//! The two models on frames.

mod ball;
mod chain_admm;
mod interior;
mod lifted;
mod shape;
mod tikhonov_admm;

pub use ball::Ball;
pub use lifted::LiftedAscent;
pub use tikhonov_admm::TikhonovAdmm;

use super::algorithm::Algorithm;
use crate::problem::Problem;
use crate::prox::chains::Chains;

/// In units of the typical pull.
const FIRST_RHO: f64 = 8.0;
/// A Newton step costs the cube of the numbers in a node, and its memory the square.
const MOST_NEWTON_SIZE: usize = 48;
const MOST_NEWTON_BYTES: usize = 1 << 30;

/// The interior-point method where the graph is a set of lines, and else ADMM.
pub fn fast_tv(problem: &Problem, pull: f64, rho: Option<f64>, tolerance: f64) -> Box<dyn Algorithm> {
    let (chains, rho, size) = (Chains::new(&problem.graph), rho.unwrap_or(FIRST_RHO * pull), problem.size());
    let affordable =
        size <= MOST_NEWTON_SIZE && problem.nodes() <= MOST_NEWTON_BYTES / (8 * size * (size + 22));
    if affordable && chains.are_disjoint(problem.nodes()) {
        Box::new(interior::InteriorPoint::new(problem, chains, pull, rho, tolerance))
    } else {
        Box::new(chain_admm::ChainAdmm::new(problem, chains, rho))
    }
}

/// The nearest frames.
pub fn round(problem: &Problem, relaxed: &[f64]) -> Vec<f64> {
    let mut solution = vec![0.0; relaxed.len()];
    shape::Shape::new(problem).round_all(relaxed, &mut solution);
    solution
}
