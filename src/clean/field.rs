//! Decides which nodes of any graph to trust. Jumps cut it into regions, and a small one beside a large one is a
//! clump of outliers. Jumps between large regions are real steps.

use super::{CleanOptions, LEAST_JUMP, Trust, degree, distance, jump_factor};
use crate::problem::Problem;
use crate::problem::graph::{Adjacency, Link};
use crate::set::Set;
use crate::solve::algorithm::squared_distance;
use base::order::{median, quantile};

/// A region of more nodes than this is taken for real. A clump of 3 by 4 nodes is still a fault.
const LARGEST_CLUMP: usize = 12;
/// The typical edge is this quantile, which is low enough to hold where a third of the nodes are outliers.
const TYPICAL_QUANTILE: f64 = 0.4;
/// Two moves continue each other if they differ by less than this share of the longer. Beside a vortex, each move is
/// about half as long as the one before it.
const LARGEST_CHANGE_OF_MOVE: f64 = 0.6;
/// Noise is about equally rough everywhere, so a place that is this many times as rough as the typical one has real detail.
/// A spike that is too small to be a jump makes its neighbours about three times as rough.
const DETAIL_FACTOR: f64 = 4.0;
/// This holds a node to a thousandth of the move that it would make. More would only slow the solver.
const MOST_EMPHASIS: f64 = 1e3;

pub fn analyse(problem: &Problem, options: &CleanOptions) -> Trust {
    let nodes = problem.nodes();
    let adjacency = Adjacency::new(&problem.graph);
    let mut lengths = vec![f64::NAN; problem.graph.edge_count()];
    problem.graph.for_each_edge(|edge, tail, head| {
        if tail != head
            && problem.weight(tail) > 0.0
            && problem.weight(head) > 0.0
            && problem.edge_weight(edge) > 0.0
        {
            lengths[edge] = distance(problem, tail, head);
        }
    });
    // Where the field turns fast, long edges are usual. A node's own edges would let an outlier excuse itself.
    let around = |share: f64, values: &dyn Fn(Link) -> f64| -> Vec<f64> {
        let typical = |node: usize| quantile(adjacency.links(node).iter().map(|&link| values(link)), share);
        (0..nodes).map(|node| typical(node).unwrap_or(f64::NAN)).collect()
    };
    let own = around(0.5, &|link| lengths[link.edge()]);
    let local = around(TYPICAL_QUANTILE, &|link| own[link.node()]);
    let overall = quantile(lengths.iter().copied(), TYPICAL_QUANTILE).unwrap_or(0.0);
    // A field may turn fast along one direction and not at all along another, so length alone makes no jump.
    let is_continued = |from: usize, node: usize| {
        let mut onwards = adjacency.links(node).iter().filter(|link| !lengths[link.edge()].is_nan());
        onwards.any(|link| continues(problem, [from, node, link.node()]))
    };
    let is_jump = |edge: usize, tail: usize, head: usize| {
        let usual = jump_factor(problem) * local[tail].min(local[head]).max(overall);
        lengths[edge] > usual.max(LEAST_JUMP * degree(problem))
            && !is_continued(tail, head)
            && !is_continued(head, tail)
    };

    let mut regions = vec![usize::MAX; nodes];
    let mut sizes = Vec::new();
    for start in 0..nodes {
        let mut open = vec![start];
        let mut size = 0;
        while let Some(node) = open.pop() {
            if regions[node] == usize::MAX {
                regions[node] = sizes.len();
                size += 1;
                let joins =
                    |link: &&Link| !lengths[link.edge()].is_nan() && !is_jump(link.edge(), node, link.node());
                open.extend(adjacency.links(node).iter().filter(joins).map(|link| link.node()));
            }
        }
        sizes.extend((size > 0).then_some(size));
    }
    let is_small = |node: usize| sizes[regions[node]] <= LARGEST_CLUMP.min(nodes / 10).max(1);
    let mut is_clump = vec![false; sizes.len()];
    let mut steps = Vec::new();
    problem.graph.for_each_edge(|edge, tail, head| match (is_small(tail), is_small(head)) {
        _ if regions[tail] == regions[head] || !is_jump(edge, tail, head) => {}
        (false, false) => steps.push(edge as u32),
        (true, false) => is_clump[regions[tail]] = true,
        (false, true) => is_clump[regions[head]] = true,
        (true, true) => {}
    });
    Trust { nodes: regions.iter().map(|&region| f64::from(!is_clump[region])).collect(), steps }
        .overridden(options)
}

/// A factor on each node's weight, which keeps real detail from being smoothed away. One λ serves the whole field, and
/// is too large for such places as the core of a vortex.
pub fn emphasis(trusted: &Problem) -> Vec<f64> {
    let adjacency = Adjacency::new(&trusted.graph);
    let neighbours = |node: usize| {
        let is_trusted =
            |link: &&Link| trusted.edge_weight(link.edge()) > 0.0 && trusted.weight(link.node()) > 0.0;
        adjacency.links(node).iter().filter(is_trusted).map(|link| link.node())
    };
    let size = trusted.size();
    let mut sums = vec![0.0; trusted.data.len()];
    for (node, sum) in sums.chunks_exact_mut(size).enumerate() {
        for neighbour in neighbours(node) {
            sum.iter_mut().zip(trusted.datum(neighbour)).for_each(|(sum, entry)| *sum += entry);
        }
    }
    let predicted = Set::Ball.round(trusted, &sums);
    let roughness_at = |(node, predicted): (usize, &[f64])| {
        let is_known = trusted.weight(node) > 0.0 && neighbours(node).next().is_some();
        if is_known { squared_distance(predicted, trusted.datum(node)).sqrt() } else { f64::NAN }
    };
    let roughness: Vec<f64> = predicted.chunks_exact(size).enumerate().map(roughness_at).collect();
    let noise = DETAIL_FACTOR * median(roughness.iter().copied()).unwrap_or(0.0).max(f64::EPSILON);
    // As for jumps, a node's own roughness would let an outlier excuse itself.
    let around = |node: usize| median(neighbours(node).map(|other| roughness[other])).unwrap_or(0.0);
    (0..trusted.nodes()).map(|node| (around(node) / noise).powi(2).clamp(1.0, MOST_EMPHASIS)).collect()
}

/// Whether the move from the second node to the third is much like that from the first to the second.
fn continues(problem: &Problem, [first, second, third]: [usize; 3]) -> bool {
    let entries = problem.datum(first).iter().zip(problem.datum(second)).zip(problem.datum(third));
    let change: f64 = entries.map(|((a, b), c)| (a - 2.0 * b + c).powi(2)).sum();
    let longer = distance(problem, first, second).max(distance(problem, second, third));
    change.sqrt() < LARGEST_CHANGE_OF_MOVE * longer
}
