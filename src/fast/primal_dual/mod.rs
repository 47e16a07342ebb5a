//! The fast method for either TV on a graph that is no line: Chambolle and Pock's primal-dual iteration,
//! over-relaxed, with a step for each edge by its weight c̃ₑ over the mean, and for each node by the sum ν of those.
//!
//! ```text
//! U ← projection of Ū + (wY − DᵀP̄)/ρν onto the ball
//! P ← projection of P̄ + (ρc̃ₑ/2)·D(2U − Ū) onto ‖Pₑ‖ ≤ λcₑ, in the dual norm
//! (Ū, P̄) ← (Ū, P̄) + α((U, P) − (Ū, P̄))
//! ```
//!
//! A step is one pass through memory: an edge moves as soon as both its ends have, while they are still in the cache.

mod edges;
mod pairs;

use std::cell::Cell;
use std::ops::Range;

use wide::f64x2;

use self::edges::Edges;
use self::pairs::{BLOCK, Factors, Pairs, entry, pair, project, shrink_to, unpaired};
use super::ChainAdmm;
use super::balance::{Balance, least_rho};
use crate::linalg::matrix::dot;
use crate::linalg::storage::Side;
use crate::penalty::tv::{Norm, TvCertifier};
use crate::problem::Problem;
use crate::problem::chains::Chains;
use crate::problem::planes::plane_mut;
use crate::set::Set;
use crate::set::shape::{Shape, with_fixed};
use crate::solve::algorithm::{Algorithm, root_mean_square};
use crate::solve::certificate::Certificate;
use crate::solve::report::Iterates;

const OVER_RELAXATION: f64 = 1.8;
/// The run is shortest where the edges' gap is about this many times the nodes': if it is tight, and if not.
const EDGE_TO_NODE_GAP: [f64; 2] = [25.0, 0.8];
/// A node inside the ball drifts at a speed of 1/ρ, and meanwhile holds the gap of its edges open, which would ask for
/// ever more ρ. So where the relaxation is not tight, ρ stays below this many times the pull or the coupling. From 20
/// to 30 serve alike on the vortices of `npm run bench -- directions`.
const MOST_LOOSE_RHO: f64 = 20.0;
/// Plateaus are wide if, after this many steps, less than this share of the flows are at their caps.
const FIRST_JUMPS: usize = 40;
const FEW_JUMPS: f64 = 0.01;

#[derive(Clone, Copy, PartialEq)]
enum Plateaus {
    Narrow,
    Wide,
}

pub struct PrimalDual {
    norm: Norm,
    rho: f64,
    first_rho: f64,
    pull: f64,
    balance: Balance,
    edges: Edges,
    /// 1/ν.
    shares: Vec<f64>,
    pulls: Pairs,
    u: Pairs,
    relaxed_u: Pairs,
    /// 2U − Ū.
    ahead: Pairs,
    /// P̄ₑ/c̃ₑ, which has the same cap on every edge, in the order of `edges`, and wY − DᵀP̄.
    flows: Pairs,
    excess: Pairs,
    factors: Factors,
    /// What each vector of a block or a span is multiplied by, to bring it into its ball.
    shrinking: [f64; BLOCK],
    /// Since λ last changed.
    steps: usize,
    /// The plateaus are judged once for each λ, at the first certificate after `FIRST_JUMPS` steps.
    plateaus: Option<Plateaus>,
    /// U and P̄ as planes, for the certifier.
    planes: [Vec<f64>; 2],
    certifier: TvCertifier,
}

impl PrimalDual {
    pub fn new(problem: &Problem, norm: Norm, pull: f64, rho: f64) -> Self {
        let size = problem.size();
        let edges = problem.graph.edge_count();
        let scaled = |factor: &dyn Fn(usize) -> f64| {
            let mut pairs = Pairs::with_capacity(problem.nodes() * size.div_ceil(2));
            for (datum, factor) in (0..problem.nodes()).map(|node| (problem.datum(node), factor(node))) {
                pairs
                    .extend((0..size.div_ceil(2)).map(|at| pair(datum, (problem.d, problem.k), at) * factor));
            }
            pairs
        };
        let pulls = scaled(&|node| problem.weight(node));
        // Data of any size start on about the scale of a frame.
        let length =
            |node: usize| (dot(problem.datum(node), problem.datum(node)) / problem.k as f64 + 1e-200).sqrt();
        let zeros = vec![f64x2::ZERO; pulls.len()];
        let ordered = Edges::new(problem);
        Self {
            norm,
            rho,
            first_rho: rho,
            pull,
            balance: Balance::FRESH,
            shares: ordered
                .degrees(problem.nodes())
                .into_iter()
                .map(|degree| degree.max(1e-3).recip())
                .collect(),
            relaxed_u: scaled(&|node| f64::from(problem.weight(node) > 0.0) / length(node)),
            excess: pulls.clone(),
            pulls,
            ahead: zeros.clone(),
            u: zeros,
            flows: vec![f64x2::ZERO; edges * size.div_ceil(2)],
            planes: [vec![0.0; problem.data.len()], vec![0.0; edges * size]],
            edges: ordered,
            factors: Factors::BLANK,
            shrinking: [0.0; BLOCK],
            steps: 0,
            plateaus: None,
            certifier: TvCertifier::new(problem, Set::Ball, norm),
        }
    }

    /// The share of the flows that are at their caps, as they are wherever U jumps.
    fn jump_share(&self, problem: &Problem) -> f64 {
        let edges = self.edges.order.iter().zip(self.flows.chunks_exact(problem.size().div_ceil(2)));
        let full = edges.map(|(&edge, flows)| {
            let (cap, weight) =
                (0.99 * problem.coupling(edge as usize), self.edges.relative_weight(problem, edge));
            flows.iter().flat_map(|pair| pair.to_array()).filter(|flow| flow.abs() * weight > cap).count()
        });
        full.sum::<usize>() as f64 / (self.edges.order.len() * problem.size()) as f64
    }

    #[inline(never)]
    fn move_nodes<D: Side, K: Side>(&mut self, shape: Shape<D, K>, nodes: Range<usize>) {
        let count = shape.size().div_ceil(2);
        let step = 1.0 / self.rho;
        let own = count * nodes.start..count * nodes.end;
        let [excess, u, ahead, relaxed] =
            [&mut self.excess, &mut self.u, &mut self.ahead, &mut self.relaxed_u]
                .map(|pairs| &mut pairs[own.clone()]);
        let inputs = relaxed.chunks_exact(count).zip(excess.chunks_exact(count)).zip(&self.shares[nodes]);
        let factors = &mut self.factors;
        for ((u, ((relaxed, excess), &share)), node) in u.chunks_exact_mut(count).zip(inputs).zip(0..BLOCK) {
            (0..count).for_each(|at| u[at] = relaxed[at] + excess[at] * (step * share));
            if shape.k.value() == 2 {
                factors.measure(node, u);
            } else if shape.k.value() == 1 {
                self.shrinking[node] =
                    u.iter().fold(f64x2::ZERO, |sum, &pair| sum + pair * pair).reduce_add();
            }
        }
        if shape.k.value() == 1 {
            shrink_to(1.0, &mut self.shrinking, u.len() / count);
        }
        let has_factors = shape.k.value() == 2 && factors.solve();
        let outputs = ahead.chunks_exact_mut(count).zip(excess.chunks_exact_mut(count));
        let inputs = relaxed.chunks_exact_mut(count).zip(self.pulls[own].chunks_exact(count));
        for (((u, (ahead, excess)), (relaxed, pulls)), node) in
            u.chunks_exact_mut(count).zip(outputs).zip(inputs).zip(0..BLOCK)
        {
            if has_factors {
                factors.apply(node, u)
            } else if shape.k.value() == 1 {
                u.iter_mut().for_each(|pair| *pair *= self.shrinking[node])
            } else {
                project(shape, u)
            }
            for at in 0..count {
                let u = u[at];
                let before = relaxed[at];
                ahead[at] = u + (u - before);
                relaxed[at] = before + (u - before) * OVER_RELAXATION;
                excess[at] = pulls[at];
            }
        }
    }

    #[inline(never)]
    fn move_flows<D: Side, K: Side>(&mut self, shape: Shape<D, K>, cap: f64, block: usize) {
        let count = shape.size().div_ceil(2);
        let step = f64x2::splat(0.5 * self.rho);
        // A span's tails and heads may be the same nodes.
        let excess = Cell::from_mut(&mut self.excess[..]).as_slice_of_cells();
        for span in &self.edges.spans[self.edges.blocks[block].clone()] {
            let flows = &mut self.flows[count * span.edges.start..count * span.edges.end];
            let [tails, heads] = [span.tail, span.head].map(|node| count * node..count * node + flows.len());
            let ahead = self.ahead[tails.clone()]
                .chunks_exact(count)
                .zip(self.ahead[heads.clone()].chunks_exact(count));
            let excess = excess[tails]
                .chunks_exact(count)
                .zip(excess[heads].chunks_exact(count))
                .zip(self.edges.weights(span));
            let shrinking = &mut self.shrinking;
            if self.norm == Norm::Frobenius {
                for ((flows, (from, to)), square) in
                    flows.chunks_exact(count).zip(ahead.clone()).zip(&mut *shrinking)
                {
                    let free = |at: usize| flows[at] + (from[at] - to[at]) * step;
                    *square = (0..count)
                        .fold(f64x2::splat(1e-300), |sum, at| sum + free(at) * free(at))
                        .reduce_add();
                }
                shrink_to(cap, shrinking, span.edges.len());
            }
            let edges = flows.chunks_exact_mut(count).zip(ahead).zip(excess);
            let store =
                |flow: &mut f64x2, projected: f64x2, weight: f64, tail: &Cell<f64x2>, head: &Cell<f64x2>| {
                    let moved = *flow + (projected - *flow) * OVER_RELAXATION;
                    *flow = moved;
                    tail.set(tail.get() - moved * weight);
                    head.set(head.get() + moved * weight);
                };
            if self.norm == Norm::Entrywise {
                let (least, most) = (f64x2::splat(-cap), f64x2::splat(cap));
                for ((flows, (from, to)), ((tail, head), &weight)) in edges {
                    for at in 0..count {
                        let free = flows[at] + (from[at] - to[at]) * step;
                        store(
                            &mut flows[at],
                            free.fast_min(most).fast_max(least),
                            weight,
                            &tail[at],
                            &head[at],
                        );
                    }
                }
            } else {
                for (((flows, (from, to)), ((tail, head), &weight)), &factor) in edges.zip(&*shrinking) {
                    for at in 0..count {
                        let projected = (flows[at] + (from[at] - to[at]) * step) * factor;
                        store(&mut flows[at], projected, weight, &tail[at], &head[at]);
                    }
                }
            }
        }
    }
}

impl Algorithm for PrimalDual {
    fn step(&mut self, problem: &Problem) {
        self.steps += 1;
        let cap = problem.lambda * self.edges.mean_weight;
        with_fixed!(Shape::new(problem), |shape| {
            for (block, start) in (0..problem.nodes()).step_by(BLOCK).enumerate() {
                self.move_nodes(shape, start..problem.nodes().min(start + BLOCK));
                self.move_flows(shape, cap, block);
            }
        });
    }

    /// A certificate costs about ten steps, so they thin out as a run goes on.
    fn is_worth_certifying(&self, iterations: usize) -> bool {
        let spacing = match iterations {
            ..40 => 10,
            40..160 => 20,
            160..1280 => 40,
            _ => 80,
        };
        iterations.is_multiple_of(spacing)
    }

    fn certify(&mut self, problem: &Problem) -> Certificate {
        let count = problem.size().div_ceil(2);
        let shape = (problem.d, problem.k);
        let [u, flows] = &mut self.planes;
        for at in 0..problem.size() {
            for (value, own) in plane_mut(u, problem.nodes(), at).iter_mut().zip(self.u.chunks_exact(count)) {
                *value = entry(own, shape, at);
            }
            let plane = plane_mut(flows, self.edges.order.len(), at);
            for (&edge, own) in self.edges.order.iter().zip(self.flows.chunks_exact(count)) {
                plane[edge as usize] = entry(own, shape, at) * self.edges.relative_weight(problem, edge);
            }
        }
        self.certifier.certify(problem, &self.planes[0], &self.planes[1])
    }

    fn adapt(&mut self, problem: &Problem, certificate: &Certificate) {
        // Under a huge λ the edges' gap is huge too, but no plateau needs a ρ beyond its size.
        let (least, mut most) = (least_rho(problem, self.pull), self.pull * (100 + problem.nodes()) as f64);
        let is_loose = certificate.gap > 1.5 * certificate.relaxed_gap();
        if is_loose {
            most = most.min(MOST_LOOSE_RHO * self.pull.max(problem.mean_coupling()));
        }
        let aim = EDGE_TO_NODE_GAP[usize::from(is_loose)];
        self.rho = self.balance.next(self.rho, certificate, aim, problem.data.len()).clamp(least, most);
        if self.norm == Norm::Entrywise && self.steps >= FIRST_JUMPS && self.plateaus.is_none() {
            let are_wide = self.jump_share(problem) < FEW_JUMPS;
            self.plateaus = Some(if are_wide { Plateaus::Wide } else { Plateaus::Narrow });
        }
    }

    /// News travels one edge a step here, which is too slow across wide plateaus. Exact proxes cross them at once.
    fn successor(&self, problem: &Problem) -> Option<Box<dyn Algorithm>> {
        (self.plateaus == Some(Plateaus::Wide)).then(|| {
            let [u, flows] = self.planes.clone();
            let rho = self.first_rho;
            Box::new(ChainAdmm::new(problem, Chains::new(&problem.graph), rho).starting_at(problem, u, flows))
                as _
        })
    }

    fn dual(&mut self, problem: &Problem) -> Vec<f64> {
        self.certifier.flows(problem)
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
        self.steps = 0;
        self.plateaus = None;
        self.balance.loosen();
    }
}
