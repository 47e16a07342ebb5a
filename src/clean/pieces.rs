//! Cuts a path where an edge has no weight, and analyses each *piece* as a log of its own. So the bodies of one file do
//! not affect each other.

use std::borrow::Cow;
use std::ops::Range;

use super::track::{self, SplineChoice};
use super::{CleanOptions, Trust, distance};
use crate::solve::Watch;
use crate::{Graph, Problem};
use base::error::Result;

/// Moves that differ by less than this may do so only by rounding.
const ROUNDING: f64 = 1e-9;

/// A run of nodes, in the direction in which it is analysed.
struct Piece {
    nodes: Range<usize>,
    is_reversed: bool,
}

/// One λ serves all the pieces, and the emphasis of each makes up for the difference from its own.
pub fn analyse(problem: &Problem, options: &CleanOptions, watch: Watch) -> Result<(Trust, SplineChoice)> {
    let count = problem.nodes();
    let mut trust = Trust { nodes: Vec::new(), steps: Vec::new() };
    let mut whole = SplineChoice::default();
    let mut lambdas = Vec::new();
    let mut start = 0;
    for last in (0..count).filter(|&node| node + 1 == count || problem.edge_weight(node) == 0.0) {
        let piece = Piece::new(problem, std::mem::replace(&mut start, last + 1)..last + 1);
        let watch = watch.stage(piece.nodes.start as f64 / count as f64, start as f64 / count as f64);
        let (own, choice) = track::analyse(&piece.problem(problem), &piece.options(options), watch)?;
        trust.nodes.extend(piece.turned(&own.nodes, 1));
        trust.steps.extend(own.steps.iter().map(|&edge| piece.outer_edge(edge)));
        whole.emphasis.extend(piece.turned(&choice.emphasis, 1));
        whole.motion_rows += choice.motion_rows;
        lambdas.resize(start, choice.lambda);
        if choice.lambda > whole.lambda {
            (whole.lambda, whole.trials) = (choice.lambda, choice.trials);
        }
    }
    for (emphasis, own) in whole.emphasis.iter_mut().zip(lambdas).filter(|&(_, own)| own > 0.0) {
        *emphasis *= whole.lambda / own;
    }
    trust.steps = base::order::best_first(trust.steps, |&edge| -f64::from(edge));
    Ok((trust.overridden(&CleanOptions { outliers: None, ..options.clone() }), whole))
}

impl Piece {
    /// Windows and ties favour one direction. So a piece is always read from the end with the shorter first move, and
    /// a log that is read backwards gets the same result.
    fn new(problem: &Problem, nodes: Range<usize>) -> Self {
        let edges = nodes.start..nodes.end - 1;
        let length = |edge: usize| distance(problem, edge, edge + 1);
        let mut differences =
            edges.clone().zip(edges.rev()).map(|(early, late)| length(early) - length(late));
        let is_reversed =
            differences.find(|difference| difference.abs() > ROUNDING).is_some_and(|first| first > 0.0);
        Self { nodes, is_reversed }
    }

    fn problem<'a>(&self, whole: &'a Problem) -> Cow<'a, Problem> {
        if self.nodes.len() == whole.nodes() && !self.is_reversed {
            return Cow::Borrowed(whole);
        }
        let Range { start, end } = self.nodes;
        Cow::Owned(Problem {
            graph: Graph::Path { length: end - start },
            data: self.turned(&whole.data[start * whole.size()..end * whole.size()], whole.size()),
            node_weights: whole.node_weights.as_ref().map(|weights| self.turned(&weights[start..end], 1)),
            edge_weights: whole.edge_weights.as_ref().map(|weights| self.turned(&weights[start..end - 1], 1)),
            are_rotations: Default::default(),
            ..*whole
        })
    }

    /// The caller's choices that lie in this piece, by its own numbers.
    fn options(&self, options: &CleanOptions) -> CleanOptions {
        let inner = |list: &Vec<u32>, count: usize| {
            let places = list.iter().filter_map(|&index| (index as usize).checked_sub(self.nodes.start));
            places.filter(|&place| place < count).map(|place| self.mirrored(place, count) as u32).collect()
        };
        CleanOptions {
            outliers: options.outliers.as_ref().map(|nodes| inner(nodes, self.nodes.len())),
            steps: options.steps.as_ref().map(|edges| inner(edges, self.nodes.len() - 1)),
            ..CleanOptions::default()
        }
    }

    fn outer_edge(&self, edge: u32) -> u32 {
        (self.nodes.start + self.mirrored(edge as usize, self.nodes.len() - 1)) as u32
    }

    fn mirrored(&self, place: usize, count: usize) -> usize {
        if self.is_reversed { count - 1 - place } else { place }
    }

    /// Runs of `size` values, from the path's direction into the piece's or back.
    fn turned(&self, values: &[f64], size: usize) -> Vec<f64> {
        if !self.is_reversed {
            return values.to_vec();
        }
        let mut turned = Vec::with_capacity(values.len());
        values.rchunks_exact(size).for_each(|run| turned.extend_from_slice(run));
        turned
    }
}
