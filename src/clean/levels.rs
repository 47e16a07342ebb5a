//! Chooses a spline's λ by leave-one-out cross-validation, for the whole path and for each stretch of it.
//!
//! The spline without its constraint is linear, so one banded solve gives every node's error as if it alone had been
//! left out. λ runs over *levels*, each three times the last.

use super::running::running_quantile;
use super::{degree, freedom};
use crate::linalg::banded::Banded;
use crate::penalty::bends;
use crate::problem::Problem;
use crate::set::shape::{Shape, with_fixed};
use crate::solve::Watch;
use base::error::Result;
use base::order::median;

/// The error changes so slowly with λ that finer steps gain nothing.
const RATIO: f64 = 3.0;
/// The lowest level leaves data all but alone.
const LOWEST: f64 = 1.0 / 81.0;
/// The highest level is then about 10⁸, which averages over some three hundred rows.
pub const MOST_LEVELS: usize = 22;
/// It is added to each weight, so that a node without data or neighbours does not make the matrix singular.
const FAINT_WEIGHT: f64 = 1e-10;
/// This many levels are tried above the best, for stretches that are calmer than the whole.
const HEADROOM: usize = 7;
/// Rounding errors may take this share of the gap that is allowed. The rest is for nodes with less weight.
const PROOF_SHARE: f64 = 0.1;
/// Changing the level by one must gain this much log-likelihood.
const SWITCH_COST: f64 = 4.0;
/// The noise at a node is measured within this many nodes of it.
pub const NOISE_RADIUS: usize = 60;
/// In degrees. Errors below this are the rounding of printed numbers.
const NEGLIGIBLE: f64 = 1e-4;

pub struct Levels {
    /// The level that is best for the whole path.
    pub overall: usize,
    /// Each node's level.
    pub local: Vec<u8>,
    /// Each node's squared error at its level, and by how many times the noise it should exceed the noise.
    pub errors: Vec<[f64; 2]>,
    /// Each level's λ and typical error in degrees.
    pub trials: Vec<[f64; 2]>,
}

/// The weights of `problem` are about 1. `is_trusted` marks the nodes whose errors count, and no λ beyond `stiffest` is
/// tried.
pub fn choose(problem: &Problem, is_trusted: &[bool], stiffest: f64, watch: Watch) -> Result<Levels> {
    let floor = (NEGLIGIBLE * degree(problem)).powi(2);
    let trusted = |errors: &[[f32; 2]]| -> Vec<f64> {
        errors
            .iter()
            .zip(is_trusted)
            .map(|(error, &counts)| if counts { f64::from(error[0]) + floor } else { f64::NAN })
            .collect()
    };
    let mut table = Vec::new();
    let mut trials = Vec::<[f64; 2]>::new();
    let mut best = 0;
    while table.len() < MOST_LEVELS.min(best + HEADROOM + 1)
        && (table.is_empty() || lambda(table.len()) < stiffest)
    {
        watch.reached(table.len() as f64 / MOST_LEVELS as f64)?;
        let errors = left_out_errors(problem, lambda(table.len()));
        let logarithms: Vec<f64> =
            trusted(&errors).into_iter().filter(|error| !error.is_nan()).map(f64::ln).collect();
        let typical =
            (0.5 * logarithms.iter().sum::<f64>() / logarithms.len().max(1) as f64).exp() / degree(problem);
        trials.push([lambda(table.len()), typical]);
        best = if typical < trials[best][1] { table.len() } else { best };
        table.push(errors);
    }

    // The loss is that of Student's t with four degrees of freedom, so that no one node decides.
    let errors = trusted(&table[best]);
    let freedom = freedom(problem).min(9.0);
    let overall_noise = median(errors.iter().copied()).unwrap_or(1.0);
    let noise = running_quantile(&errors, NOISE_RADIUS, 0.5);
    let loss = |level: usize, node: usize| {
        let scale = 4.0 / freedom * if noise[node].is_nan() { overall_noise } else { noise[node] };
        if is_trusted[node] {
            0.5 * (freedom + 4.0) * (f64::from(table[level][node][0]) / scale).ln_1p()
        } else {
            0.0
        }
    };
    let (local, totals) = cheapest_levels(problem.nodes(), table.len(), &loss);
    let overall = (0..totals.len()).min_by(|&a, &b| totals[a].total_cmp(&totals[b])).unwrap_or(0);
    let errors = local
        .iter()
        .enumerate()
        .map(|(node, &level)| table[usize::from(level)][node].map(f64::from))
        .collect();
    Ok(Levels { overall, local, errors, trials })
}

/// A stiffer spline would be a straight line already, or rounding errors would keep the solver from its proof.
pub fn stiffest(problem: &Problem) -> f64 {
    let provable = (PROOF_SHARE * super::plan::allowed_gap(problem) / bends::least_gap(problem)).sqrt();
    provable.min((problem.nodes() as f64).powi(4) / 10.0)
}

pub fn lambda(level: usize) -> f64 {
    LOWEST * RATIO.powi(level as i32)
}

/// The spline through `data` without its constraint, and the factored matrix that gives it.
pub fn linear_fit(problem: &Problem, data: &[f64], lambda: f64) -> (Vec<f64>, Banded) {
    let mut matrix = Banded::zeros(problem.nodes(), 2);
    bends::factor_with_masses(problem, lambda, &|node| problem.weight(node) + FAINT_WEIGHT, &mut matrix);
    let mut fit = data.to_vec();
    for (node, datum) in fit.chunks_exact_mut(problem.size()).enumerate() {
        datum.iter_mut().for_each(|y| *y *= problem.weight(node));
    }
    matrix.solve(&mut fit);
    (fit, matrix)
}

/// For each node, the squared error of predicting it from the others, and that prediction's variance over the noise's.
fn left_out_errors(problem: &Problem, lambda: f64) -> Vec<[f32; 2]> {
    let (fit, matrix) = linear_fit(problem, &problem.data, lambda);
    let mut variances = vec![0.0; problem.nodes()];
    matrix.inverse_diagonal(&mut variances);
    let mut errors = Vec::with_capacity(problem.nodes());
    with_fixed!(Shape::new(problem), |shape| for (node, variance) in variances.iter().enumerate() {
        let y = shape.get(&problem.data, node);
        let gain = 1.0 / (1.0 - problem.weight(node) * variance).max(1e-8);
        let residual = (y.clone() - shape.get(&fit, node)) * gain;
        // The linear spline cuts inside a turn, which rounding undoes. So that part counts only once it is large.
        let normal = y.transpose_times(&residual).symmetric_part().norm_squared();
        let error = (residual.norm_squared() - normal).max(0.0) + 0.25 * normal * normal;
        errors.push([error.min(1e6) as f32, (gain * variance).min(1e12) as f32]);
    });
    errors
}

/// Viterbi's algorithm for the levels of least loss, with a cost for each change. Also gives each level's total.
fn cheapest_levels(nodes: usize, levels: usize, loss: &dyn Fn(usize, usize) -> f64) -> (Vec<u8>, Vec<f64>) {
    let mut costs = vec![0.0; levels];
    let mut totals = vec![0.0; levels];
    let mut origins: Vec<u8> = (0..nodes).flat_map(|_| 0..levels as u8).collect();
    for (node, origins) in origins.chunks_exact_mut(levels).enumerate() {
        for (from, to) in
            (1..levels).map(|to| (to - 1, to)).chain((1..levels).rev().map(|from| (from, from - 1)))
        {
            if costs[from] + SWITCH_COST < costs[to] {
                costs[to] = costs[from] + SWITCH_COST;
                origins[to] = origins[from];
            }
        }
        for level in 0..levels {
            let loss = loss(level, node);
            costs[level] += loss;
            totals[level] += loss;
        }
    }
    let mut level = (0..levels).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0) as u8;
    let mut path = vec![0; nodes];
    for (own, origins) in path.iter_mut().zip(origins.chunks_exact(levels)).rev() {
        *own = level;
        level = origins[usize::from(level)];
    }
    (path, totals)
}
