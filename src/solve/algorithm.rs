//! What the driver asks of an algorithm.

use std::ops::Sub;

use super::certificate::Certificate;
use super::report::Iterates;
use crate::problem::Problem;

/// Only `step`, `adapt` and the setters may change the iteration, so looking at a run never alters it.
pub trait Algorithm: Send + Sync {
    fn step(&mut self, problem: &Problem);

    /// Whether the driver should spend a certificate on finding out if this iterate is the last.
    fn is_worth_certifying(&self, _iterations: usize) -> bool {
        true
    }

    /// Certifies the rounding of `relaxed`. Mutable for the sake of scratch space.
    fn certify(&mut self, problem: &Problem) -> Certificate;

    /// Whether the iterate is optimal up to rounding error, so that further steps are of no use.
    fn is_exact(&self) -> bool {
        false
    }

    /// Tunes the algorithm to a certificate that did not end the run.
    fn adapt(&mut self, _problem: &Problem, _certificate: &Certificate) {}

    /// Another algorithm that carries on from this iterate, if this one can get no further.
    fn successor(&self, _problem: &Problem) -> Option<Box<dyn Algorithm>> {
        None
    }

    /// The iterate within the relaxed set, laid out like the data.
    fn relaxed(&self, problem: &Problem) -> Vec<f64>;

    /// The same, for an algorithm that can free its memory first.
    fn into_relaxed(self: Box<Self>, problem: &Problem) -> Vec<f64> {
        self.relaxed(problem)
    }

    fn iterates(&self, problem: &Problem) -> Iterates;

    /// Primal, then dual.
    fn residuals(&self, problem: &Problem) -> [f64; 2];

    fn rho(&self) -> f64;

    /// Keeps the unscaled multipliers.
    fn set_rho(&mut self, rho: f64);

    /// The problem's λ has changed.
    fn follow_lambda(&mut self, _problem: &Problem) {}
}

/// A set that the TV models relax to. Fields are stored as planes.
pub trait Domain: Send + Sync {
    fn project(&self, planes: &mut [f64]);

    /// Certifies the rounding of `relaxed` by the edge duals `flows`, which it first makes feasible.
    fn certify(&mut self, problem: &Problem, relaxed: &[f64], flows: &[f64]) -> Certificate;
}

#[inline]
pub fn squared_distance<T: Copy + Sub<Output = T> + Into<f64>>(a: &[T], b: &[T]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (&a, &b)| sum + (a - b).into().powi(2))
}

pub fn root_mean_square(sum_of_squares: f64, count: usize) -> f64 {
    (sum_of_squares / count.max(1) as f64).sqrt()
}

/// A typical entry of the pull, which sets the scale of ρ.
pub fn typical_pull(problem: &Problem, total_pull: f64) -> f64 {
    if total_pull > 0.0 { (total_pull / problem.data.len() as f64).clamp(1e-28, 1e28) } else { 1.0 }
}
