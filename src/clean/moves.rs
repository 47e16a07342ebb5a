//! Measures the moves from each node of a path to the next, and says which of them are jumps.
//!
//! A body that turns has inertia, so a long move is continued by the move before or after it. A fault has none. So a
//! *jump* is a move that is far longer than those around it, and that no move beside it continues.

use super::running::{quantile_of_enough, running_quantile};
use super::{LEAST_JUMP, degree, distance, jump_factor};
use crate::problem::Problem;
use base::order::median;

/// Moves are compared with those this many nodes around. It is three times the longest half turn that trackers held
/// in the 7-Scenes tracks, so that no fault fills half of the window.
const WINDOW_RADIUS: usize = 60;
/// The typical move is this quantile, which is low enough to hold where a third of the nodes are outliers.
const TYPICAL_QUANTILE: f64 = 0.4;
/// In a quiet stretch, the typical move counts as at least this share of the whole path's.
const LEAST_TYPICAL_SHARE: f64 = 0.5;
/// The speed is measured over this many moves, so that noise averages out.
const SPEED_LAG: usize = 8;
/// While it is unseen, a body may go this many times as fast as it usually does.
const SPEED_MARGIN: f64 = 1.5;
/// One move continues another if the cosine between them is above this, which is about 45°.
const ALIGNED_COSINE: f64 = 0.7;
/// It must also have this share of the other's length. A sine that is sampled six times a period still has 0.5.
const CONTINUING_SHARE: f64 = 0.3;
/// A turning point lies within this many moves of its swing, and has less than this share of the swing's pace. That
/// covers a body that overshoots with a period of six to ten rows.
const TURNING_RADIUS: usize = 4;
const TURNING_SHARE: f64 = 0.5;
/// In typical time steps. Across a longer gap the way is unknown, and a smooth turn is the best guess.
const SHORTEST_PAUSE: f64 = 3.0;
/// In a pause, a body may move by this share of the least jump in each time step. Rows in short bursts tell little
/// of its speed.
const PAUSE_PACE: f64 = 0.5;
/// In typical time steps. It stands for any longer pause, and for an edge of weight 0.
const FOR_EVER: f64 = 1e6;
/// A sensor holds its value if more than this share of the rows repeat the one before.
const HELD_SHARE: f64 = 0.3;

/// The nodes with data, and the move from each to the next. Places count those nodes alone.
pub struct Moves<'a> {
    pub problem: &'a Problem,
    pub nodes: Vec<usize>,
    /// In typical time steps.
    times: Vec<f64>,
    /// How much of each time has passed in pauses.
    paused: Vec<f64>,
    pub lengths: Vec<f64>,
    /// The longest move that noise and the usual speed explain.
    pub limits: Vec<f64>,
    speeds: Vec<f64>,
    is_continued: Vec<bool>,
    /// Whether each move goes the same way as the next.
    is_aligned: Vec<bool>,
}

impl<'a> Moves<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let nodes: Vec<usize> = (0..problem.nodes()).filter(|&node| problem.weight(node) > 0.0).collect();
        let times = times_of(problem, &nodes);
        let mut paused = vec![0.0];
        for duration in times.windows(2).map(|pair| pair[1] - pair[0]) {
            paused.push(
                paused[paused.len() - 1] + if duration > SHORTEST_PAUSE { duration - 1.0 } else { 0.0 },
            );
        }
        let lengths: Vec<f64> = nodes.windows(2).map(|pair| distance(problem, pair[0], pair[1])).collect();
        let limits = limits_of(problem, &nodes, &lengths);

        let speed = |at: usize| {
            let from = at.saturating_sub(SPEED_LAG / 2);
            let to = lengths.len().min(at + SPEED_LAG / 2);
            distance(problem, nodes[from], nodes[to]) / (times[to] - times[from])
        };
        let speeds: Vec<f64> = (0..lengths.len()).map(speed).collect();
        let speeds = running_quantile(&speeds, WINDOW_RADIUS, TYPICAL_QUANTILE);

        let mut is_continued = vec![false; lengths.len()];
        let mut is_aligned = vec![false; lengths.len()];
        for at in 1..lengths.len() {
            let before = lengths[at - 1];
            let after = lengths[at];
            let across = distance(problem, nodes[at - 1], nodes[at + 1]);
            // The law of cosines gives the inner product of the two moves.
            let product = 0.5 * (across * across - before * before - after * after);
            if product > ALIGNED_COSINE * before * after {
                is_aligned[at - 1] = true;
                is_continued[at - 1] |= product > CONTINUING_SHARE * before * before;
                is_continued[at] |= product > CONTINUING_SHARE * after * after;
            }
        }
        let mut moves =
            Self { problem, nodes, times, paused, lengths, limits, speeds, is_continued, is_aligned };
        moves.excuse_turning_points();
        moves
    }

    /// Where a swing turns round, a move may have none that continues it. But it is slower than the swing beside it.
    fn excuse_turning_points(&mut self) {
        let count = self.lengths.len();
        for at in 0..count {
            if self.has_momentum(at) {
                let pace = self.lengths[at].min(self.lengths[at + 1]);
                for near in at.saturating_sub(TURNING_RADIUS)..count.min(at + 2 + TURNING_RADIUS) {
                    self.is_continued[near] |= self.lengths[near] < TURNING_SHARE * pace;
                }
            }
        }
    }

    /// The way from one place to a later one in units of the least jump, less what the usual speed and the pauses
    /// explain.
    pub fn excess(&self, from: usize, to: usize) -> f64 {
        if to == from + 1 && self.is_continued[from] {
            return 0.0;
        }
        let skipped = (self.times[to] - self.times[from] - 1.0).max(0.0);
        let explained = SPEED_MARGIN * self.speeds[from].min(self.speeds[to - 1]).max(0.0) * skipped;
        (distance(self.problem, self.nodes[from], self.nodes[to]) - explained)
            / self.limits[from].min(self.limits[to - 1])
            - PAUSE_PACE * (self.paused[to] - self.paused[from])
    }

    /// A move across a pause is long only if it would be so for each time step.
    pub fn is_long(&self, at: usize) -> bool {
        self.lengths[at] > self.limits[at] * (self.times[at + 1] - self.times[at]).max(1.0)
    }

    pub fn is_pause(&self, at: usize) -> bool {
        self.paused[at + 1] > self.paused[at]
    }

    pub fn is_jump(&self, at: usize) -> bool {
        self.excess(at, at + 1) > 1.0
    }

    /// Whether this move and the next are both long, and go the same way.
    pub fn has_momentum(&self, at: usize) -> bool {
        self.is_aligned[at] && self.is_long(at) && self.is_long(at + 1)
    }

    /// Where a sensor holds its value in many rows, this is the typical move of the others. Otherwise it is zero.
    pub fn resolution(&self) -> f64 {
        let repeats = self.lengths.iter().filter(|&&length| length == 0.0).count();
        if repeats as f64 > HELD_SHARE * self.nodes.len() as f64 {
            median(self.limits.iter().copied()).unwrap_or(0.0) / jump_factor(self.problem)
        } else {
            0.0
        }
    }
}

fn times_of(problem: &Problem, nodes: &[usize]) -> Vec<f64> {
    let duration =
        |pair: &[usize]| (pair[0]..pair[1]).map(|edge| problem.edge_weight(edge).recip()).sum::<f64>();
    let durations: Vec<f64> = nodes.windows(2).map(duration).collect();
    let unit = median(durations.iter().copied()).filter(|unit| unit.is_finite()).unwrap_or(1.0);
    let mut times = vec![0.0];
    for duration in durations {
        times.push(times[times.len() - 1] + (duration / unit).min(FOR_EVER));
    }
    times
}

fn limits_of(problem: &Problem, nodes: &[usize], lengths: &[f64]) -> Vec<f64> {
    // A row that repeats, or that a spike returns to exactly, says nothing about the noise.
    let returns =
        |at: usize| nodes.get(at + 2).is_some_and(|&after| problem.datum(nodes[at]) == problem.datum(after));
    let telling = |at: usize| {
        if lengths[at] == 0.0 || returns(at) || (at > 0 && returns(at - 1)) { f64::NAN } else { lengths[at] }
    };
    let telling: Vec<f64> = (0..lengths.len()).map(telling).collect();
    let least = quantile_of_enough(&telling, 0.5, 5.max(lengths.len() / 25))
        .map_or(0.0, |overall| LEAST_TYPICAL_SHARE * overall);
    let limit = |typical: f64| (jump_factor(problem) * typical.max(least)).max(LEAST_JUMP * degree(problem));
    running_quantile(&telling, WINDOW_RADIUS, TYPICAL_QUANTILE).into_iter().map(limit).collect()
}
