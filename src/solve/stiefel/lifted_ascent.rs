//! The fast Tikhonov method. It solves the paper's relaxation without forming its blocks.
//!
//! A point Xₙ of the ball becomes a frame `[Xₙ; Tₙ]` in d + k dimensions, with the slack
//! `Tₙ = (I − XₙᵀXₙ)^½`. The best L on an edge has the trace `⟨Xₙ, Xₘ⟩ + ‖TₙTₘ‖_*`, so the relaxation is to
//! maximise
//!
//! ```text
//! Σ ⟨wYₙ, Xₙ⟩ + Σ λc (⟨Xₙ, Xₘ⟩ + ‖TₙTₘ‖_*) + μ Σ tr Tₙ        at μ = 0.
//! ```
//!
//! Node after node moves to the polar factor of its gradient, with momentum. A small μ keeps every slack
//! invertible, and the ratios of neighbouring slacks are then the duals. `docs/mathematics.md` has the bound.

use super::shape::{Shape, with_fixed};
use crate::graph::Adjacency;
use crate::problem::Problem;
use crate::prox::matrix::Mat;
use crate::prox::momentum::Momentum;
use crate::prox::spectral::{aligned, inverse_root, nuclear_norm};
use crate::prox::storage::Side;
use crate::prox::svd::Svd;
use crate::solve::algorithm::{Algorithm, root_mean_square};
use crate::solve::certificate::Certificate;
use crate::solve::report::Iterates;

const CERTIFY_EVERY: usize = 10;
/// μ, in units of the typical pull.
const FIRST_LIFT: f64 = 1e-4;
const LEAST_LIFT: f64 = 1e-13;

pub struct LiftedAscent {
    shape: Shape,
    adjacency: Adjacency,
    pull: f64,
    lift: f64,
    momentum: Momentum,
    x: Vec<f64>,
    slacks: Vec<f64>,
    previous_x: Vec<f64>,
    previous_slacks: Vec<f64>,
    /// Sums of squares of the last sweep's corrections to the slacks and to X.
    squares: [f64; 2],
    rounded: Vec<f64>,
    /// The multipliers of the ball constraints, as of the last certificate.
    excess: Vec<f64>,
}

impl LiftedAscent {
    pub fn new(problem: &Problem, pull: f64) -> Self {
        let shape = Shape::new(problem);
        let field = || vec![0.0; problem.data.len()];
        let slacks = Mat::identity(shape.k).as_slice().repeat(problem.nodes());
        let mut algorithm = Self {
            shape,
            adjacency: Adjacency::new(&problem.graph),
            pull,
            lift: FIRST_LIFT,
            momentum: Momentum::default(),
            x: field(),
            previous_x: field(),
            previous_slacks: slacks.clone(),
            slacks,
            squares: [0.0; 2],
            rounded: field(),
            excess: field(),
        };
        let stiffness = problem.total_coupling() / problem.graph.edge_count().max(1) as f64 / pull;
        if stiffness > (problem.nodes() as f64).powi(2).clamp(1e3, 1e7) {
            algorithm.start_at_consensus(problem);
        }
        algorithm
    }

    /// Where λ dwarfs the data, each component ends near one common frame. Sweeps would take about √λ steps
    /// to get there from zero.
    fn start_at_consensus(&mut self, problem: &Problem) {
        let (shape, mut seen) = (self.shape, vec![false; problem.nodes()]);
        for start in 0..problem.nodes() {
            if std::mem::replace(&mut seen[start], true) {
                continue;
            }
            let (mut component, mut pull, mut visited) = (vec![start], shape.pull(problem, start), 0);
            while let Some(&node) = component.get(visited) {
                visited += 1;
                for link in
                    self.adjacency.links(node).iter().filter(|link| problem.coupling(link.edge()) > 0.0)
                {
                    if !std::mem::replace(&mut seen[link.node()], true) {
                        component.push(link.node());
                        pull = pull + shape.pull(problem, link.node());
                    }
                }
            }
            let frame = shape.round(pull) * (1.0 - FIRST_LIFT * FIRST_LIFT).sqrt();
            component.into_iter().for_each(|node| shape.put(&mut self.x, node, &frame));
        }
        self.slacks.iter_mut().for_each(|entry| *entry *= FIRST_LIFT);
    }

    /// The best lifted frame for a node, given its neighbours.
    #[inline]
    fn best_response<D: Side, K: Side>(
        &self,
        shape: Shape<D, K>,
        problem: &Problem,
        node: usize,
        slack: &Mat<K, K>,
    ) -> (Mat<D, K>, Mat<K, K>) {
        let mut top = shape.pull(problem, node);
        let mut bottom = Mat::identity(shape.k) * (self.lift * self.pull);
        for link in self.adjacency.links(node) {
            let coupling = problem.coupling(link.edge());
            top = top + shape.get(&self.x, link.node()) * coupling;
            bottom = bottom + aligned(&shape.square().get(&self.slacks, link.node()), slack) * coupling;
        }
        let scale = inverse_root(top.transpose_times(&top) + bottom.transpose_times(&bottom));
        (top.times(&scale), aligned(&bottom.times(&scale), &Mat::identity(shape.k)))
    }

    /// Moves each node to its best response. A negative result says that momentum led the wrong way.
    fn sweep<D: Side, K: Side>(&mut self, shape: Shape<D, K>, problem: &Problem) -> f64 {
        let (slack_shape, mut progress) = (shape.square(), 0.0);
        self.squares = [0.0; 2];
        let nodes = problem.nodes();
        for node in (0..nodes).step_by(2).chain((1..nodes).step_by(2)) {
            let (ahead, slack_ahead) = (shape.get(&self.x, node), slack_shape.get(&self.slacks, node));
            let (x, slack) = self.best_response(shape, problem, node, &slack_ahead);
            shape.put(&mut self.x, node, &x);
            slack_shape.put(&mut self.slacks, node, &slack);
            let (correction, slack_correction) = (x.clone() - ahead, slack.clone() - slack_ahead);
            self.squares[0] += slack_correction.norm_squared();
            self.squares[1] += correction.norm_squared();
            progress += correction.dot(&(x - shape.get(&self.previous_x, node)))
                + slack_correction.dot(&(slack - slack_shape.get(&self.previous_slacks, node)));
        }
        progress
    }

    fn gaps<D: Side, K: Side>(&mut self, shape: Shape<D, K>, problem: &Problem) -> Certificate {
        let mut proof = Certificate::default();

        (0..problem.nodes()).for_each(|node| shape.put(&mut self.excess, node, &shape.pull(problem, node)));
        problem.graph.for_each_edge(|edge, tail, head| {
            if tail != head {
                proof.gap += self.certify_edge(shape, problem.coupling(edge), [tail, head]);
            }
        });
        for node in 0..problem.nodes() {
            let excess = shape.get(&self.excess, node);
            let most = nuclear_norm(excess.clone());
            proof.gap += most - excess.dot(&shape.get(&self.rounded, node));
            proof.node_gap += most - excess.dot(&shape.get(&self.x, node));
        }
        proof
    }

    /// Adds an edge's duals to the excess of its ends, and gives its share of the gap.
    fn certify_edge<D: Side, K: Side>(&mut self, shape: Shape<D, K>, coupling: f64, ends: [usize; 2]) -> f64 {
        let [tail_slack, head_slack] = ends.map(|node| shape.square().get(&self.slacks, node));
        // The ratio B solves Tₙ B = O Tₘ. Any positive definite B gives a valid bound.
        let inverse = Svd::new(tail_slack.clone()).of_modulus(|value| 1.0 / value.max(1e-100));
        let ratio = Svd::new(inverse.times(&aligned(&head_slack, &tail_slack)));
        let root = ratio.of_modulus(|value| value.clamp(1e-6, 1e6).sqrt());
        let inverse_root = ratio.of_modulus(|value| value.clamp(1e-6, 1e6).sqrt().recip());

        let mismatch = |field: &[f64]| {
            shape.get(field, ends[0]).times(&root) - shape.get(field, ends[1]).times(&inverse_root)
        };
        let (relaxed, rounded) = (mismatch(&self.x), mismatch(&self.rounded));
        for (node, factor, sign) in [(ends[0], &root, -coupling), (ends[1], &inverse_root, coupling)] {
            let excess = shape.get(&self.excess, node) + relaxed.times_transpose(factor) * sign;
            shape.put(&mut self.excess, node, &excess);
        }
        0.5 * coupling * (rounded - relaxed).norm_squared()
    }
}

impl Algorithm for LiftedAscent {
    fn step(&mut self, problem: &Problem) {
        let carry = self.momentum.advance();
        for (now, before) in
            [(&mut self.x, &mut self.previous_x), (&mut self.slacks, &mut self.previous_slacks)]
        {
            now.iter_mut()
                .zip(before)
                .for_each(|(now, before)| (*now, *before) = (*now + carry * (*now - *before), *now));
        }
        if with_fixed!(self.shape, |shape| self.sweep(shape, problem)) < 0.0 {
            self.momentum.restart();
        }
    }

    fn is_worth_certifying(&self, iterations: usize) -> bool {
        iterations.is_multiple_of(CERTIFY_EVERY)
    }

    fn certify(&mut self, problem: &Problem) -> Certificate {
        self.shape.round_all(&self.x, &mut self.rounded);
        let proof = with_fixed!(self.shape, |shape| self.gaps(shape, problem));
        Certificate { objective: problem.objective_unchecked(&self.rounded), ..proof }
    }

    /// Lowers μ once it, and no longer the iteration, accounts for the gap.
    fn adapt(&mut self, _: &Problem, certificate: &Certificate) {
        let k = self.shape.k.value();
        let traces: f64 = self.slacks.chunks_exact(k * k).flat_map(|slack| slack.iter().step_by(k + 1)).sum();
        if certificate.node_gap < 2.0 * self.lift * self.pull * traces {
            self.lift = (0.2 * self.lift).max(LEAST_LIFT);
        }
    }

    fn relaxed(&self, _: &Problem) -> Vec<f64> {
        self.x.clone()
    }

    fn iterates(&self, _: &Problem) -> Iterates {
        let x = self.x.iter().zip(&self.excess).map(|(x, excess)| x + excess / self.pull).collect();
        Iterates::of_projection(x, self.x.clone())
    }

    fn residuals(&self, _: &Problem) -> [f64; 2] {
        [
            root_mean_square(self.squares[0], self.slacks.len()),
            root_mean_square(self.squares[1], self.x.len()),
        ]
    }

    /// There is no penalty here. The typical pull stands in as the multipliers' unit.
    fn rho(&self) -> f64 {
        self.pull
    }

    fn set_rho(&mut self, _: f64) {}

    fn follow_lambda(&mut self, _: &Problem) {
        self.lift = FIRST_LIFT;
        self.momentum.restart();
    }
}
