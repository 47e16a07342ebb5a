//! What our own bindings and page need. It is no part of the public interface, and may change in any release.

use serde::Serialize;

pub use crate::clean::{MapCleaning, MapView, Measure, Plan, Survey, degrees_between, plan, sentence};
use crate::frames::euler::Axes;
use crate::frames::notation::as_rotation;
use crate::penalty::Penalty;
pub use crate::qr::deblur::{Deblurring, upright};
pub use crate::qr::scan::scan_all_with_decoder;
use crate::set::Set;
use crate::{Iterates, Model, Solver};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ModelFacts {
    pub name: &'static str,
    title: &'static str,
    is_for_frames: bool,
    needs_a_path: bool,
    lambda: f64,
    lambda_range: [f64; 2],
    /// Of `method: "paper"`, if the model has it.
    rho: Option<f64>,
    algorithm: Option<u8>,
}

pub fn models() -> Vec<ModelFacts> {
    let facts = |model: &Model| {
        let model = model.definition();
        ModelFacts {
            name: model.name,
            title: model.title,
            is_for_frames: model.set == Set::Ball,
            needs_a_path: model.penalty.needs_a_path(),
            lambda: model.lambda,
            lambda_range: model.lambda_range,
            rho: model.admm.as_ref().map(|admm| admm.rho),
            algorithm: model.admm.as_ref().and_then(|admm| admm.number),
        }
    };
    Model::ALL.iter().map(facts).collect()
}

/// Of a rotation, column by column, in radians. Unknown axes are taken for an aircraft's.
pub fn euler_angles(rotation: &[f64; 9], axes: &str) -> [f64; 3] {
    Axes::parse(axes).unwrap_or(Axes::ZYX).angles(&as_rotation(rotation), 0.0)
}

/// x, u and z of `method: "paper"`, each laid out like the data. Algorithm 3's blocks give a node the mean of its parts.
pub fn variables(solver: &Solver) -> [Vec<f64>; 3] {
    let (Iterates { x, u, z }, problem) = (solver.iterates(), solver.problem());
    if matches!(problem.model.definition().penalty, Penalty::Tv(_)) {
        [x, u, z]
    } else {
        [x, crate::paper::at_nodes(problem, &u), crate::paper::at_nodes(problem, &z)]
    }
}
