//! The two models on frames.

mod ball;
mod chain_admm;
mod lifted_ascent;
mod shape;
mod tikhonov_admm;

pub use chain_admm::ChainAdmm;

use self::shape::with_shape;
use super::algorithm::{Algorithm, Domain};
use crate::problem::Problem;

pub fn ball(problem: &Problem) -> Box<dyn Domain> {
    with_shape!(problem, |shape| Box::new(ball::Ball::new(problem, shape)))
}

pub fn tikhonov_admm(problem: &Problem, rho: f64) -> Box<dyn Algorithm> {
    with_shape!(problem, |shape| Box::new(tikhonov_admm::TikhonovAdmm::new(problem, shape, rho)))
}

pub fn lifted_ascent(problem: &Problem, pull: f64) -> Box<dyn Algorithm> {
    with_shape!(problem, |shape| Box::new(lifted_ascent::LiftedAscent::new(problem, shape, pull)))
}

/// The nearest frames.
pub fn round(problem: &Problem, relaxed: &[f64]) -> Vec<f64> {
    let mut solution = vec![0.0; relaxed.len()];
    with_shape!(problem, |shape| shape.round_all(relaxed, &mut solution));
    solution
}
