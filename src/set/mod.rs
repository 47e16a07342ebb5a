//! Where a model's unknowns lie. A set projects onto its convex hull, rounds back, and has a support function.

mod ball;
pub mod cube;
pub mod shape;
pub mod threshold;

use crate::limits;
use crate::problem::Problem;
use base::error::{Result, check_count, invalid};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Set {
    /// The corners {−1, 1}ᵈ, relaxed to the cube.
    Cube,
    /// The frames with XᵀX = I, relaxed to the unit ball of the spectral norm.
    Ball,
}

impl Set {
    pub fn check_shape(self, d: usize, k: usize) -> Result<()> {
        let side = d.min(limits::DECOMPOSED_SIDE);
        let (most_rows, most_columns, allowed) = match self {
            Self::Cube => (limits::CHANNELS, 1, "1 for binary-tv".to_owned()),
            Self::Ball => {
                let name = if side == d { "d = " } else { "" };
                (limits::FRAME_ROWS, side, format!("a whole number from 1 to {name}{side}"))
            }
        };
        check_count("d", d, 1, most_rows)?;
        if (1..=most_columns).contains(&k) { Ok(()) } else { Err(invalid("k", k, allowed)) }
    }

    pub fn project(self, problem: &Problem, planes: &mut [f64]) {
        match self {
            Self::Cube => cube::project(planes),
            Self::Ball => ball::project(problem, planes),
        }
    }

    /// Of a field that is laid out like the data.
    pub fn round(self, problem: &Problem, relaxed: &[f64]) -> Vec<f64> {
        match self {
            Self::Cube => threshold::round(problem, relaxed),
            Self::Ball => ball::round(problem, relaxed),
        }
    }

    pub fn round_planes(self, problem: &Problem, relaxed: &[f64], rounded: &mut [f64]) {
        match self {
            Self::Cube => cube::round_planes(problem, relaxed, rounded),
            Self::Ball => ball::round_planes(problem, relaxed, rounded),
        }
    }

    /// `Σ (‖Eₙ‖∗ − ⟨Eₙ, Xₙ⟩)` for two points X, where the support function ‖E‖∗ is the most that ⟨E, X⟩ can be.
    /// All are planes.
    pub fn support_gaps<U, X>(self, problem: &Problem, excess: &[f64], points: (&[U], &[X])) -> [f64; 2]
    where
        U: Copy + Into<f64>,
        X: Copy + Into<f64>,
    {
        match self {
            Self::Cube => cube::support_gaps(excess, points),
            Self::Ball => {
                ball::support_gaps(problem, excess, &|at| [points.0[at].into(), points.1[at].into()])
            }
        }
    }
}
