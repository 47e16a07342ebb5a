//! Lists what cleaning did to the data, and what it kept although it looks odd.

use serde::{Deserialize, Serialize};

use super::screen::LONGEST_FAULT;
use crate::frames::Frames;
use crate::solve::algorithm::squared_distance;
use base::order::median;

/// A trusted node that moved this many times as far as the median one was smoothed away like a spike. Gaussian noise
/// in one angle gets that far once in ten million rows.
const FAR_FACTOR: f64 = 8.0;
/// In degrees. It must also have moved this far, so that the list of a clean log stays empty.
const LEAST_FAR: f64 = 1.0;
/// In a field it must also have moved this many times as far as any neighbour. Where they all move, a slope was smoothed.
const ALONE_FACTOR: f64 = 2.0;
/// A run between two steps has come back if its ends are nearer than this share of the smaller step.
pub const RETURN_SHARE: f64 = 0.5;

/// What happened to a run of nodes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
pub enum ChangeKind {
    /// The data were taken for a fault, and replaced.
    Spike,
    /// The data were missing, and were filled in.
    Gap,
    /// The signal jumps from the first node to the last, and nothing was smoothed across that.
    Step,
    /// The data were kept, but may be a fault. In a log they begin and end abruptly, and in a map they are wild.
    Doubt,
}

/// One entry in the list of what [`clean`](crate::clean) did.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
pub struct Change {
    /// What happened.
    pub kind: ChangeKind,
    /// The first node, counted from 0.
    pub first: u32,
    /// The last node, which is included.
    pub last: u32,
    /// For a spike this is the largest change of a node, and otherwise the largest jump into, out of or across the run.
    pub degrees: f64,
}

/// The angle between two frames with k columns. It is exact for directions and for rotations in three dimensions.
pub fn degrees_between(a: &[f64], b: &[f64], k: usize) -> f64 {
    2.0 * (squared_distance(a, b) / (4 * k.min(2)) as f64).sqrt().min(1.0).asin().to_degrees()
}

/// The degrees by which a trusted node must have moved to be listed as a spike, given how far all have moved.
pub fn far(moved: impl Iterator<Item = f64>) -> f64 {
    (FAR_FACTOR * median(moved).unwrap_or(0.0)).max(LEAST_FAR)
}

/// Whether a node has the very datum of the one before or after it. A logger that is faster than its sensor repeats
/// values, and the corners of those stairs are no spikes.
pub fn is_repeated(data: &[f64], size: usize, node: usize) -> bool {
    let datum = |node: usize| data.get(node * size..(node + 1) * size);
    datum(node) == datum(node + 1) || (node > 0 && datum(node) == datum(node - 1))
}

/// The first and last of each run of consecutive nodes.
pub fn runs(nodes: impl IntoIterator<Item = u32>) -> Vec<[u32; 2]> {
    let mut runs: Vec<[u32; 2]> = Vec::new();
    for node in nodes {
        match runs.last_mut() {
            Some([_, last]) if *last + 1 == node => *last = node,
            _ => runs.push([node, node]),
        }
    }
    runs
}

/// One change for each run of `nodes`, with the largest of their `degrees`.
pub fn of_runs(
    kind: ChangeKind,
    nodes: impl IntoIterator<Item = u32>,
    degrees: impl Fn(usize) -> f64,
) -> Vec<Change> {
    let change = |[first, last]: [u32; 2]| {
        let degrees = (first as usize..=last as usize).map(&degrees).fold(0.0, f64::max);
        Change { kind, first, last, degrees }
    };
    runs(nodes).into_iter().map(change).collect()
}

/// The data and the solution, side by side.
pub struct Comparison<'a> {
    frames: &'a Frames,
    solution: &'a [f64],
    /// The degrees by which each node moved, or NaN where it had no datum.
    pub moved: Vec<f64>,
}

impl<'a> Comparison<'a> {
    pub fn new(frames: &'a Frames, solution: &'a [f64]) -> Self {
        let size = frames.d * frames.k;
        let pairs = frames.data.chunks_exact(size).zip(solution.chunks_exact(size)).enumerate();
        let moved = |(node, (datum, result)): (usize, (&[f64], &[f64]))| {
            if !frames.has_datum(node) {
                return f64::NAN;
            }
            // Data may have any length, as a magnetometer's have, and only their direction is compared.
            let length = |frame: &[f64]| frame.iter().map(|entry| entry * entry).sum::<f64>().sqrt();
            let scale = length(result) / length(datum);
            let squares: f64 = datum.iter().zip(result).map(|(y, x)| (scale * y - x).powi(2)).sum();
            degrees_between(&[squares.sqrt()], &[0.0], frames.k)
        };
        Self { frames, solution, moved: pairs.map(moved).collect() }
    }

    /// They are in the order of their first nodes.
    pub fn changes(&self, outliers: Option<&[u32]>, steps: &[u32]) -> Vec<Change> {
        let mut far = self.far_by_body();
        if !self.frames.graph.is_path() {
            self.frames.graph.for_each_edge(|_, tail, head| {
                for (node, neighbour) in [(tail, head), (head, tail)] {
                    far[node] = far[node].max(ALONE_FACTOR * self.moved[neighbour]);
                }
            });
        }
        let is_spike = |&node: &u32| {
            let moved = self.moved[node as usize];
            let is_far = moved > far[node as usize]
                && !is_repeated(&self.frames.data, self.frames.d * self.frames.k, node as usize);
            outliers.is_some_and(|outliers| is_far || (moved > 0.0 && outliers.binary_search(&node).is_ok()))
        };
        let nodes = 0..self.moved.len() as u32;
        let mut changes = of_runs(ChangeKind::Spike, nodes.clone().filter(is_spike), |node| self.moved[node]);

        let unmeasured = self.frames.unmeasured_nodes();
        let is_filled = |&node: &u32| {
            self.moved[node as usize].is_nan()
                && !self.is_untouched(node as usize)
                && unmeasured.binary_search(&node).is_err()
        };
        changes.extend(runs(nodes.filter(is_filled)).into_iter().map(|[first, last]| {
            let is_inside =
                self.frames.graph.is_path() && first > 0 && (last as usize + 1) < self.moved.len();
            let degrees = if is_inside { self.apart(first - 1, last + 1) } else { 0.0 };
            Change { kind: ChangeKind::Gap, first, last, degrees }
        }));

        let mut jumps = Vec::new();
        self.frames.graph.for_each_edge(|edge, tail, head| {
            if steps.binary_search(&(edge as u32)).is_ok() {
                let [first, last] = [tail.min(head) as u32, tail.max(head) as u32];
                jumps.push(Change { kind: ChangeKind::Step, first, last, degrees: self.apart(first, last) });
            }
        });
        if self.frames.graph.is_path() {
            changes.extend(self.doubts(&jumps));
        }
        changes.extend(jumps);
        base::order::best_first(changes, |change| -f64::from(change.first))
    }

    /// Each node's [`far`]. The bodies of one log may differ in their noise, so each has its own.
    fn far_by_body(&self) -> Vec<f64> {
        let weights =
            self.frames.edge_weights.as_deref().filter(|_| self.frames.graph.is_path()).unwrap_or_default();
        let ends = (1..).zip(weights).filter(|&(_, &weight)| weight == 0.0).map(|(end, _)| end);
        let mut limits = Vec::new();
        for end in ends.chain([self.moved.len()]) {
            limits.resize(end, far(self.moved[limits.len()..end].iter().copied()));
        }
        limits
    }

    /// A run between two steps is in doubt if it comes back to where it left, or is as short as a fault may be.
    fn doubts(&self, steps: &[Change]) -> Vec<Change> {
        let mut doubts = Vec::new();
        let mut rest = steps;
        while let [into, out, ..] = rest {
            let returns = self.apart(into.first, out.last) < RETURN_SHARE * into.degrees.min(out.degrees);
            let is_short = ((out.first - into.first) as usize) <= LONGEST_FAULT;
            let is_abrupt = self.moved[into.last as usize].max(0.0) < RETURN_SHARE * into.degrees;
            if (returns || is_short) && is_abrupt {
                let degrees = into.degrees.max(out.degrees);
                doubts.push(Change { kind: ChangeKind::Doubt, first: into.last, last: out.first, degrees });
            }
            // The run after one that came back is the usual course, and no doubt.
            rest = &rest[if returns { 2 } else { 1 }..];
        }
        doubts
    }

    /// Whether a node's result is its datum, bit for bit.
    fn is_untouched(&self, node: usize) -> bool {
        let size = self.frames.d * self.frames.k;
        self.solution[node * size..][..size] == self.frames.data[node * size..][..size]
    }

    fn apart(&self, a: u32, b: u32) -> f64 {
        let size = self.frames.d * self.frames.k;
        let [a, b] = [a, b].map(|node| &self.solution[node as usize * size..][..size]);
        degrees_between(a, b, self.frames.k)
    }
}
