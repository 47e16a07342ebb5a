//! Decides how far to trust each node of a path: first by its jumps, then by how well the others predict it.

use std::ops::Range;

use super::levels::{self, Levels, NOISE_RADIUS};
use super::running::running_quantile;
use super::screen::{Screened, screen};
use super::{CleanOptions, Trust, bandwidths, changes, degree, freedom};
use crate::problem::Problem;
use crate::solve::Watch;
use base::error::Result;
use base::order::median;

/// λ and the weights depend on each other, and are chosen in turn this many times.
const ROUNDS: usize = 2;
/// A burst is a stretch of this radius whose squared errors are `LEAST_BURST` times the whole path's. It gets less weight.
const BURST_RADIUS: usize = 10;
const LEAST_BURST: f64 = 2.0;
/// The most extra weight that a node at a corner gets. It is about three levels less of smoothing.
const CORNER_WEIGHT: f64 = 30.0;
/// The flanks of a swing are this many nodes long.
const FLANK: usize = 3;
/// Spikes are common if they are about a tenth of the rows, in at least so many runs. Ten real tracks had up to 6%.
const COMMON_SHARE: f64 = 0.095;
const FEWEST_COMMON_SPIKES: usize = 10;
/// In degrees. Rows that are thrown anywhere are typically 90° off. Half of that leaves room for the median of a few.
const LEAST_WILD: f64 = 45.0;
/// Among common spikes, one that is this many times the median one is still a fault, such as a tracker's half turn.
const GROSS_FACTOR: f64 = 8.0;
/// A node that the screen dropped comes back if its squared error is under these shares of an outlier's, first
/// allowing for the fit's own uncertainty and then without. So it must fit closely, however uncertain the fit is.
const RETURN_SHARES: [f64; 2] = [0.4, 4.0];
/// A corner explains a squared error if it does so this many times better than the spline, which is twice in distance.
const CORNER_MARGIN: f64 = 4.0;
/// The nodes that give the speed beside a corner are looked for no further away than this.
const CORNER_RADIUS: usize = 20;
/// In degrees. Nothing nearer to its prediction is an outlier.
const LEAST_OUTLIER: f64 = 0.02;

/// What cross-validation says about a spline.
#[derive(Default)]
pub struct SplineChoice {
    pub lambda: f64,
    /// A factor on each node's weight. A weight of 3 is a third of the smoothing there.
    pub emphasis: Vec<f64>,
    pub trials: Vec<[f64; 2]>,
    /// The rows that look like spikes, and are kept because there are too many.
    pub motion_rows: usize,
}

pub fn analyse(problem: &Problem, options: &CleanOptions, watch: Watch) -> Result<(Trust, SplineChoice)> {
    let during = |round: usize| watch.stage(round as f64 / ROUNDS as f64, (round + 1) as f64 / ROUNDS as f64);
    let screened = screen(problem);
    let mut trust = Trust { nodes: vec![1.0; problem.nodes()], steps: screened.steps.clone() };
    screened.dropped.iter().for_each(|&node| trust.nodes[node] = 0.0);
    trust = trust.overridden(options);
    let is_trusted: Vec<bool> =
        (0..problem.nodes()).map(|node| trust.nodes[node] * problem.weight(node) > 0.0).collect();

    let (normalised, unit) = with_unit_weights(problem);
    let stiffest = levels::stiffest(&normalised);
    let mut levels = levels::choose(&trust.applied_to(&normalised), &is_trusted, stiffest, during(0))?;
    let mut bursts = vec![1.0; problem.nodes()];
    for round in (0..ROUNDS).filter(|_| options.outliers.is_none()) {
        if round > 0 {
            levels = levels::choose(&trust.applied_to(&normalised), &is_trusted, stiffest, during(round))?;
        }
        (trust.nodes, bursts) = reweigh(&trust.applied_to(&normalised), &levels, &is_trusted, &screened);
    }
    trust.nodes.iter_mut().zip(bursts).for_each(|(factor, burst)| *factor /= burst);
    let motion_rows =
        if options.outliers.is_none() { keep_common_spikes(&normalised, &levels, &mut trust) } else { 0 };

    let noise =
        median(levels.errors.iter().map(|[error, excess]| (error / (1.0 + excess)).sqrt())).unwrap_or(0.0);
    let Levels { mut overall, mut local, mut trials, .. } = levels;
    if motion_rows > 0 {
        overall = 0;
        local.fill(0);
    }
    // Cross-validation cannot predict a quick swing, and would smooth it away as if it were noise.
    for node in (0..local.len()).filter(|&node| screened.is_swinging[node]) {
        local[node] = 0;
    }
    trials.iter_mut().for_each(|[lambda, _]| *lambda *= unit);
    let lambda = (levels::lambda(overall) * unit).min(crate::limits::MAGNITUDE);
    let closeness = if motion_rows > 0 { CORNER_WEIGHT } else { 1.0 };
    let lambdas = bandwidths::lambdas(&trust.applied_to(&normalised), &local, noise);
    let emphasis = lambdas.into_iter().map(|own| closeness * levels::lambda(overall) / own);
    Ok((trust, SplineChoice { lambda, emphasis: emphasis.collect(), trials, motion_rows }))
}

/// Spikes are rare. Where many rows would be listed as such, smooth motion with noise is the wrong model, and they are
/// motion, unless they [stand apart](stand_apart). Then all are trusted but those that stand out even among them, and
/// this gives the number that were kept.
fn keep_common_spikes(problem: &Problem, levels: &Levels, trust: &mut Trust) -> usize {
    let known = || (0..problem.nodes()).filter(|&node| problem.weight(node) > 0.0);
    let error = |node: usize| levels.errors[node][0].sqrt() / degree(problem);
    let moved =
        |node: usize| error(node) / (1.0 + trust.nodes[node] * problem.weight(node) * levels.errors[node][1]);
    let far = changes::far(known().map(moved));
    let is_spike =
        |&node: &usize| trust.nodes[node] == 0.0 || (moved(node) > far && !is_repeated(problem, node));
    let spikes: Vec<usize> = known().filter(is_spike).collect();
    let runs = spikes.chunk_by(|a, b| a + 1 == *b).count();
    let are_common =
        runs >= FEWEST_COMMON_SPIKES && spikes.len() as f64 >= COMMON_SHARE * known().count() as f64;
    let typical = median(spikes.iter().map(|&node| error(node))).unwrap_or(0.0);
    if !are_common || stand_apart(typical, &known().map(error).collect::<Vec<_>>()) {
        return 0;
    }
    let gross = GROSS_FACTOR * typical;
    for (node, factor) in trust.nodes.iter_mut().enumerate() {
        *factor = f64::from(*factor > 0.0 || error(node) < gross);
    }
    spikes.iter().filter(|&&node| trust.nodes[node] > 0.0).count()
}

/// Whether spikes of a `typical` size are faults, however many they are. Motion comes in all sizes, and the smaller ones
/// are the more frequent. Rows that are thrown anywhere leave a gap between themselves and the noise.
fn stand_apart(typical: f64, errors: &[f64]) -> bool {
    let count = |sizes: Range<f64>| errors.iter().filter(|error| sizes.contains(error)).count();
    typical > LEAST_WILD && count(typical / 4.0..typical / 2.0) < count(typical..f64::INFINITY)
}

fn is_repeated(problem: &Problem, node: usize) -> bool {
    changes::is_repeated(&problem.data, problem.size(), node)
}

/// The nodes that a swing's lower level of λ reaches.
fn around(node: usize, nodes: usize) -> Range<usize> {
    node.saturating_sub(FLANK)..nodes.min(node + FLANK + 1)
}

/// The problem with typical node and edge weights of 1, and the λ that then counts as 1.
fn with_unit_weights(problem: &Problem) -> (Problem, f64) {
    let scaled = |weights: &Option<Vec<f64>>| {
        let positive: Vec<f64> = weights.iter().flatten().copied().filter(|&weight| weight > 0.0).collect();
        let unit = median(positive.iter().copied()).unwrap_or(1.0);
        (
            weights.as_ref().map(|weights| weights.iter().map(|weight| (weight / unit).min(1e6)).collect()),
            unit,
        )
    };
    let [(node_weights, node_unit), (edge_weights, edge_unit)] =
        [&problem.node_weights, &problem.edge_weights].map(scaled);
    (Problem { node_weights, edge_weights, ..problem.clone() }, node_unit / edge_unit.powi(3))
}

/// Each node's Geman–McClure weight, or 0 for an outlier; and by how much its stretch is noisier than the whole.
fn reweigh(
    problem: &Problem,
    levels: &Levels,
    is_trusted: &[bool],
    screened: &Screened,
) -> (Vec<f64>, Vec<f64>) {
    let scaled = |node: usize| levels.errors[node][0] / (1.0 + levels.errors[node][1]);
    let trusted: Vec<f64> =
        (0..problem.nodes()).map(|node| if is_trusted[node] { scaled(node) } else { f64::NAN }).collect();
    let overall = median(trusted.iter().copied()).unwrap_or(0.0);
    let noise = running_quantile(&trusted, NOISE_RADIUS, 0.5);
    let near = running_quantile(&trusted, BURST_RADIUS, 0.5);
    // This many typical errors make about five standard deviations.
    let cutoff = 3.5 + 4.5 / freedom(problem).min(3.0);
    let least = (LEAST_OUTLIER * degree(problem)).max(screened.resolution).powi(2);

    let weight = |node: usize| {
        let limit = (cutoff * cutoff * noise[node].max(overall)).max(least);
        // A swing and its flanks are smoothed less than the rest, so their errors are larger without any fault.
        if is_trusted[node] && screened.is_swinging[around(node, problem.nodes())].contains(&true) {
            1.0
        } else if is_trusted[node] {
            let share = scaled(node) / limit;
            if share < 1.0 {
                (1.0 + share).powi(-2)
            } else {
                // What is believed but cannot be predicted must be followed closely.
                is_near_a_corner(problem, node, levels.errors[node][0])
                    .filter(|&is_near| is_near || !is_repeated(problem, node))
                    .map_or(1.0, |is_near| f64::from(is_near) * (share * share).min(CORNER_WEIGHT))
            }
        } else {
            f64::from(
                scaled(node) < RETURN_SHARES[0] * limit && levels.errors[node][0] < RETURN_SHARES[1] * limit,
            )
        }
    };
    let burst = |node: usize| {
        if screened.is_swinging[node] {
            1.0
        } else {
            (near[node] / (LEAST_BURST * overall.max(least))).max(1.0)
        }
    };
    ((0..problem.nodes()).map(weight).collect(), (0..problem.nodes()).map(burst).collect())
}

/// A spline predicts badly at a corner and rings beside it. Then the speed changes by far more than its squared
/// `error` allows, or the straight line from one side does far better. At an end or a step there is no answer.
fn is_near_a_corner(problem: &Problem, node: usize, error: f64) -> Option<bool> {
    let two_beside = |side: &mut dyn Iterator<Item = (usize, usize)>| {
        let joined = side.take(CORNER_RADIUS).take_while(|&(edge, _)| problem.edge_weight(edge) > 0.0);
        let mut known = joined.map(|(_, node)| node).filter(|&node| problem.weight(node) > 0.0);
        known.next().zip(known.next())
    };
    let before = two_beside(&mut (0..node).rev().map(|node| (node, node)));
    let after = two_beside(&mut (node + 1..problem.nodes()).map(|node| (node - 1, node)));
    let ((b, a), (c, d)) = before.zip(after)?;
    let speed = |from: usize, to: usize, entry: usize| {
        (problem.datum(to)[entry] - problem.datum(from)[entry]) / (to as f64 - from as f64)
    };
    let change = |[a, b, c, d]: [usize; 4]| -> f64 {
        (0..problem.size()).map(|entry| (speed(c, d, entry) - speed(a, b, entry)).powi(2)).sum()
    };
    let miss =
        |far: usize, near: usize| change([far, near, near, node]) * (near.abs_diff(node) as f64).powi(2);
    Some(CORNER_MARGIN * error < change([a, b, c, d]) || CORNER_MARGIN * miss(a, b).min(miss(d, c)) < error)
}
