//! The fast TV method for signals: a primal-dual interior-point method with Mehrotra's predictor and corrector.
//!
//! On a line the Newton system is block tridiagonal, so a step takes linear time, and about a dozen steps do at
//! any length. It follows the central path, on which each slack times its multiplier, their complementarity, is
//! μ. ADMM needs more the longer the signal is. It takes over if rounding error stops this method.

mod balls;
mod jumps;
mod line;
mod step_lengths;

use self::balls::Balls;
use self::jumps::Jumps;
use self::line::Line;
use self::step_lengths::{StepLength, advance, even_out};
use super::chain_admm::ChainAdmm;
use crate::linalg::larger;
use crate::linalg::storage::Side;
use crate::linalg::tridiagonal::BlockTridiagonal;
use crate::penalty::tv::{Norm, TvCertifier};
use crate::problem::Problem;
use crate::problem::chains::Chains;
use crate::problem::planes::interleave;
use crate::prox::ball::clip_to_ball;
use crate::set::Set;
use crate::set::shape::{Shape, with_fixed};
use crate::solve::algorithm::{Algorithm, root_mean_square};
use crate::solve::certificate::Certificate;
use crate::solve::report::Iterates;

/// It is in units of a typical entry of wY, like all multipliers here.
const FIRST_MU: f64 = 0.2;
const LEAST_MU: f64 = 1e-18;
/// The least centring target, as a share of the mean μ, so that no node runs far ahead.
const LEAST_TARGET_SHARE: f64 = 0.03;
/// A longer one is rounding error, and could overflow.
const LONGEST_DIRECTION: f64 = 1e20;
const MOST_STEPS: usize = 80;

/// Fields hold the nodes in the order of the line.
pub struct InteriorPoint {
    shape: Shape,
    line: Line,
    unit: f64,
    /// Only the unit of the reported multipliers, until ADMM takes over.
    rho: f64,
    /// Above this μ, a certificate is unlikely to end the run.
    promising_mu: f64,
    /// The mean complementarity, which is zero at the optimum.
    mu: f64,
    /// The same at each node and the edge after it.
    local_mus: Vec<f64>,
    /// σμ at each node, with the centring parameter σ.
    targets: Vec<f64>,
    steps_left: usize,
    pulls: Vec<f64>,
    x: Vec<f64>,
    dx: Vec<f64>,
    balls: Balls,
    jumps: Jumps,
    system: BlockTridiagonal,
    lengths: Vec<StepLength>,
    certifier: TvCertifier,
    /// The iterate and the flows as planes, for the certificate.
    planes: [Vec<f64>; 2],
}

impl InteriorPoint {
    pub fn new(problem: &Problem, chains: Chains, unit: f64, rho: f64, tolerance: f64) -> Self {
        let shape = Shape::new(problem);
        let nodes = problem.nodes();
        let field = || vec![0.0; problem.data.len()];
        let line = Line::new(problem, chains);
        let mut pulls = Vec::with_capacity(problem.data.len());
        for node in line.nodes() {
            pulls.extend(problem.datum(node).iter().map(|y| problem.weight(node) * y / unit));
        }
        let mut x = field();
        with_fixed!(shape, |shape| for at in 0..nodes {
            shape.put(&mut x, at, &clip_to_ball(shape.get(&pulls, at)));
        });
        let mut algorithm = Self {
            shape,
            line,
            unit,
            rho,
            promising_mu: 0.1 * tolerance,
            mu: 0.0,
            local_mus: vec![0.0; nodes],
            targets: vec![0.0; nodes],
            steps_left: 0,
            pulls,
            x,
            dx: field(),
            balls: Balls::new(nodes, shape),
            jumps: Jumps::new(nodes - 1, shape.size()),
            system: BlockTridiagonal::new(nodes, shape.size()),
            lengths: vec![StepLength::FULL; nodes],
            certifier: TvCertifier::new(problem, Set::Ball, Norm::Entrywise),
            planes: [field(), vec![0.0; problem.graph.edge_count() * shape.size()]],
        };
        algorithm.follow_lambda(problem);
        algorithm
    }

    /// Says whether it could take a step, and may take another.
    fn try_step(&mut self) -> bool {
        self.jumps.linearise();
        let is_definite = with_fixed!(self.shape, |shape| {
            self.balls.linearise(shape, &self.x, &mut self.system.blocks);
            self.system.factor(shape.d, shape.k, &self.jumps.stiffness)
        });
        if !is_definite {
            return false;
        }
        self.affine_step();
        self.corrector_step();
        let norm: f64 = self.dx.iter().map(|dx| dx.abs()).sum();
        if norm.is_nan() || norm > LONGEST_DIRECTION {
            return false;
        }
        self.advance();
        self.mu > LEAST_MU
    }

    /// The predictor, which aims at zero complementarity.
    fn affine_step(&mut self) {
        self.dx.fill(0.0);
        self.targets.fill(0.0);
        self.solve_newton_system();
    }

    /// Mehrotra's centring: the longer a node's affine step could be, the smaller its σ.
    fn corrector_step(&mut self) {
        for ((target, mu), length) in self.targets.iter_mut().zip(&self.local_mus).zip(&self.lengths) {
            *target = larger(mu * (1.0 - length.shorter()).powi(2), LEAST_TARGET_SHARE * self.mu);
        }
        self.jumps.recentre(&self.targets, &self.lengths);
        self.solve_newton_system();
    }

    /// Eliminates the slacks and multipliers, solves for ΔX, substitutes back, and finds the step lengths.
    fn solve_newton_system(&mut self) {
        with_fixed!(self.shape, |shape| {
            self.balls.reduce(shape, &self.targets, &self.lengths, &self.x, &self.pulls, &mut self.dx);
            self.jumps.reduce(&self.x, &mut self.dx);
            self.system.solve(shape.d, shape.k, &self.jumps.stiffness, &mut self.dx);
            self.lengths.fill(StepLength::FULL);
            self.balls.back_substitute(shape, &self.x, &self.dx, &mut self.lengths);
        });
        self.jumps.back_substitute(&self.dx);
        self.jumps.limit(&mut self.lengths);
        even_out(&mut self.lengths);
    }

    fn advance(&mut self) {
        let shape = self.shape;
        advance(&mut self.x, &self.dx, shape.size(), self.lengths.iter().map(|length| length.primal));
        self.balls.advance(&self.lengths);
        self.jumps.advance(&self.lengths);

        self.balls.write_complementarity(&mut self.local_mus);
        self.jumps.add_complementarity(&mut self.local_mus);
        let share = 1.0 / (shape.k.value() + 2 * shape.size()) as f64;
        self.local_mus.iter_mut().for_each(|mu| *mu *= share);
        self.mu = self.local_mus.iter().sum::<f64>() / self.local_mus.len() as f64;
    }

    fn write_relaxed(&self, problem: &Problem, planes: &mut [f64]) {
        self.line.write_frames(&self.x, planes);
        Set::Ball.project(problem, planes);
    }

    fn write_planes(&self, problem: &Problem, [relaxed, flows]: &mut [Vec<f64>; 2]) {
        self.write_relaxed(problem, relaxed);
        self.line.write_flows(self.jumps.flows(), self.shape.size(), self.unit, flows);
    }
}

impl Algorithm for InteriorPoint {
    fn step(&mut self, _: &Problem) {
        self.steps_left = if self.try_step() { self.steps_left.saturating_sub(1) } else { 0 };
    }

    fn is_worth_certifying(&self, _: usize) -> bool {
        self.mu <= self.promising_mu || self.steps_left == 0
    }

    fn certify(&mut self, problem: &Problem) -> Certificate {
        let mut planes = std::mem::take(&mut self.planes);
        self.write_planes(problem, &mut planes);
        self.planes = planes;
        self.certifier.certify(problem, &self.planes[0], &self.planes[1])
    }

    fn successor(&self, problem: &Problem) -> Option<Box<dyn Algorithm>> {
        (self.steps_left == 0).then(|| {
            let mut planes = self.planes.clone();
            self.write_planes(problem, &mut planes);
            let [relaxed, flows] = planes;
            let admm = ChainAdmm::new(problem, Chains::new(&problem.graph), self.rho);
            Box::new(admm.starting_at(problem, relaxed, flows)) as _
        })
    }

    fn dual(&mut self, problem: &Problem) -> Vec<f64> {
        self.certifier.flows(problem)
    }

    fn relaxed(&self, problem: &Problem) -> Vec<f64> {
        let mut planes = vec![0.0; self.x.len()];
        self.write_relaxed(problem, &mut planes);
        interleave(problem, &planes)
    }

    fn iterates(&self, problem: &Problem) -> Iterates {
        let shape = self.shape;
        let u = self.relaxed(problem);
        let mut x = u.clone();
        for (at, node) in self.line.nodes().enumerate() {
            let pushed =
                shape.get(&u, node).plus(self.unit / self.rho, &self.balls.constraint_term(&self.x, at));
            shape.put(&mut x, node, &pushed);
        }
        Iterates::of_projection(x, u)
    }

    fn residuals(&self, problem: &Problem) -> [f64; 2] {
        let shape = self.shape;
        let flows = self.jumps.flows();
        let mut squares = 0.0;
        for at in 0..problem.nodes() {
            let mut residual = shape.get(&self.pulls, at) - self.balls.constraint_term(&self.x, at);
            if at > 0 {
                residual = residual + shape.get(flows, at - 1);
            }
            if at + 1 < problem.nodes() {
                residual = residual - shape.get(flows, at);
            }
            squares += residual.norm_squared();
        }
        [
            root_mean_square(self.jumps.infeasibility(&self.x), flows.len()),
            self.unit * root_mean_square(squares, self.x.len()),
        ]
    }

    fn rho(&self) -> f64 {
        self.rho
    }

    fn set_rho(&mut self, rho: f64) {
        self.rho = rho;
    }

    /// Only X carries over. Slacks and multipliers that hug the boundary would make the steps tiny.
    fn follow_lambda(&mut self, problem: &Problem) {
        self.mu = FIRST_MU;
        self.steps_left = MOST_STEPS;
        self.local_mus.fill(self.mu);
        self.balls.centre(self.mu, &self.pulls);
        self.jumps.centre(self.mu, |edge| problem.lambda * self.line.weight(problem, edge) / self.unit);
    }
}
