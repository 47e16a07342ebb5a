//! What the page and the package's types need to know of each model.

use serde::Serialize;

use crate::problem::{Model, Problem};
use crate::set::Set;

/// The parts of a model's definition that are plain data.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ModelFacts {
    /// The name is spelled as in the JavaScript interface.
    pub name: &'static str,
    title: &'static str,
    /// Its nodes are frames, and not vectors of signs.
    pub is_for_frames: bool,
    needs_a_path: bool,
    lambda: f64,
    lambda_range: [f64; 2],
    /// The default ρ of `method: "paper"`, if the model has that method.
    rho: Option<f64>,
    algorithm: Option<u8>,
}

/// The facts of every model.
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

/// A problem's model, and its d and k.
pub fn model_and_shape(problem: &Problem) -> (Model, (usize, usize)) {
    (problem.model, (problem.d, problem.k))
}
