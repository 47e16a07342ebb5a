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

use nalgebra::{DefaultAllocator, Dim};

use super::shape::Shape;
use crate::graph::Adjacency;
use crate::problem::Problem;
use crate::prox::matrix::{Holds, Mat, times, times_transpose, transpose_times};
use crate::prox::momentum::Momentum;
use crate::prox::spectral::{aligned, inverse_root, nuclear_norm};
use crate::prox::svd::Svd;
use crate::solve::algorithm::{Algorithm, root_mean_square};
use crate::solve::certificate::Certificate;
use crate::solve::report::Iterates;

const CERTIFY_EVERY: usize = 10;
/// μ, in units of the typical pull.
const FIRST_LIFT: f64 = 1e-4;
const LEAST_LIFT: f64 = 1e-13;

pub struct LiftedAscent<D, K> {
    shape: Shape<D, K>,
    slack_shape: Shape<K, K>,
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

impl<D: Dim, K: Dim> LiftedAscent<D, K>
where
    DefaultAllocator: Holds<D, K> + Holds<K, K>,
{
    pub fn new(problem: &Problem, shape: Shape<D, K>, pull: f64) -> Self {
        let field = || vec![0.0; problem.data.len()];
        let slacks = Mat::<K, K>::identity_generic(shape.k, shape.k).as_slice().repeat(problem.nodes());
        let mut algorithm = Self {
            shape,
            slack_shape: shape.square(),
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
                        pull += shape.pull(problem, link.node());
                    }
                }
            }
            let frame = shape.round(pull) * (1.0 - FIRST_LIFT * FIRST_LIFT).sqrt();
            component.into_iter().for_each(|node| shape.put(&mut self.x, node, &frame));
        }
        self.slacks.iter_mut().for_each(|entry| *entry *= FIRST_LIFT);
    }

    fn identity(&self) -> Mat<K, K> {
        Mat::identity_generic(self.shape.k, self.shape.k)
    }

    /// The best lifted frame for a node, given its neighbours.
    #[inline]
    fn best_response(&self, problem: &Problem, node: usize, slack: &Mat<K, K>) -> (Mat<D, K>, Mat<K, K>) {
        let mut top = self.shape.pull(problem, node);
        let mut bottom = self.identity() * (self.lift * self.pull);
        for link in self.adjacency.links(node) {
            let coupling = problem.coupling(link.edge());
            top += self.shape.get(&self.x, link.node()) * coupling;
            bottom += aligned(&self.slack_shape.get(&self.slacks, link.node()), slack) * coupling;
        }
        let scale =
            inverse_root(transpose_times::<D, K>(&top, &top) + transpose_times::<K, K>(&bottom, &bottom));
        (times::<D, K>(&top, &scale), aligned(&times::<K, K>(&bottom, &scale), &self.identity()))
    }

    /// Adds an edge's duals to the excess of its ends, and gives its share of the gap.
    fn certify_edge(&mut self, coupling: f64, ends: [usize; 2]) -> f64 {
        let shape = self.shape;
        let [tail_slack, head_slack] = ends.map(|node| self.slack_shape.get(&self.slacks, node));
        // The ratio B solves Tₙ B = O Tₘ. Any positive definite B gives a valid bound.
        let inverse = Svd::<K, K>::new(tail_slack.clone()).of_modulus(|value| 1.0 / value.max(1e-100));
        let ratio = Svd::<K, K>::new(times::<K, K>(&inverse, &aligned(&head_slack, &tail_slack)));
        let root = ratio.of_modulus(|value| value.clamp(1e-6, 1e6).sqrt());
        let inverse_root = ratio.of_modulus(|value| value.clamp(1e-6, 1e6).sqrt().recip());

        let mismatch = |field: &[f64]| {
            times::<D, K>(&shape.get(field, ends[0]), &root)
                - times::<D, K>(&shape.get(field, ends[1]), &inverse_root)
        };
        let (relaxed, rounded) = (mismatch(&self.x), mismatch(&self.rounded));
        for (node, factor, sign) in [(ends[0], &root, -coupling), (ends[1], &inverse_root, coupling)] {
            let excess = shape.get(&self.excess, node) + times_transpose::<D, K>(&relaxed, factor) * sign;
            shape.put(&mut self.excess, node, &excess);
        }
        0.5 * coupling * (rounded - relaxed).norm_squared()
    }
}

impl<D: Dim, K: Dim> Algorithm for LiftedAscent<D, K>
where
    DefaultAllocator: Holds<D, K> + Holds<K, K>,
{
    fn step(&mut self, problem: &Problem) {
        let carry = self.momentum.advance();
        for (now, before) in
            [(&mut self.x, &mut self.previous_x), (&mut self.slacks, &mut self.previous_slacks)]
        {
            now.iter_mut()
                .zip(before)
                .for_each(|(now, before)| (*now, *before) = (*now + carry * (*now - *before), *now));
        }
        let (shape, slack_shape, mut progress) = (self.shape, self.slack_shape, 0.0);
        self.squares = [0.0; 2];
        let nodes = problem.nodes();
        for node in (0..nodes).step_by(2).chain((1..nodes).step_by(2)) {
            let (ahead, slack_ahead) = (shape.get(&self.x, node), slack_shape.get(&self.slacks, node));
            let (x, slack) = self.best_response(problem, node, &slack_ahead);
            shape.put(&mut self.x, node, &x);
            slack_shape.put(&mut self.slacks, node, &slack);
            let (correction, slack_correction) = (&x - ahead, &slack - slack_ahead);
            self.squares[0] += slack_correction.norm_squared();
            self.squares[1] += correction.norm_squared();
            progress += correction.dot(&(x - shape.get(&self.previous_x, node)))
                + slack_correction.dot(&(slack - slack_shape.get(&self.previous_slacks, node)));
        }
        if progress < 0.0 {
            self.momentum.restart();
        }
    }

    fn is_worth_certifying(&self, iterations: usize) -> bool {
        iterations.is_multiple_of(CERTIFY_EVERY)
    }

    fn certify(&mut self, problem: &Problem) -> Certificate {
        let (shape, mut proof) = (self.shape, Certificate::default());
        shape.round_all(&self.x, &mut self.rounded);
        (0..problem.nodes()).for_each(|node| shape.put(&mut self.excess, node, &shape.pull(problem, node)));
        problem.graph.for_each_edge(|edge, tail, head| {
            if tail != head {
                proof.gap += self.certify_edge(problem.coupling(edge), [tail, head]);
            }
        });
        for node in 0..problem.nodes() {
            let excess = shape.get(&self.excess, node);
            let most = nuclear_norm::<D, K>(excess.clone());
            proof.gap += most - excess.dot(&shape.get(&self.rounded, node));
            proof.node_gap += most - excess.dot(&shape.get(&self.x, node));
        }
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
