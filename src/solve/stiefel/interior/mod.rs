//! The fast TV method for signals: a primal-dual interior-point method with Mehrotra's predictor and corrector.
//!
//! On a line the Newton system is block tridiagonal, so a step takes linear time, and about a dozen steps do at
//! any length. ADMM needs more the longer the signal is. It takes over if rounding error stops this method.

mod balls;
mod jumps;
mod line;
mod strides;

use self::balls::Balls;
use self::jumps::Jumps;
use self::line::Line;
use self::strides::{Stride, advance, even_out};
use super::ball::Ball;
use super::chain_admm::ChainAdmm;
use super::shape::{Shape, with_fixed};
use crate::problem::Problem;
use crate::prox::chains::Chains;
use crate::prox::larger;
use crate::prox::spectral::clip_to_ball;
use crate::prox::storage::Side;
use crate::prox::tridiagonal::BlockTridiagonal;
use crate::solve::algorithm::{Algorithm, Domain, root_mean_square};
use crate::solve::certificate::Certificate;
use crate::solve::planes::interleave;
use crate::solve::report::Iterates;

/// In units of the typical pull, like all forces here.
const FIRST_MU: f64 = 0.2;
const LEAST_MU: f64 = 1e-18;
/// No node aims below this share of the mean μ, so that none runs far ahead.
const LEAST_TARGET_SHARE: f64 = 0.03;
/// A longer one is rounding error, and could overflow.
const LONGEST_CHANGE: f64 = 1e20;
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
    /// The mean of the products of slacks and multipliers, which is zero at the optimum.
    mu: f64,
    /// The same at each node and the edge after it.
    local_mus: Vec<f64>,
    targets: Vec<f64>,
    steps_left: usize,
    pulls: Vec<f64>,
    x: Vec<f64>,
    dx: Vec<f64>,
    balls: Balls,
    jumps: Jumps,
    system: BlockTridiagonal,
    strides: Vec<Stride>,
    ball: Ball,
    /// The iterate and the flows as planes, for the certificate.
    planes: [Vec<f64>; 2],
}

impl InteriorPoint {
    pub fn new(problem: &Problem, chains: Chains, unit: f64, rho: f64, tolerance: f64) -> Self {
        let (shape, nodes, field) = (Shape::new(problem), problem.nodes(), || vec![0.0; problem.data.len()]);
        let (line, mut pulls) = (Line::new(problem, chains), Vec::with_capacity(problem.data.len()));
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
            strides: vec![Stride::FULL; nodes],
            ball: Ball::new(problem),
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
        self.predict();
        self.correct();
        let length: f64 = self.dx.iter().map(|dx| dx.abs()).sum();
        if length.is_nan() || length > LONGEST_CHANGE {
            return false;
        }
        self.advance();
        self.mu > LEAST_MU
    }

    fn predict(&mut self) {
        self.dx.fill(0.0);
        self.targets.fill(0.0);
        self.find_change();
    }

    /// Each node aims the lower, the further it could have gone towards zero.
    fn correct(&mut self) {
        for ((target, mu), stride) in self.targets.iter_mut().zip(&self.local_mus).zip(&self.strides) {
            *target = larger(mu * (1.0 - stride.shorter()).powi(2), LEAST_TARGET_SHARE * self.mu);
        }
        self.jumps.retarget(&self.targets, &self.strides);
        self.find_change();
    }

    /// Finds the Newton change towards the targets, and how much of it each node can take.
    fn find_change(&mut self) {
        with_fixed!(self.shape, |shape| {
            self.balls.aim(shape, &self.targets, &self.strides, &self.x, &self.pulls, &mut self.dx);
            self.jumps.aim(&self.x, &mut self.dx);
            self.system.solve(shape.d, shape.k, &self.jumps.stiffness, &mut self.dx);
            self.strides.fill(Stride::FULL);
            self.balls.follow(shape, &self.x, &self.dx, &mut self.strides);
        });
        self.jumps.follow(&self.dx);
        self.jumps.limit(&mut self.strides);
        even_out(&mut self.strides);
    }

    fn advance(&mut self) {
        let shape = self.shape;
        advance(&mut self.x, &self.dx, shape.size(), self.strides.iter().map(|stride| stride.primal));
        self.balls.advance(&self.strides);
        self.jumps.advance(&self.strides);

        self.balls.write_products(&mut self.local_mus);
        self.jumps.add_products(&mut self.local_mus);
        let share = 1.0 / (shape.k.value() + 2 * shape.size()) as f64;
        self.local_mus.iter_mut().for_each(|mu| *mu *= share);
        self.mu = self.local_mus.iter().sum::<f64>() / self.local_mus.len() as f64;
    }

    fn write_relaxed(&self, planes: &mut [f64]) {
        self.line.write_frames(&self.x, planes);
        self.ball.project(planes);
    }

    fn write_planes(&self, [relaxed, flows]: &mut [Vec<f64>; 2]) {
        self.write_relaxed(relaxed);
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
        self.write_planes(&mut planes);
        self.planes = planes;
        self.ball.certify(problem, &self.planes[0], &self.planes[1])
    }

    fn successor(&self, problem: &Problem) -> Option<Box<dyn Algorithm>> {
        (self.steps_left == 0).then(|| {
            let mut planes = self.planes.clone();
            self.write_planes(&mut planes);
            let [relaxed, flows] = planes;
            let admm = ChainAdmm::new(problem, Chains::new(&problem.graph), self.rho);
            Box::new(admm.starting_at(problem, relaxed, flows)) as _
        })
    }

    fn relaxed(&self, problem: &Problem) -> Vec<f64> {
        let mut planes = vec![0.0; self.x.len()];
        self.write_relaxed(&mut planes);
        interleave(problem, &planes)
    }

    fn iterates(&self, problem: &Problem) -> Iterates {
        let (shape, u) = (self.shape, self.relaxed(problem));
        let mut x = u.clone();
        for (at, node) in self.line.nodes().enumerate() {
            let pushed = shape.get(&u, node).plus(self.unit / self.rho, &self.balls.reaction(&self.x, at));
            shape.put(&mut x, node, &pushed);
        }
        Iterates::of_projection(x, u)
    }

    fn residuals(&self, problem: &Problem) -> [f64; 2] {
        let (shape, flows, mut squares) = (self.shape, self.jumps.flows(), 0.0);
        for at in 0..problem.nodes() {
            let mut force = shape.get(&self.pulls, at) - self.balls.reaction(&self.x, at);
            if at > 0 {
                force = force + shape.get(flows, at - 1);
            }
            if at + 1 < problem.nodes() {
                force = force - shape.get(flows, at);
            }
            squares += force.norm_squared();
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
        (self.mu, self.steps_left) = (FIRST_MU, MOST_STEPS);
        self.local_mus.fill(self.mu);
        self.balls.centre(self.mu, &self.pulls);
        self.jumps.centre(self.mu, |edge| problem.lambda * self.line.weight(problem, edge) / self.unit);
    }
}
