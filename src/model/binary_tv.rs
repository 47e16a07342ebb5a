//! `F(x) = ½ Σ wₙ‖xₙ − yₙ‖² + λ Σ cₑ‖xₙ − xₘ‖₁` over the corners {−1, 1}ᵈ. The relaxation is always tight.

use super::{Admm, Definition, Recipe};
use crate::fast::SweepAndCut;
use crate::limits;
use crate::paper::TvAdmm;
use crate::penalty::Penalty;
use crate::penalty::tv::Norm;
use crate::set::Set;

pub const MODEL: Definition = Definition {
    name: "binary-tv",
    title: "TV",
    set: Set::Cube,
    penalty: Penalty::Tv(Norm::Entrywise),
    lambda: 1.2,
    lambda_range: [0.03, 5.0],
    fast: Recipe {
        start: |problem, start| Box::new(SweepAndCut::new(problem, start.pull, start.rho)),
        bytes: |d, _| [32 * d + 48, 4 * d + 32],
    },
    admm: Some(Admm {
        number: Some(1),
        rho: 0.1,
        most_rows: limits::CHANNELS,
        recipe: Recipe {
            start: |problem, start| Box::new(TvAdmm::new(problem, Set::Cube, Norm::Entrywise, start)),
            bytes: |d, _| [96 * d + 128, 16 * d + 64],
        },
    }),
};
