//! The fast spline method: Newton steps on the manifold, from the rounding of the linear spline.
//!
//! The relaxation is the semidefinite one in the Gram matrix of all frames. It is the same problem on frames with
//! extra rows (Burer and Monteiro), so where the steps end without a proof, they go on with k rows more.

mod bound;
mod frames;
mod newton;
mod scratch;

use self::bound::Bound;
use self::frames::{Frames, with_rows};
use self::newton::Newton;
use self::scratch::Scratch;
use crate::limits;
use crate::linalg::matrix::dot;
use crate::penalty::{Penalty, bends};
use crate::problem::Problem;
use crate::set::Set;
use crate::solve::algorithm::{Algorithm, root_mean_square};
use crate::solve::certificate::Certificate;
use crate::solve::report::Iterates;

/// A bend joins three frames, so some optimum of the relaxation has no more than 3k extra rows.
const MOST_LIFTS: usize = 3;
/// Lifted steps are slow, and mostly sharpen the bound. The frames from before them are already at hand.
const MOST_LIFTED_STEPS: usize = 150;
/// A step that gains less than this share of the gap has come to rest.
const AT_REST: f64 = 1e-3;
/// The largest entry of new rows.
const FIRST_LIFT: f64 = 0.3;

pub struct SplineNewton {
    pull: f64,
    frames: Frames,
    newton: Newton,
    bound: Bound,
    scratch: Scratch,
    /// F fell by this much in the last step.
    fall: f64,
    is_stuck: bool,
    /// The best frames without extra rows, once there are some.
    unlifted: Option<Frames>,
    lifted_steps: usize,
}

impl SplineNewton {
    pub fn new(problem: &Problem, pull: f64) -> Self {
        let (newton, mut smoothed) = {
            let data = Frames::new(problem, problem.data.clone());
            (Newton::new(problem, &data, pull), data.pulls)
        };
        newton.preconditioner.solve(&mut smoothed);
        let frames = Frames::new(problem, smoothed);
        Self {
            pull,
            scratch: Scratch::new(&frames),
            frames,
            newton,
            bound: Bound::new(problem),
            fall: f64::INFINITY,
            is_stuck: false,
            unlifted: None,
            lifted_steps: 0,
        }
    }

    /// At least the bytes that a node takes, with the problem and the answer, if its frame has so many rows.
    pub fn bytes(rows: u64, k: u64) -> u64 {
        96 * rows * k + 32 * k * k + 128
    }

    /// A very long path has no memory for extra rows, and then keeps the proof that it has.
    fn can_lift(&self, problem: &Problem) -> bool {
        let rows = self.rows() + problem.k;
        let unlifted = 32 * problem.size() as u64;
        let bytes = problem.nodes() as u64 * (Self::bytes(rows as u64, problem.k as u64) + unlifted);
        rows <= problem.d + MOST_LIFTS * problem.k && bytes <= limits::SOLVER_BYTES
    }

    fn rows(&self) -> usize {
        self.frames.shape.d.0
    }

    /// The new rows start where M is least definite, which inverse iteration finds.
    fn lift(&mut self, problem: &Problem) {
        let old = self.rows();
        let k = problem.k;
        let mut extra: Vec<f64> =
            (0..problem.nodes() * k * k).map(|at| ((at + old) as f64).powi(2).sin()).collect();
        self.scratch.with_matrix(Bound::shape(problem), |m, residual| {
            self.bound.gap(&self.frames, self.pull, m, residual);
            for _ in 0..4 {
                m.solve(&mut extra);
                let largest = extra.iter().fold(1e-300, |most: f64, entry| most.max(entry.abs()));
                extra.iter_mut().for_each(|entry| {
                    *entry = if entry.is_finite() { *entry * FIRST_LIFT / largest } else { 0.0 }
                });
            }
        });
        let mut x = with_rows(&self.frames.x, old, old + k);
        x.chunks_exact_mut(old + k)
            .zip(extra.chunks_exact(k))
            .for_each(|(column, extra)| column[old..].copy_from_slice(extra));
        let before = std::mem::replace(&mut self.frames, Frames::new(problem, x));
        self.unlifted.get_or_insert(before);
        self.newton = Newton::new(problem, &self.frames, self.pull);
        self.scratch = Scratch::new(&self.frames);
    }
}

impl Algorithm for SplineNewton {
    fn step(&mut self, problem: &Problem) {
        if std::mem::take(&mut self.is_stuck) && self.can_lift(problem) {
            self.lift(problem);
        }
        self.lifted_steps += usize::from(self.unlifted.is_some());
        self.fall = self.newton.advance(problem, &mut self.frames, &mut self.scratch);
    }

    fn certify(&mut self, problem: &Problem) -> Certificate {
        let node_gap = self.scratch.with_matrix(Bound::shape(problem), |m, residual| {
            self.bound.gap(&self.frames, self.pull, m, residual)
        });
        let (objective, rounding_cost) = match self.solution(problem) {
            None => (Penalty::SquaredBends.objective(problem, &self.frames.x), 0.0),
            Some(rounded) => {
                let cost = self.frames.rise_to(problem, &with_rows(&rounded, problem.d, self.rows()));
                (Penalty::SquaredBends.objective(problem, &rounded), cost)
            }
        };
        // Zero is a lower bound too.
        Certificate { objective, gap: (node_gap + rounding_cost).min(objective), node_gap, edge_gap: 0.0 }
    }

    fn dual(&mut self, _: &Problem) -> Vec<f64> {
        self.bound.multipliers(&self.frames)
    }

    /// At rest with a shift, the frames are at a saddle of the relaxation.
    fn adapt(&mut self, _: &Problem, certificate: &Certificate) {
        self.is_stuck = self.bound.shift > 0.0 && self.fall < AT_REST * certificate.node_gap;
    }

    fn is_exhausted(&self, problem: &Problem) -> bool {
        let may_lift = self.bound.shift > 0.0 && self.can_lift(problem);
        (self.fall == 0.0 && !may_lift) || self.lifted_steps >= MOST_LIFTED_STEPS
    }

    fn relaxed(&self, problem: &Problem) -> Vec<f64> {
        with_rows(&self.frames.x, self.rows(), problem.d)
    }

    fn into_relaxed(self: Box<Self>, problem: &Problem) -> Vec<f64> {
        if self.rows() == problem.d { self.frames.x } else { self.relaxed(problem) }
    }

    /// Rounding lifted frames can tear them, where those from before the lift are smooth.
    fn solution(&self, problem: &Problem) -> Option<Vec<f64>> {
        let unlifted = self.unlifted.as_ref()?;
        let rounded = Set::Ball.round(problem, &self.relaxed(problem));
        Some(if unlifted.rise_to(problem, &rounded) < 0.0 { rounded } else { unlifted.x.clone() })
    }

    fn iterates(&self, problem: &Problem) -> Iterates {
        let mut x = self.frames.pulls.clone();
        bends::add_gradient(problem, &mut x, -1.0, &self.frames.x);
        x.iter_mut().zip(&self.frames.x).for_each(|(x, u)| *x = u + *x / self.pull);
        Iterates::of_projection(with_rows(&x, self.rows(), problem.d), self.relaxed(problem))
    }

    /// Nothing is split, so only stationarity can fail.
    fn residuals(&self, _: &Problem) -> [f64; 2] {
        [0.0, root_mean_square(dot(&self.frames.descent, &self.frames.descent), self.frames.x.len())]
    }

    /// There is no penalty here. The typical pull stands in as the multipliers' unit.
    fn rho(&self) -> f64 {
        self.pull
    }

    fn set_rho(&mut self, _: f64) {}

    fn follow_lambda(&mut self, problem: &Problem) {
        *self = Self::new(problem, self.pull);
    }
}
