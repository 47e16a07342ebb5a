//! Decides how the holes in a path are filled. A *hole* is a run of nodes without weight.
//!
//! A spline carries the speed at a hole's rim on into it. That is right for a short hole in smooth motion. In a long
//! one, or after a noisy rim, it swings far out and may even go round the wrong way. Such a hole is cut out of the
//! problem, and a *bridge* crosses it the short way. Any values there are then optimal, so the certificate holds.

use serde::{Deserialize, Serialize};

use super::changes::{degrees_between, runs};
use super::levels::linear_fit;
use crate::frames::Frames;
use crate::penalty::Penalty;
use crate::set::Set;
use crate::solve::algorithm::squared_distance;
use crate::{Graph, Model, Problem};
use base::error::{Result, check_length, invalid};
use base::order::median;

/// In typical time steps. A spline cannot stray far in a hole this short, which has two rows.
const HARMLESS_HOLE: f64 = 3.5;
/// In typical time steps. The speed at the rim says nothing of the middle of a longer hole. On the EuRoC flight at
/// 50 Hz, the spline still beat the short way in holes of 20 rows.
const LONGEST_SPLINED_HOLE: f64 = 30.0;
/// In a hole, the spline may stray from the short way by this many times as much as it does in the stretches beside it.
const STRAY_MARGIN: f64 = 1.5;
/// So many stretches on each side are compared, each as long as the hole.
const STRETCHES_BESIDE: usize = 4;
/// In degrees. The mean of frames that are further apart says too little about the way between them.
const NEARLY_OPPOSITE: f64 = 179.9;
/// It outweighs what is left of that mean.
const NUDGE: f64 = 0.005;
/// In degrees. Between rims that are further apart, a spline cuts through the middle of the ball, and its rounding jumps.
const WIDEST_SPLINED_HOLE: f64 = 150.0;

/// The nodes `first` to `last` go the short way from the node `from` to the node `to`. If those are one, they hold still.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
pub struct Bridge {
    pub first: u32,
    pub last: u32,
    pub from: u32,
    pub to: u32,
}

/// The nodes whose values do not come from the solver.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
pub struct Filling {
    /// They are built in order.
    pub bridges: Vec<Bridge>,
    /// The first and last node of each run that keeps its data. The data of a missing row are zeros.
    pub untouched: Vec<[u32; 2]>,
}

impl Filling {
    /// Also cuts the holes that get a bridge out of `problem`, whose data are `directions` up to their length.
    pub(super) fn choose(
        frames: &Frames,
        problem: &mut Problem,
        directions: &[f64],
        largest_hole: Option<usize>,
    ) -> Self {
        let unmeasured = frames.unmeasured_nodes();
        let is_missing =
            |&node: &u32| !frames.has_datum(node as usize) && unmeasured.binary_search(&node).is_err();
        let mut untouched = runs((0..problem.nodes() as u32).filter(is_missing));
        untouched.retain(|[first, last]| largest_hole.is_some_and(|most| (last - first) as usize >= most));
        untouched.extend(runs(unmeasured));

        let is_spline = problem.model.definition().penalty == Penalty::SquaredBends;
        let bridges = if is_spline { bridges(problem, directions) } else { Vec::new() };
        if let Some(weights) = &mut problem.edge_weights {
            for bridge in &bridges {
                let end = weights.len().min(bridge.last as usize + 1);
                weights[bridge.first.saturating_sub(1) as usize..end].fill(0.0);
            }
        }
        Self { bridges, untouched }
    }

    /// The bridges must be in the order of their nodes, as they are chosen.
    pub(super) fn is_bridged(&self, node: u32) -> bool {
        let next = self.bridges.partition_point(|bridge| bridge.last < node);
        self.bridges.get(next).is_some_and(|bridge| bridge.first <= node)
    }

    /// Puts the values that the solver does not give into its solution.
    ///
    /// # Errors
    /// If the solution or a node does not fit the frames, or if there are bridges on a graph that is no path.
    pub fn apply(&self, frames: &Frames, solution: &mut [f64]) -> Result<()> {
        check_length("solution", solution.len(), frames.data.len(), "nodes × d × k")?;
        if !self.bridges.is_empty() && !frames.graph.is_path() {
            return Err(invalid("bridges", "given", "left out unless the graph is a path"));
        }
        let nodes = frames.graph.node_count();
        let ends =
            self.bridges.iter().flat_map(|bridge| [[bridge.first, bridge.last], [bridge.from, bridge.to]]);
        for [first, last] in ends.chain(self.untouched.iter().copied()) {
            if first > last || last as usize >= nodes {
                return Err(invalid("a run of nodes", format_args!("{first} to {last}"), "within the graph"));
            }
        }
        self.bridges.iter().try_for_each(|bridge| bridge.build(frames, solution))?;
        let size = frames.d * frames.k;
        for &[first, last] in &self.untouched {
            let values = first as usize * size..(last as usize + 1) * size;
            solution[values.clone()].copy_from_slice(&frames.data[values]);
        }
        Ok(())
    }
}

impl Bridge {
    /// This is spherical linear interpolation. After rounding, its weights give a steady turn for rotations too.
    fn build(&self, frames: &Frames, solution: &mut [f64]) -> Result<()> {
        let size = frames.d * frames.k;
        let [first, last, from, to] = [self.first, self.last, self.from, self.to].map(|node| node as usize);
        let [start, end] = [from, to].map(|node| &solution[node * size..][..size]);
        let middle = halfway(frames, start, end)?;
        let angle = (0.5 * degrees_between(start, end, frames.k)).max(1e-6).to_radians();
        let duration = |edge: usize| match &frames.edge_weights {
            Some(weights) if weights[edge] > 0.0 => weights[edge].recip().min(1e30),
            _ => 1.0,
        };
        let whole: f64 = (from..to).map(duration).sum();
        let mut elapsed: f64 = (from..first.min(to)).map(duration).sum();
        let mut blend = Vec::with_capacity((last + 1 - first) * size);
        for node in first..=last {
            let share = if from == to { 0.0 } else { elapsed / whole };
            let (rim, share) = if share < 0.5 { (start, 2.0 * share) } else { (end, 2.0 - 2.0 * share) };
            let [outer, inner] = [1.0 - share, share].map(|share| (share * angle).sin() / angle.sin());
            blend.extend(rim.iter().zip(&middle).map(|(rim, middle)| outer * rim + inner * middle));
            elapsed += if node < to { duration(node) } else { 0.0 };
        }
        solution[first * size..(last + 1) * size].copy_from_slice(&rounded(frames, blend)?);
        Ok(())
    }
}

/// The frame halfway between two. Between opposite ones many ways are equally short, and a nudge picks one.
fn halfway(frames: &Frames, start: &[f64], end: &[f64]) -> Result<Vec<f64>> {
    let d = frames.d;
    let mut sum: Vec<f64> = start.iter().zip(end).map(|(start, end)| start + end).collect();
    if degrees_between(start, end, frames.k) > NEARLY_OPPOSITE {
        // This is a small turn about an axis that is parallel or perpendicular to no likely one.
        let turn =
            |row: usize, column: usize| (row as f64 - column as f64) * ((1 + row + column) as f64).sqrt();
        for (at, entry) in sum.iter_mut().enumerate() {
            *entry += NUDGE * (0..d).map(|row| turn(at % d, row) * start[at / d * d + row]).sum::<f64>();
        }
    }
    rounded(frames, sum)
}

fn rounded(frames: &Frames, values: Vec<f64>) -> Result<Vec<f64>> {
    let path = Graph::Path { length: values.len() / (frames.d * frames.k) };
    let problem = Problem::new(Model::StiefelTv, path, (frames.d, frames.k), 0.0, values)?;
    Ok(Set::Ball.round(&problem, &problem.data))
}

/// The holes that the spline should not fill. Nothing is smoothed across a step, so a step ends a hole as an end does.
fn bridges(problem: &Problem, directions: &[f64]) -> Vec<Bridge> {
    let nodes = problem.nodes();
    let is_joined = |edge: usize| problem.edge_weight(edge) > 0.0;
    let time_step =
        median((0..nodes - 1).filter(|&edge| is_joined(edge)).map(|edge| problem.edge_weight(edge).recip()));
    let empty: Vec<usize> = (0..nodes).filter(|&node| problem.weight(node) == 0.0).collect();
    let mut fit = None;
    let mut bridges = Vec::new();
    for hole in empty.chunk_by(|&a, &b| a + 1 == b && is_joined(a)) {
        let first = hole[0];
        let last = hole[hole.len() - 1];
        let before = first.checked_sub(1).filter(|&edge| is_joined(edge));
        let after = Some(last + 1).filter(|&node| node < nodes && is_joined(last));
        let (Some(from), Some(to)) = (before.or(after), after.or(before)) else { continue };
        let duration: f64 =
            (from.min(first)..to.max(last)).map(|edge| problem.edge_weight(edge).recip()).sum();
        let steps = duration / time_step.unwrap_or(1.0);
        let needs_bridge = if from == to {
            // A hole at an end has only one rim, so it is as hard to fill as one of twice the length.
            2.0 * steps > HARMLESS_HOLE
        } else {
            let [start, end] = [from, to].map(|node| &directions[node * problem.size()..][..problem.size()]);
            steps > LONGEST_SPLINED_HOLE
                || degrees_between(start, end, problem.k) > WIDEST_SPLINED_HOLE
                || (steps > HARMLESS_HOLE && {
                    let fit = fit.get_or_insert_with(|| linear_fit(problem, directions, problem.lambda).0);
                    strays_too_far(problem, fit, from, to)
                })
        };
        if needs_bridge {
            bridges.push(Bridge { first: first as u32, last: last as u32, from: from as u32, to: to as u32 });
        }
    }
    bridges
}

/// Whether the spline `fit` swings further out between two nodes than it does in the stretches beside them.
fn strays_too_far(problem: &Problem, fit: &[f64], from: usize, to: usize) -> bool {
    let size = problem.size();
    let length = to - from;
    let at = |node: usize| &fit[node * size..][..size];
    let stray = |start: usize, counts: &dyn Fn(usize) -> bool| {
        let off_the_chord = |node: usize| {
            let share = (node - start) as f64 / length as f64;
            let chord = at(start).iter().zip(at(start + length)).map(|(a, b)| a + share * (b - a));
            squared_distance(at(node), &chord.collect::<Vec<f64>>()).sqrt()
        };
        (start + 1..start + length).filter(|&node| counts(node)).map(off_the_chord).fold(0.0, f64::max)
    };
    let has_data = |node: usize| node < problem.nodes() && problem.weight(node) > 0.0;
    let earlier = (1..=STRETCHES_BESIDE).filter_map(|count| from.checked_sub(count * length));
    let later = (1..=STRETCHES_BESIDE).map(|count| from + count * length);
    let beside = earlier.chain(later).filter(|&start| has_data(start) && has_data(start + length));
    // A short path may have no stretch to compare with, and then nothing speaks against the spline.
    let usual = beside.map(|start| stray(start, &has_data)).reduce(f64::max);
    usual.is_some_and(|usual| {
        stray(from, &|_| true) > STRAY_MARGIN * usual + super::LEAST_JUMP * super::degree(problem)
    })
}
