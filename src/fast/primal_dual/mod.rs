//! The fast method for either TV on a graph that is no line: Chambolle and Pock's primal-dual iteration,
//! over-relaxed, with a step for each node by its number of edges ν.
//!
//! ```text
//! U ← projection of Ū + (wY − DᵀP̄)/ρν onto the ball
//! P ← projection of P̄ + (ρ/2)·D(2U − Ū) onto ‖Pₑ‖ ≤ λcₑ, in the dual norm
//! (Ū, P̄) ← (Ū, P̄) + α((U, P) − (Ū, P̄))
//! ```
//!
//! A step is one pass over the nodes and one over the edges. Each node's entries lie together, and fill vector lanes.

use wide::f64x2;

use super::balance::Balance;
use crate::algorithm::{Algorithm, root_mean_square};
use crate::certificate::Certificate;
use crate::linalg::larger;
use crate::linalg::matrix::{Mat, dot};
use crate::linalg::storage::Side;
use crate::penalty::tv::{Norm, TvCertifier};
use crate::problem::Problem;
use crate::prox::ball::clip_to_ball;
use crate::report::Iterates;
use crate::set::Set;
use crate::set::shape::{Shape, with_fixed};

const OVER_RELAXATION: f64 = 1.8;
/// The run is shortest where the edges' gap is about this many times the nodes': if it is tight, and if not.
const EDGE_TO_NODE_GAP: [f64; 2] = [25.0, 0.8];
const LEAST_RHO_A_COUPLING: f64 = 20.0;

/// One entry of the list for every two of a node or an edge, with a zero to fill up.
type Pairs = Vec<f64x2>;

pub struct PrimalDual {
    norm: Norm,
    rho: f64,
    pull: f64,
    balance: Balance,
    ends: Vec<[u32; 2]>,
    /// 1/ν.
    shares: Vec<f64>,
    pulls: Pairs,
    u: Pairs,
    relaxed_u: Pairs,
    /// 2U − Ū.
    ahead: Pairs,
    /// P̄, and wY − DᵀP̄.
    flows: Pairs,
    excess: Pairs,
    /// U and P̄ as planes, for the certifier.
    planes: [Vec<f64>; 2],
    certifier: TvCertifier,
}

impl PrimalDual {
    pub fn new(problem: &Problem, norm: Norm, pull: f64, rho: f64) -> Self {
        let (size, edges) = (problem.size(), problem.graph.edge_count());
        let mut ends = Vec::with_capacity(edges);
        problem.graph.for_each_edge(|_, tail, head| ends.push([tail as u32, head as u32]));
        let scaled = |factor: &dyn Fn(usize) -> f64| {
            let mut pairs = Pairs::with_capacity(problem.nodes() * size.div_ceil(2));
            for (datum, factor) in (0..problem.nodes()).map(|node| (problem.datum(node), factor(node))) {
                pairs.extend((0..size.div_ceil(2)).map(|at| pair(datum, at) * factor));
            }
            pairs
        };
        let pulls = scaled(&|node| problem.weight(node));
        // Data of any size start on about the scale of a frame.
        let length =
            |node: usize| (dot(problem.datum(node), problem.datum(node)) / problem.k as f64 + 1e-200).sqrt();
        let zeros = vec![f64x2::ZERO; pulls.len()];
        Self {
            norm,
            rho,
            pull,
            balance: Balance::FRESH,
            ends,
            shares: problem.graph.degrees().into_iter().map(|degree| degree.max(1e-3).recip()).collect(),
            relaxed_u: scaled(&|node| f64::from(problem.weight(node) > 0.0) / length(node)),
            excess: pulls.clone(),
            pulls,
            ahead: zeros.clone(),
            u: zeros,
            flows: vec![f64x2::ZERO; edges * size.div_ceil(2)],
            planes: [vec![0.0; problem.data.len()], vec![0.0; edges * size]],
            certifier: TvCertifier::new(problem, Set::Ball, norm),
        }
    }

    #[inline(never)]
    fn move_nodes<D: Side, K: Side>(&mut self, shape: Shape<D, K>) {
        let (count, step) = (shape.size().div_ceil(2), 1.0 / self.rho);
        let inputs =
            self.pulls.chunks_exact(count).zip(self.excess.chunks_exact_mut(count)).zip(&self.shares);
        let outputs = self.u.chunks_exact_mut(count).zip(self.ahead.chunks_exact_mut(count));
        for ((((pulls, excess), share), (u, ahead)), relaxed) in
            inputs.zip(outputs).zip(self.relaxed_u.chunks_exact_mut(count))
        {
            let mut squares = f64x2::ZERO;
            for at in 0..count {
                u[at] = relaxed[at] + excess[at] * (step * share);
                squares += u[at] * u[at];
            }
            if shape.k.value() == 1 {
                let factor = 1.0 / larger(squares.reduce_add(), 1.0).sqrt();
                (0..count).for_each(|at| u[at] *= factor);
            } else {
                let projected =
                    clip_to_ball(Mat::from_fn(shape.d, shape.k, |i, j| entry(u, j * shape.d.value() + i)));
                (0..count).for_each(|at| u[at] = pair(projected.as_slice(), at));
            }
            for at in 0..count {
                let change = u[at] - relaxed[at];
                (ahead[at], excess[at]) = (u[at] + change, pulls[at]);
                relaxed[at] += change * OVER_RELAXATION;
            }
        }
    }

    #[inline(never)]
    fn move_flows<D: Side, K: Side>(&mut self, problem: &Problem, shape: Shape<D, K>) {
        let (count, step, norm) = (shape.size().div_ceil(2), 0.5 * self.rho, self.norm);
        let (ahead, excess) = (&self.ahead[..], &mut self.excess[..]);
        let edges = self.ends.iter().zip(self.flows.chunks_exact_mut(count));
        let mut update = |ends: &[u32; 2], flows: &mut [f64x2], cap: f64| {
            let (tail, head) = (ends[0] as usize * count, ends[1] as usize * count);
            let (from, to) = (&ahead[tail..tail + count], &ahead[head..head + count]);
            let free = |flows: &[f64x2], at: usize| flows[at] + (from[at] - to[at]) * step;
            if norm == Norm::Entrywise {
                let (least, most) = (f64x2::splat(-cap), f64x2::splat(cap));
                (0..count).for_each(|at| {
                    flows[at] +=
                        (free(flows, at).fast_min(most).fast_max(least) - flows[at]) * OVER_RELAXATION
                });
            } else {
                let squares =
                    (0..count).fold(f64x2::splat(1e-300), |sum, at| sum + free(flows, at) * free(flows, at));
                let factor = cap / larger(squares.reduce_add().sqrt(), cap);
                (0..count)
                    .for_each(|at| flows[at] += (free(flows, at) * factor - flows[at]) * OVER_RELAXATION);
            }
            excess[tail..tail + count].iter_mut().zip(&*flows).for_each(|(excess, flow)| *excess -= *flow);
            excess[head..head + count].iter_mut().zip(&*flows).for_each(|(excess, flow)| *excess += *flow);
        };
        for (edge, (ends, flows)) in edges.enumerate() {
            update(ends, flows, problem.coupling(edge));
        }
    }
}

#[inline(always)]
fn pair(entries: &[f64], at: usize) -> f64x2 {
    f64x2::from_array([entries[2 * at], entries.get(2 * at + 1).copied().unwrap_or(0.0)])
}

#[inline(always)]
fn entry(pairs: &[f64x2], at: usize) -> f64 {
    pairs[at / 2].to_array()[at % 2]
}

/// Laid out like the data.
fn unpaired(problem: &Problem, pairs: &[f64x2]) -> Vec<f64> {
    let nodes = pairs.chunks_exact(problem.size().div_ceil(2));
    nodes.flat_map(|pairs| (0..problem.size()).map(|at| entry(pairs, at))).collect()
}

impl Algorithm for PrimalDual {
    fn step(&mut self, problem: &Problem) {
        with_fixed!(Shape::new(problem), |shape| {
            self.move_nodes(shape);
            self.move_flows(problem, shape);
        });
    }

    /// A certificate costs about ten steps, so they thin out as a run goes on.
    fn is_worth_certifying(&self, iterations: usize) -> bool {
        let spacing = match iterations {
            ..40 => 10,
            40..160 => 20,
            _ => 40,
        };
        iterations.is_multiple_of(spacing)
    }

    fn certify(&mut self, problem: &Problem) -> Certificate {
        let count = problem.size().div_ceil(2);
        for (planes, pairs) in self.planes.iter_mut().zip([&self.u, &self.flows]) {
            for (at, plane) in planes.chunks_exact_mut((pairs.len() / count).max(1)).enumerate() {
                plane
                    .iter_mut()
                    .zip(pairs.chunks_exact(count))
                    .for_each(|(value, own)| *value = entry(own, at));
            }
        }
        self.certifier.certify(problem, &self.planes[0], &self.planes[1])
    }

    fn adapt(&mut self, problem: &Problem, certificate: &Certificate) {
        // At a missing node the gap is the flows' fault, and they move too slowly under a ρ far below λ.
        // Under a huge λ the edges' gap is huge too, but no plateau needs a ρ beyond its size.
        let least = (LEAST_RHO_A_COUPLING * problem.mean_coupling()).min(self.pull);
        let most = self.pull * (100 + problem.nodes()) as f64;
        let aim = EDGE_TO_NODE_GAP[usize::from(certificate.gap > 1.5 * certificate.relaxed_gap())];
        self.rho = self.balance.next(self.rho, certificate, aim, problem.data.len()).clamp(least, most);
    }

    fn relaxed(&self, problem: &Problem) -> Vec<f64> {
        unpaired(problem, &self.u)
    }

    fn iterates(&self, problem: &Problem) -> Iterates {
        let share = |at: usize| self.shares[at / problem.size().div_ceil(2)] / self.rho;
        let ascent: Pairs = (0..self.u.len()).map(|at| self.u[at] + self.excess[at] * share(at)).collect();
        Iterates::of_projection(unpaired(problem, &ascent), self.relaxed(problem))
    }

    fn residuals(&self, problem: &Problem) -> [f64; 2] {
        let squares =
            self.ahead.iter().zip(&self.u).map(|(&ahead, &u)| ((ahead - u) * (ahead - u)).reduce_add());
        let moved = root_mean_square(squares.sum(), problem.data.len());
        [moved, self.rho * moved]
    }

    fn rho(&self) -> f64 {
        self.rho
    }

    fn set_rho(&mut self, rho: f64) {
        self.rho = rho;
    }

    fn follow_lambda(&mut self, _: &Problem) {
        self.balance.loosen();
    }
}
