//! Refuses frames that cleaning could only wreck, whatever their columns were called.

use super::{CleanOptions, checked, degrees_between, directions, freedom};
use crate::frames::Frames;
use crate::{Graph, Problem};
use base::error::{Error, Result};
use base::order::median;

/// In a series, neighbours are less than this share as far apart as rows picked at random. Shuffled rows of a few dozen
/// stay above it, and a wind that is logged only once a day below.
const LIKENESS: f64 = 0.75;
/// In degrees, for each degree of freedom. Rows that are all nearer than this are a body at rest with its noise.
const MOST_JITTER: f64 = 15.0;
/// Fewer pairs than this say nothing, and more than this say nothing new.
const FEWEST_PAIRS: usize = 10;
const MOST_PAIRS: usize = 2000;
/// The last row of a pose may be off by the rounding of single precision.
const ROUNDING: f64 = 1e-5;

/// Checks that the frames are orientations, and that the rows of a path follow on from each other.
///
/// # Errors
/// [`Unreadable`](Error::Unreadable) if they do not, with the reason.
pub fn check_series(frames: &Frames) -> Result<()> {
    check(&checked(frames, &CleanOptions::default())?)
}

pub(super) fn check(problem: &Problem) -> Result<()> {
    let known: Vec<usize> = (0..problem.nodes()).filter(|&node| problem.weight(node) > 0.0).collect();
    let cause = why_poses(problem, &known).or_else(|| why_unrelated(problem, &known));
    cause.map_or(Ok(()), |cause| Err(Error::Unreadable { line: None, cause }))
}

/// A pose that is taken for a frame gets its translation mixed into its rotation.
fn why_poses(problem: &Problem, known: &[usize]) -> Option<String> {
    let side = problem.d;
    let ends_as_a_pose = |[across, along]: [usize; 2]| {
        let is_unit = |node: usize, at: usize| {
            (problem.datum(node)[(side - 1) * across + at * along] - f64::from(at == side - 1)).abs()
                < ROUNDING
        };
        known.iter().all(|&node| (0..side).all(|at| is_unit(node, at)))
    };
    // A turn about the last axis has both its last row and its last column so, and no translation.
    let are_poses = side == problem.k && side > 2 && ends_as_a_pose([1, side]) != ends_as_a_pose([side, 1]);
    are_poses.then(|| {
        format!("these {side}×{side} matrices are poses, whose translations cleaning would destroy; give only their rotations")
    })
}

fn why_unrelated(problem: &Problem, known: &[usize]) -> Option<String> {
    let is_joined = |pair: &&[usize]| (pair[0]..pair[1]).all(|edge| problem.edge_weight(edge) > 0.0);
    let pairs =
        known.windows(2).step_by(known.len().div_ceil(MOST_PAIRS) | 1).filter(|_| problem.graph.is_path());
    let data: Vec<f64> =
        pairs.filter(is_joined).flatten().flat_map(|&node| problem.datum(node)).copied().collect();
    let count = data.len() / problem.size() / 2;
    if count < FEWEST_PAIRS {
        return None;
    }
    let path = Graph::Path { length: 2 * count };
    let sample = directions(&Problem::new(problem.model, path, (problem.d, problem.k), 0.0, data).ok()?);
    let degrees = |[a, b]: [usize; 2]| degrees_between(sample.datum(a), sample.datum(b), problem.k);
    let neighbours = median((0..count).map(|pair| degrees([2 * pair, 2 * pair + 1])))?;
    // Shifts by multiples of the golden ratio pair the rows up evenly, and follow no period in the data.
    let shifts = (1..=8).map(|turn| 2 + ((f64::from(turn) * 0.618).fract() * (count - 3) as f64) as usize);
    let strangers = median(
        shifts
            .flat_map(|shift| (0..count).map(move |pair| [2 * pair, 2 * ((pair + shift) % count)]))
            .map(degrees),
    )?;
    let is_series =
        neighbours < LIKENESS * strangers || neighbours < MOST_JITTER * freedom(problem).min(3.0).sqrt();
    (!is_series).then(|| {
        format!(
            "these rows are no series: neighbours are typically {neighbours:.0}° apart, and rows picked at random {strangers:.0}°. \
             If they belong to several bodies, name the column that tells those apart (by, or --by). \
             To clean them as they are, use force (--force)"
        )
    })
}
