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
//! invertible, and the ratios of neighbouring slacks are then the duals.

mod bound;
mod frames;
mod line_step;

use self::bound::Bound;
use self::frames::{Forces, Frames};
use self::line_step::LineStep;
use crate::linalg::matrix::Mat;
use crate::linalg::spectral::{aligned, inverse_root};
use crate::problem::Problem;
use crate::problem::chains::Chains;
use crate::problem::graph::Adjacency;
use crate::set::shape::{Shape, with_fixed};
use crate::solve::algorithm::{Algorithm, root_mean_square};
use crate::solve::certificate::Certificate;
use crate::solve::descent::best_constant;
use crate::solve::report::Iterates;
use base::momentum::Momentum;

const CERTIFY_EVERY: usize = 10;
const CERTIFY_LINE_STEPS_EVERY: usize = 3;
/// μ, in units of the typical pull.
const FIRST_LIFT: f64 = 1e-4;
const LEAST_LIFT: f64 = 1e-13;

pub struct LiftedAscent {
    shape: Shape,
    adjacency: Adjacency,
    pull: f64,
    lift: f64,
    momentum: Momentum,
    frames: Frames,
    previous: Frames,
    /// Only where the graph is a set of lines. Elsewhere its solve is not exact, and can make things worse.
    line_step: Option<LineStep>,
    /// Sums of squares of the last sweep's corrections to the slacks and to X.
    squares: [f64; 2],
    bound: Bound,
}

impl LiftedAscent {
    pub fn new(problem: &Problem, pull: f64) -> Self {
        let shape = Shape::new(problem);
        let chains = Chains::new(&problem.graph);
        let mut algorithm = Self {
            shape,
            line_step: chains.are_disjoint(problem.nodes()).then(|| LineStep::new(chains, shape, pull)),
            adjacency: Adjacency::new(&problem.graph),
            pull,
            lift: FIRST_LIFT,
            momentum: Momentum::default(),
            frames: Frames::new(shape, problem.nodes()),
            previous: Frames::new(shape, problem.nodes()),
            squares: [0.0; 2],
            bound: Bound::new(problem),
        };
        let stiffness = problem.mean_coupling() / pull;
        if stiffness > (problem.nodes() as f64).powi(2).clamp(1e3, 1e7) {
            algorithm.start_at_consensus(problem);
        }
        algorithm
    }

    /// Where λ dwarfs the data, each component ends near one common frame. Sweeps would take about √λ steps
    /// to get there from zero.
    fn start_at_consensus(&mut self, problem: &Problem) {
        self.frames.x = best_constant(problem, &self.adjacency);
        self.frames.x.iter_mut().for_each(|entry| *entry *= (1.0 - FIRST_LIFT * FIRST_LIFT).sqrt());
        self.frames.slacks.iter_mut().for_each(|entry| *entry *= FIRST_LIFT);
    }

    /// Moves each node to the best frame given its neighbours. Gives the moves' product with the way from the
    /// previous iterate.
    fn sweep(&mut self, problem: &Problem) -> f64 {
        let forces = Forces { problem, adjacency: &self.adjacency, lift: self.lift * self.pull };
        let nodes = problem.nodes();
        let mut progress = 0.0;
        self.squares = [0.0; 2];
        with_fixed!(self.shape, |shape| for node in (0..nodes).step_by(2).chain((1..nodes).step_by(2)) {
            let own = self.frames.get(shape, node);
            let mut force = forces.pull(shape, node);
            for link in self.adjacency.links(node) {
                force =
                    force.plus(problem.coupling(link.edge()), &self.frames.facing(shape, link.node(), &own));
            }
            let mut best = force.times(&inverse_root(force.transpose_times(&force)));
            best.bottom = aligned(&best.bottom, &Mat::identity(shape.k));
            self.frames.put(shape, node, &best);

            let correction = best.clone().plus(-1.0, &own);
            self.squares[0] += correction.bottom.norm_squared();
            self.squares[1] += correction.top.norm_squared();
            progress += correction.dot(&best.plus(-1.0, &self.previous.get(shape, node)));
        });
        progress
    }
}

impl Algorithm for LiftedAscent {
    fn step(&mut self, problem: &Problem) {
        self.frames.extrapolate(&mut self.previous, self.momentum.advance());
        let mut progress = self.sweep(problem);
        if let Some(line_step) = &mut self.line_step {
            let forces = Forces { problem, adjacency: &self.adjacency, lift: self.lift * self.pull };
            progress += with_fixed!(self.shape, |shape| line_step.apply(
                shape,
                forces,
                &mut self.frames,
                &self.previous
            ));
            progress += self.sweep(problem);
        }
        if progress < 0.0 {
            self.momentum.restart();
        }
    }

    fn is_worth_certifying(&self, iterations: usize) -> bool {
        iterations.is_multiple_of(if self.line_step.is_some() {
            CERTIFY_LINE_STEPS_EVERY
        } else {
            CERTIFY_EVERY
        })
    }

    fn certify(&mut self, problem: &Problem) -> Certificate {
        self.bound.certify(self.shape, problem, &self.frames)
    }

    fn dual(&mut self, problem: &Problem) -> Vec<f64> {
        bound::dual(self.shape, problem, &self.frames)
    }

    /// Lowers μ once it, and no longer the iteration, accounts for the gap.
    fn adapt(&mut self, _: &Problem, certificate: &Certificate) {
        let k = self.shape.k.0;
        let traces: f64 =
            self.frames.slacks.chunks_exact(k * k).flat_map(|slack| slack.iter().step_by(k + 1)).sum();
        if certificate.node_gap < 2.0 * self.lift * self.pull * traces {
            self.lift = (0.2 * self.lift).max(LEAST_LIFT);
        }
    }

    fn relaxed(&self, _: &Problem) -> Vec<f64> {
        self.frames.x.clone()
    }

    fn iterates(&self, _: &Problem) -> Iterates {
        let x =
            self.frames.x.iter().zip(&self.bound.excess).map(|(x, excess)| x + excess / self.pull).collect();
        Iterates::of_projection(x, self.frames.x.clone())
    }

    fn residuals(&self, _: &Problem) -> [f64; 2] {
        [
            root_mean_square(self.squares[0], self.frames.slacks.len()),
            root_mean_square(self.squares[1], self.frames.x.len()),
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
