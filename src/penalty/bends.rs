//! The spline's penalty on a path, `½ Σ Qₙₘ⟨Xₙ, Xₘ⟩`. With c = 1/(time step), node n bends by
//!
//! ```text
//! Bₙ = cₙ(Xₙ₊₁ − Xₙ) − cₙ₋₁(Xₙ − Xₙ₋₁),   and costs   (λ/2) ‖Bₙ‖² · 2cₙcₙ₋₁ / (cₙ + cₙ₋₁).
//! ```
//!
//! Fields have any number of values at each node. Differences are taken first, so a steady turn does not cancel.

use crate::linalg::banded::Banded;
use crate::problem::Problem;

/// Of the diagonal of Q. This much of it can be lost to rounding in a factorisation.
const ROUNDING_ERROR: f64 = 1e-14;
/// A certificate gives up this much of that diagonal, so that it holds in spite of rounding.
pub const PROOF_MARGIN: f64 = 0.2 * ROUNDING_ERROR;

/// About the gap that this margin leaves even at the optimum, at λ = 1 and with node weights of 1. It grows with λ².
pub fn least_gap(problem: &Problem) -> f64 {
    let diagonal = |edge: usize| 6.0 * problem.edge_weight(edge).powi(3);
    (0..problem.nodes() - 1)
        .map(|edge| 2.0 * problem.k as f64 * (PROOF_MARGIN * diagonal(edge)).powi(2))
        .sum()
}

/// Calls `visit(n, [cₙ₋₁, cₙ], price)` for each node that can bend.
#[inline(always)]
fn for_each_bend(problem: &Problem, lambda: f64, mut visit: impl FnMut(usize, [f64; 2], f64)) {
    for node in 1..problem.nodes() - 1 {
        let [before, after] = [node - 1, node].map(|edge| problem.edge_weight(edge));
        if before > 0.0 && after > 0.0 {
            visit(node, [before, after], lambda * 2.0 * before * after / (before + after));
        }
    }
}

#[inline(always)]
fn bends(field: &[f64], size: usize, node: usize, [before, after]: [f64; 2]) -> impl Iterator<Item = f64> {
    let [previous, own, next] = [node - 1, node, node + 1].map(|node| &field[node * size..][..size]);
    (0..size).map(move |at| after * (next[at] - own[at]) - before * (own[at] - previous[at]))
}

pub fn value(problem: &Problem, field: &[f64]) -> f64 {
    let size = field.len() / problem.nodes();
    let mut total = 0.0;
    for_each_bend(problem, problem.lambda, |node, weights, price| {
        total += 0.5 * price * bends(field, size, node, weights).map(|bend| bend * bend).sum::<f64>();
    });
    total
}

/// `sum += factor · field Q`, the penalty's gradient.
pub fn add_gradient(problem: &Problem, sum: &mut [f64], factor: f64, field: &[f64]) {
    let size = field.len() / problem.nodes();
    for_each_bend(problem, factor * problem.lambda, |node, weights @ [before, after], price| {
        let (previous, rest) = sum[(node - 1) * size..][..3 * size].split_at_mut(size);
        let (own, next) = rest.split_at_mut(size);
        for (((bend, previous), own), next) in
            bends(field, size, node, weights).zip(previous).zip(own).zip(next)
        {
            let back = price * before * bend;
            let ahead = price * after * bend;
            *previous += back;
            *own = *own - back - ahead;
            *next += ahead;
        }
    });
}

/// Writes Q at this λ. It has two diagonals below the main one.
pub fn write_matrix(problem: &Problem, lambda: f64, q: &mut Banded) {
    (0..q.rows()).for_each(|row| q.row_mut(row).fill(0.0));
    for_each_bend(problem, lambda, |node, [before, after], price| {
        let stencil = [before, -before - after, after];
        for i in 0..3 {
            (0..=i).for_each(|j| q.row_mut(node - 1 + i)[i - j] += price * stencil[i] * stencil[j]);
        }
    });
}

/// Writes and factors Q plus a mass at each node, kept positive definite against rounding error.
pub fn factor_with_masses(problem: &Problem, lambda: f64, mass: &dyn Fn(usize) -> f64, matrix: &mut Banded) {
    let mut margin = ROUNDING_ERROR;
    loop {
        write_matrix(problem, lambda, matrix);
        for node in 0..matrix.rows() {
            let diagonal = &mut matrix.row_mut(node)[0];
            *diagonal += margin * *diagonal + mass(node).max(1e-200);
        }
        margin *= 1000.0;
        if matrix.factor() || margin > 1e6 {
            return;
        }
    }
}
