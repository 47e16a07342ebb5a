//! The certificate of lifted frames. `docs/mathematics.md` derives it.

use super::frames::Frames;
use crate::linalg::matrix::Mat;
use crate::linalg::spectral::{aligned, nuclear_norm};
use crate::linalg::storage::Side;
use crate::linalg::svd::Svd;
use crate::penalty::Penalty;
use crate::problem::Problem;
use crate::set::shape::{Shape, with_fixed};
use crate::solve::certificate::Certificate;

pub struct Bound {
    rounded: Vec<f64>,
    /// The multipliers of the ball constraints, as of the last certificate.
    pub excess: Vec<f64>,
}

impl Bound {
    pub fn new(problem: &Problem) -> Self {
        Self { rounded: vec![0.0; problem.data.len()], excess: vec![0.0; problem.data.len()] }
    }

    pub fn certify(&mut self, shape: Shape, problem: &Problem, frames: &Frames) -> Certificate {
        shape.round_all(&frames.x, &mut self.rounded);
        let mut proof = Certificate {
            objective: Penalty::SquaredDifferences.objective(problem, &self.rounded),
            ..Certificate::default()
        };
        with_fixed!(shape, |shape| {
            (0..problem.nodes())
                .for_each(|node| shape.put(&mut self.excess, node, &shape.pull(problem, node)));
            problem.graph.for_each_edge(|edge, tail, head| {
                if tail != head {
                    proof.gap += self.certify_edge(shape, frames, problem.coupling(edge), [tail, head]);
                }
            });
            for node in 0..problem.nodes() {
                let excess = shape.get(&self.excess, node);
                let most = nuclear_norm(excess.clone());
                proof.gap += most - excess.dot(&shape.get(&self.rounded, node));
                proof.node_gap += most - excess.dot(&shape.get(&frames.x, node));
            }
        });
        proof
    }

    /// Adds an edge's duals to the excess of its ends, and gives its share of the gap.
    fn certify_edge<D: Side, K: Side>(
        &mut self,
        shape: Shape<D, K>,
        frames: &Frames,
        coupling: f64,
        ends: [usize; 2],
    ) -> f64 {
        let [root, inverse_root] = roots_of_ratio(shape.square(), frames, ends);
        let mismatch = |field: &[f64]| {
            shape.get(field, ends[0]).times(&root) - shape.get(field, ends[1]).times(&inverse_root)
        };
        let relaxed = mismatch(&frames.x);
        let rounded = mismatch(&self.rounded);
        for (node, factor, sign) in [(ends[0], &root, -coupling), (ends[1], &inverse_root, coupling)] {
            let excess = shape.get(&self.excess, node) + relaxed.times_transpose(factor) * sign;
            shape.put(&mut self.excess, node, &excess);
        }
        0.5 * coupling * (rounded - relaxed).norm_squared()
    }
}

/// The same bound as a dual point of the paper's relaxation. An edge's factor is `(λc/2)^½ · [−R; B^½; −B^−½]`, where R
/// is the iterate's mismatch `XₙB^½ − XₘB^−½`.
pub fn dual(shape: Shape, problem: &Problem, frames: &Frames) -> Vec<f64> {
    let mut factors = Vec::new();
    problem.graph.for_each_edge(|edge, tail, head| {
        let [root, inverse_root] = roots_of_ratio(shape.square(), frames, [tail, head]);
        let mismatch =
            shape.get(&frames.x, tail).times(&root) - shape.get(&frames.x, head).times(&inverse_root);
        let scale = if tail == head { 0.0 } else { (0.5 * problem.coupling(edge)).sqrt() };
        for column in 0..problem.k {
            for (part, factor) in [(&mismatch, -scale), (&root, scale), (&inverse_root, -scale)] {
                let rows = part.as_slice().len() / problem.k;
                factors.extend(part.as_slice()[column * rows..][..rows].iter().map(|entry| factor * entry));
            }
        }
    });
    factors
}

/// `B^½` and `B^−½` for the ratio B that solves `Tₙ B = O Tₘ`. Any positive definite B gives a valid bound.
fn roots_of_ratio<K: Side>(square: Shape<K, K>, frames: &Frames, ends: [usize; 2]) -> [Mat<K, K>; 2] {
    let [tail_slack, head_slack] = ends.map(|node| square.get(&frames.slacks, node));
    let inverse = Svd::new(tail_slack.clone()).of_modulus(|value| 1.0 / value.max(1e-100));
    let ratio = Svd::new(inverse.times(&aligned(&head_slack, &tail_slack)));
    let root = |value: f64| value.clamp(1e-6, 1e6).sqrt();
    [ratio.of_modulus(root), ratio.of_modulus(|value| root(value).recip())]
}
