//! What the driver asks of an algorithm.

use std::ops::Sub;

use crate::problem::Problem;
use crate::solve::certificate::Certificate;
use crate::solve::report::Iterates;

/// Only `step`, `adapt` and the setters may change the iteration, so looking at a run never alters it.
pub trait Algorithm: Send + Sync {
    fn step(&mut self, problem: &Problem);

    /// Whether the driver should spend a certificate on finding out if this iterate is the last.
    fn is_worth_certifying(&self, _iterations: usize) -> bool {
        true
    }

    /// Certifies the rounding of `relaxed`. Mutable for the sake of scratch space.
    fn certify(&mut self, problem: &Problem) -> Certificate;

    /// The dual point behind the certificate, as [`Answer::dual`](crate::Answer::dual) lays it out. It is asked for
    /// right after `certify`.
    fn dual(&mut self, problem: &Problem) -> Vec<f64>;

    /// Whether further steps are of no use: the iterate is exact, or rounding error stops all progress.
    fn is_exhausted(&self, _problem: &Problem) -> bool {
        false
    }

    /// Tunes the algorithm to a certificate that did not end the run.
    fn adapt(&mut self, _problem: &Problem, _certificate: &Certificate) {}

    /// Another algorithm that carries on from this iterate, if this one would be slow or stuck. It is asked
    /// right after `certify`.
    fn successor(&self, _problem: &Problem) -> Option<Box<dyn Algorithm>> {
        None
    }

    /// The iterate within the relaxed set, laid out like the data.
    fn relaxed(&self, problem: &Problem) -> Vec<f64>;

    /// The same, for an algorithm that can free its memory first.
    fn into_relaxed(self: Box<Self>, problem: &Problem) -> Vec<f64> {
        self.relaxed(problem)
    }

    /// The feasible point that `certify` judges, if it may be another than the rounding of `relaxed`.
    fn solution(&self, _problem: &Problem) -> Option<Vec<f64>> {
        None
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

/// What an algorithm is told at its start.
pub struct Start {
    /// A typical entry of wY, which sets the scale of ρ.
    pub pull: f64,
    /// The caller's, or for the paper's algorithms the model's.
    pub rho: Option<f64>,
    pub tolerance: f64,
}

impl Start {
    pub fn fixed_rho(&self) -> f64 {
        self.rho.unwrap_or(self.pull)
    }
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
