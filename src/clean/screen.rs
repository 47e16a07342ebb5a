//! Tells faults on a path from motion. What holds together is motion, and what jumps out and back is a fault.
//!
//! A run of outliers begins and ends with a jump (see `moves.rs`), so leaving it out saves both jumps. A shortest path
//! through the nodes weighs that against the nodes that are lost. The jumps that remain are real steps.
//!
//! Three things hold together, and the path may not leave them out. A *stay* is a run of about ten rows or more without
//! a jump. A *swing* is a run of long moves that continue each other, however few they are. A *halt* is a shorter steady
//! run on the way to somewhere else.

use std::ops::Range;

use super::changes::{RETURN_SHARE, degrees_between};
use super::moves::Moves;
use crate::problem::Problem;

/// Leaving out this many nodes costs as much as a jump of e times the least. It was chosen on the 7-Scenes tracks.
const JUMP_COST: f64 = 16.0;
/// A stay has this many good rows, which is ten rows with one spike among them. On 21 real tracks, the only faulty
/// run of ten rows or more that held together was a half turn.
const SHORTEST_STAY: usize = 9;
/// A halt has this many rows. Fewer may agree by chance.
const SHORTEST_HALT: usize = 4;
/// The moves within a halt are under this share of those into it and out of it. A spike's two moves are about equal.
const STEADY_SHARE: f64 = 0.5;
/// No more nodes than this are left out in a row, however wild they are.
pub const LONGEST_FAULT: usize = 40;
/// In degrees. A tracker that mistakes a body's front for its back is off by 180°, give or take the body's motion.
const LEAST_HALF_TURN: f64 = 165.0;
/// A real step is this many times the least jump, which noise alone does not reach.
const CLEAR_JUMP: f64 = 1.5;
/// Unless it joins two stays, a real step also has few other jumps within this many moves.
const QUIET_RADIUS: usize = 12;
/// A swing starts and dies away with moves too short to tell from noise, so it reaches this many nodes further.
const SWING_MARGIN: usize = 1;

pub struct Screened {
    /// The nodes with data that belong to a run of outliers.
    pub dropped: Vec<usize>,
    pub steps: Vec<u32>,
    /// For each node, whether it is part of a swing.
    pub is_swinging: Vec<bool>,
    /// As [`Moves::resolution`].
    pub resolution: f64,
}

struct Swing {
    /// These are places, and both are included.
    first: usize,
    last: usize,
    touches_a_jump: bool,
}

impl Swing {
    /// A swing that is as long as a stay is motion even if it begins with a jump, as a knock does.
    fn is_long(&self) -> bool {
        self.last - self.first + 1 >= SHORTEST_STAY
    }
}

pub fn screen(problem: &Problem) -> Screened {
    let moves = Moves::new(problem);
    let count = moves.nodes.len();
    let swings = swings(&moves);
    let mut is_stay = vec![false; count];
    swings
        .iter()
        .filter(|swing| swing.is_long())
        .for_each(|swing| is_stay[swing.first..=swing.last].fill(true));
    halts(&moves).into_iter().for_each(|halt| is_stay[halt].fill(true));
    // Short faults go first, so that a spike does not cut a stay in two.
    let survivors = shortest_path(&moves, SHORTEST_STAY - 1, &is_stay);
    stays(&moves, &survivors).into_iter().flatten().for_each(|&at| is_stay[at] = true);
    let kept = shortest_path(&moves, LONGEST_FAULT, &is_stay);
    let mut is_kept = vec![false; count];
    kept.iter().for_each(|&at| is_kept[at] = true);

    let mut is_swinging = vec![false; problem.nodes()];
    // A short run of faults can look like a swing by chance, but then it has a jump beside it.
    let is_real = |swing: &&Swing| {
        swing.is_long() || !(swing.touches_a_jump || is_kept[swing.first..=swing.last].contains(&false))
    };
    for swing in swings.iter().filter(is_real) {
        for at in swing.first.saturating_sub(SWING_MARGIN)..count.min(swing.last + SWING_MARGIN + 1) {
            is_swinging[moves.nodes[at]] = is_kept[at];
        }
    }
    Screened {
        dropped: (0..count).filter(|&at| !is_kept[at]).map(|at| moves.nodes[at]).collect(),
        steps: steps(&moves, &kept, &is_stay),
        is_swinging,
        resolution: moves.resolution(),
    }
}

/// The stays among the `kept` places.
fn stays<'a>(moves: &Moves, kept: &'a [usize]) -> Vec<&'a [usize]> {
    let problem = moves.problem;
    let is_half_turn = |a: usize, b: usize| {
        let [a, b] = [a, b].map(|at| problem.datum(moves.nodes[at]));
        (problem.d, problem.k) == (3, 3) && degrees_between(a, b, problem.k) > LEAST_HALF_TURN
    };
    let mut stays = Vec::new();
    let mut start = 0;
    for run in kept.chunk_by(|&from, &to| moves.excess(from, to) <= CLEAR_JUMP) {
        let end = start + run.len();
        let is_entered_so = start == 0 || is_half_turn(kept[start - 1], kept[start]);
        let is_left_so = end == kept.len() || is_half_turn(kept[end - 1], kept[end]);
        let is_flipped = is_entered_so && is_left_so && run.len() <= LONGEST_FAULT;
        if run.len() >= SHORTEST_STAY && !is_flipped {
            stays.push(run);
        }
        start = end;
    }
    stays
}

fn swings(moves: &Moves) -> Vec<Swing> {
    let count = moves.lengths.len();
    let long: Vec<usize> = (0..count).filter(|&at| moves.is_long(at) && !moves.is_jump(at)).collect();
    // The move at a turning point is short, and does not end the swing.
    let runs = long.chunk_by(|&a, &b| a + 1 == b || (a + 2 == b && !moves.is_jump(a + 1)));
    let swing = |run: &[usize]| {
        let first = run[0];
        let last = run[run.len() - 1] + 1;
        let touches_a_jump = (first > 0 && moves.is_jump(first - 1)) || (last < count && moves.is_jump(last));
        Swing { first, last, touches_a_jump }
    };
    runs.filter(|run| run.iter().any(|&at| moves.has_momentum(at))).map(swing).collect()
}

/// The edges at which the kept nodes really jump.
fn steps(moves: &Moves, kept: &[usize], is_stay: &[bool]) -> Vec<u32> {
    let is_jump: Vec<bool> = (0..moves.lengths.len()).map(|at| moves.is_jump(at)).collect();
    let jumps = |moves: &[bool]| moves.iter().filter(|&&is_jump| is_jump).count() as f64;
    // The step itself and the step back are allowed, and twice the jumps that such a stretch has on average.
    let few = 2.0 + 2.0 * (2 * QUIET_RADIUS + 1) as f64 * jumps(&is_jump) / moves.nodes.len() as f64;
    let step = |pair: &[usize]| {
        let longest = (pair[0]..pair[1]).max_by(|&a, &b| moves.lengths[a].total_cmp(&moves.lengths[b]))?;
        let around =
            &is_jump[longest.saturating_sub(QUIET_RADIUS)..is_jump.len().min(longest + QUIET_RADIUS + 1)];
        // Across a run of faults, the way must be a jump even if it is spread evenly over the run. Such a run has a jump
        // at each end. With only one, the nodes between are ordinary, and that jump is the step.
        let faults = if jumps(&is_jump[pair[0]..pair[1]]) > 1.0 { pair[1] - pair[0] - 1 } else { 0 };
        let least = CLEAR_JUMP.max(faults as f64);
        let is_plain = || (is_stay[pair[0]] && is_stay[pair[1]]) || jumps(around) <= few;
        (moves.excess(pair[0], pair[1]) > least && !moves.is_pause(longest) && is_plain())
            .then_some(moves.nodes[longest] as u32)
    };
    kept.windows(2).filter_map(step).collect()
}

/// The steady runs, too short to be stays, that the body swings into or that lead on to somewhere new. A fault starts
/// without warning, and comes back.
fn halts(moves: &Moves) -> Vec<Range<usize>> {
    let borders: Vec<usize> =
        (0..moves.lengths.len()).filter(|&at| moves.lengths[at] > CLEAR_JUMP * moves.limits[at]).collect();
    let halt = |pair: &[usize]| {
        let [into, out] = [pair[0], pair[1]];
        let smaller_jump = moves.excess(into, into + 1).min(moves.excess(out, out + 1));
        let goes_on = moves.excess(into, out + 1) > CLEAR_JUMP.max(RETURN_SHARE * smaller_jump);
        let swings = (into > 0 && moves.has_momentum(into - 1)) || moves.has_momentum(out);
        // A small spike may have only one of its two moves as a border, and must not pass for a part of the run.
        let is_steady = || {
            (into + 1..out)
                .all(|at| moves.lengths[at] < STEADY_SHARE * moves.lengths[into].min(moves.lengths[out]))
        };
        ((SHORTEST_HALT..SHORTEST_STAY).contains(&(out - into)) && (goes_on || swings) && is_steady())
            .then_some(into + 1..out + 1)
    };
    borders.windows(2).filter_map(halt).collect()
}

/// The places to keep, in order. No more than `longest_run` are left out in a row, and none that `must_stay`.
fn shortest_path(moves: &Moves, longest_run: usize, must_stay: &[bool]) -> Vec<usize> {
    let count = moves.nodes.len();
    let longest_run = longest_run.min(count / 4);
    let may_border_a_run = |at: usize| moves.lengths[at] > 0.5 * moves.limits[at];
    // A run at either end has only one jump to show for itself, so its nodes cost twice as much.
    let longest_at_an_end = longest_run.min(LONGEST_FAULT.min(count / 4) / 2);
    let at_an_end = |dropped: &[bool], border: usize| match dropped.len() {
        0 => 0.0,
        length if length <= longest_at_an_end && may_border_a_run(border) && !dropped.contains(&true) => {
            2.0 * length as f64
        }
        _ => f64::INFINITY,
    };
    // For each place, this holds the cost of the best path that ends there, and the place before on that path.
    let mut best: Vec<(f64, Option<usize>)> = Vec::with_capacity(count);
    let mut last_stay = 0;
    for to in 0..count {
        let mut own = (at_an_end(&must_stay[..to], to.wrapping_sub(1)), None);
        let longest_way = if to > 0 && may_border_a_run(to - 1) { longest_run + 1 } else { 1 };
        let earliest = to.saturating_sub(longest_way).max(last_stay);
        for from in (earliest..to).rev().filter(|&from| from + 1 == to || may_border_a_run(from)) {
            let cost = best[from].0 + (to - from - 1) as f64;
            if cost < own.0 {
                let cost = cost + JUMP_COST * moves.excess(from, to).max(1.0).ln();
                own = if cost < own.0 { (cost, Some(from)) } else { own };
            }
        }
        best.push(own);
        last_stay = if must_stay[to] { to } else { last_stay };
    }
    let total = |&last: &usize| best[last].0 + at_an_end(&must_stay[last + 1..], last);
    let last = (0..count).rev().take(longest_run + 1).min_by(|a, b| total(a).total_cmp(&total(b)));
    let mut kept: Vec<usize> = std::iter::successors(last, |&at| best[at].1).collect();
    kept.reverse();
    kept
}
