//! A graph's edges in the order in which a step meets them.

use std::ops::Range;

use super::pairs::BLOCK;
use crate::problem::Problem;

/// Edges that lie side by side: each one's ends are the next nodes after the last one's.
pub struct Span {
    /// Their places in [`Edges::order`].
    pub edges: Range<usize>,
    pub tail: usize,
    pub head: usize,
}

pub struct Edges {
    /// The graph's own numbers.
    pub order: Vec<u32>,
    pub mean_weight: f64,
    /// cₑ over its mean, in that order. It is empty if the edges have no weights.
    weights: Vec<f64>,
    pub spans: Vec<Span>,
    /// For each block of nodes, the spans whose later ends are in it.
    pub blocks: Vec<Range<usize>>,
}

impl Edges {
    pub fn new(problem: &Problem) -> Self {
        let mut sorted = Vec::with_capacity(problem.graph.edge_count());
        problem.graph.for_each_edge(|edge, tail, head| {
            sorted.push([tail.max(head) / BLOCK, head.wrapping_sub(tail), tail, edge].map(|key| key as u32));
        });
        sorted.sort_unstable();
        let mut spans = Vec::new();
        let mut blocks = vec![0..0; problem.nodes().div_ceil(BLOCK)];
        let mut start = 0;
        for span in sorted.chunk_by(|a, b| a[..2] == b[..2] && a[2] + 1 == b[2]) {
            let [block, reach, tail, _] = span[0];
            let block = &mut blocks[block as usize];
            *block = spans.len() - block.len()..spans.len() + 1;
            let (tail, head) = (tail as usize, tail.wrapping_add(reach) as usize);
            spans.push(Span { edges: start..start + span.len(), tail, head });
            start += span.len();
        }
        let order: Vec<u32> = sorted.iter().map(|&[.., edge]| edge).collect();
        let total: f64 = (0..order.len()).map(|edge| problem.edge_weight(edge)).sum();
        let mean_weight = if total > 0.0 { total / order.len() as f64 } else { 1.0 };
        let mut edges = Self { order, mean_weight, weights: Vec::new(), spans, blocks };
        if problem.has_edge_weights() {
            edges.weights = edges.order.iter().map(|&edge| edges.relative_weight(problem, edge)).collect();
        }
        edges
    }

    /// Of an edge that is given by the graph's own number.
    pub fn relative_weight(&self, problem: &Problem, edge: u32) -> f64 {
        problem.edge_weight(edge as usize) / self.mean_weight
    }

    /// The relative weights of a span's edges.
    #[inline(always)]
    pub fn weights(&self, span: &Span) -> &[f64] {
        self.weights.get(span.edges.clone()).unwrap_or(&[1.0; BLOCK][..span.edges.len()])
    }

    /// Each node's sum of those.
    pub fn degrees(&self, nodes: usize) -> Vec<f64> {
        let mut degrees = vec![0.0; nodes];
        for span in &self.spans {
            for (along, weight) in self.weights(span).iter().enumerate() {
                degrees[span.tail + along] += weight;
                degrees[span.head + along] += weight;
            }
        }
        degrees
    }
}
