//! Lowers a spline's λ where cross-validation cannot see the harm that it would do.
//!
//! A spline averages over about the fourth root of λ in time steps, which is its *bandwidth*.

use super::levels::{self, MOST_LEVELS};
use super::{degree, distance};
use crate::problem::Problem;

/// From one time step to the next, the bandwidth grows by at most this many steps. Real tracks do alike from 0.2 to 1.5.
const GROWTH: f64 = 0.5;

/// The λ of each node, from its level. `noise` is the typical distance of a datum from the truth.
pub fn lambdas(problem: &Problem, levels: &[u8], noise: f64) -> Vec<f64> {
    let of_level: Vec<f64> = (0..MOST_LEVELS).map(|level| levels::lambda(level).powf(0.25)).collect();
    let mut bandwidths: Vec<f64> = levels.iter().map(|&level| of_level[usize::from(level)]).collect();
    let nodes: Vec<usize> = (0..levels.len()).collect();
    for run in nodes.chunk_by(|&edge, _| problem.edge_weight(edge) > 0.0) {
        let [first, last] = [run[0], run[run.len() - 1]];
        for (end, inwards) in
            [(first, &mut run.iter() as &mut dyn Iterator<Item = &usize>), (last, &mut run.iter().rev())]
        {
            let speed = speed_at_the_end(problem, inwards, bandwidths[end]);
            bandwidths[end] = bandwidths[end].min(widest_at_an_end(problem, speed, noise).max(of_level[0]));
        }
    }
    // A stretch that is followed closely has a noisy speed, and a stiff one right beside it would carry that far on.
    let edges = 0..levels.len() - 1;
    let forwards = edges.clone().map(|edge| (edge, edge, edge + 1));
    for (edge, from, to) in forwards.chain(edges.rev().map(|edge| (edge, edge + 1, edge))) {
        bandwidths[to] = bandwidths[to].min(bandwidths[from] + GROWTH / problem.edge_weight(edge));
    }
    bandwidths.into_iter().map(|bandwidth| bandwidth.powi(4)).collect()
}

/// On the manifold even a steady turn bends, which the linear spline of cross-validation does not feel. That brakes a
/// turn of ω radians a step with a force of 2λω³, which pulls an end back by 2√2(ωh)³ at bandwidth h. This is the h at
/// which that equals the fit's own error there, which is the noise times √(√2/h).
fn widest_at_an_end(problem: &Problem, speed: f64, noise: f64) -> f64 {
    let [speed, noise] = [speed, noise].map(|distance| (distance / degree(problem)).to_radians());
    (2f64.powf(-1.25) * noise / speed.powi(3).max(f64::MIN_POSITIVE)).powf(2.0 / 7.0)
}

/// The distance for each time step, over about a `bandwidth` from the first of these nodes that has a datum.
fn speed_at_the_end(problem: &Problem, inwards: &mut dyn Iterator<Item = &usize>, bandwidth: f64) -> f64 {
    let mut nodes = inwards.copied().skip_while(|&node| problem.weight(node) == 0.0);
    let Some(end) = nodes.next() else { return 0.0 };
    let (mut previous, mut time, mut speed) = (end, 0.0, 0.0);
    for node in nodes {
        time += problem.edge_weight(node.min(std::mem::replace(&mut previous, node))).recip();
        if problem.weight(node) > 0.0 {
            speed = distance(problem, end, node) / time;
            if time >= bandwidth {
                break;
            }
        }
    }
    speed
}
