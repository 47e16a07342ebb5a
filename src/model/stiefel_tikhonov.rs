//! `F(X) = ½ Σ wₙ‖Xₙ − Yₙ‖² + ½ λ Σ cₑ‖Xₙ − Xₘ‖²` over frames, relaxed to a semidefinite block for each edge.

use super::{Admm, Definition, Recipe};
use crate::fast::LiftedAscent;
use crate::limits;
use crate::paper::TikhonovAdmm;
use crate::penalty::Penalty;
use crate::set::Set;

pub const MODEL: Definition = Definition {
    name: "stiefel-tikhonov",
    title: "Tikhonov",
    set: Set::Ball,
    penalty: Penalty::SquaredDifferences,
    lambda: 10.0,
    lambda_range: [0.1, 1000.0],
    fast: Recipe {
        start: |problem, start| Box::new(LiftedAscent::new(problem, start.pull)),
        bytes: |d, k| [104 * d * k + 32 * k * k + 32, 32],
    },
    admm: Some(Admm {
        number: Some(3),
        rho: 0.1,
        most_rows: limits::DECOMPOSED_SIDE,
        recipe: Recipe {
            start: |problem, start| Box::new(TikhonovAdmm::new(problem, start.fixed_rho())),
            bytes: |d, k| [96 * d * k + 256, 40 * (d + 2 * k).pow(2) + 128],
        },
    }),
};
