//! How far an iterate is from the feasible set and from the truth.

use nalgebra::DMatrix;
use relaxed_denoise::{Solver, Status, internal};
use serde::Serialize;

#[derive(Debug, Clone, Copy, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Spread {
    pub mean: f64,
    pub worst: f64,
}

impl FromIterator<f64> for Spread {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let (sum, worst, count) = values
            .into_iter()
            .fold((0.0, 0.0, 0), |(sum, worst, count), value| (sum + value, value.max(worst), count + 1));
        Self { mean: sum / f64::from(count.max(1)), worst }
    }
}

/// The distance between two fields, node by node. A node has `size` numbers.
pub fn distances(a: &[f64], b: &[f64], size: usize) -> Spread {
    let pairs = a.chunks_exact(size).zip(b.chunks_exact(size));
    pairs.map(|(a, b)| a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()).collect()
}

pub fn mean_squared_error(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>() / a.len() as f64
}

/// The share of nodes that differ in any entry.
pub fn wrong_share(a: &[f64], b: &[f64], size: usize) -> f64 {
    a.chunks_exact(size).zip(b.chunks_exact(size)).filter(|(a, b)| a != b).count() as f64 * size as f64
        / a.len() as f64
}

/// The paper's two diagnostics: how far the columns' norms are from 1, and their inner products from 0.
pub fn orthonormality(frames: &[f64], d: usize, k: usize) -> [Spread; 2] {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let norms = frames.chunks_exact(d).map(|column| (dot(column, column).sqrt() - 1.0).abs()).collect();
    let products = frames.chunks_exact(d * k).flat_map(|frame| {
        (0..k).flat_map(move |i| (0..i).map(move |j| dot(&frame[i * d..][..d], &frame[j * d..][..d]).abs()))
    });
    [norms, products.collect()]
}

/// Of a symmetric matrix, from the largest to the least.
pub fn eigenvalues(symmetric: &[f64]) -> Vec<f64> {
    let side = symmetric.len().isqrt();
    let values = DMatrix::from_column_slice(side, side, symmetric).symmetric_eigenvalues();
    base::order::best_first(values.iter().copied(), |&value| value)
}

/// Whether a run of the paper's method on a picture is proven, and no longer moves to the eye. Nearly tied pixels
/// would creep on for hundreds of steps.
pub fn is_still(solver: &mut Solver) -> bool {
    /// This is half a grey level, on the scale from −1 to 1.
    const UNSEEN_MOVE: f64 = 0.004;
    /// At a large ρ all moves are small, so the force behind them must be small as well.
    const SMALL_DUAL_RESIDUAL: f64 = 0.04;
    let [primal, dual, rho] = internal::residuals_and_rho(solver);
    // The certificate is asked for last, since it costs about as much as a step.
    primal.max(dual / rho) < UNSEEN_MOVE
        && dual < SMALL_DUAL_RESIDUAL
        && solver.progress().status == Status::Certified
}
