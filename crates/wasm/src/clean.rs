//! `clean` and `align`.

use relaxed_denoise::frames::{Frames, Map};
use relaxed_denoise::{CleanOptions, Model, limits};
use wasm_bindgen::prelude::*;

use crate::convert::{Outcome, plain};
use crate::fields::Field;
use crate::solve::{answer, read_data, read_model};
use crate::types::{Cleaned, array};

#[wasm_bindgen(unchecked_return_type = "Cleaned")]
pub fn clean(
    #[wasm_bindgen(unchecked_param_type = "unknown")] frames: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "unknown")] options: &JsValue,
) -> Outcome {
    let cleaned = relaxed_denoise::clean(&read_frames(frames)?, &read_options(options)?)?;
    Ok(plain(&Cleaned {
        answer: answer(&cleaned.answer),
        model: cleaned.model,
        lambda: cleaned.lambda,
        outliers: array(&cleaned.outliers),
        steps: array(&cleaned.steps),
        node_weights: array(&cleaned.node_weights),
        edge_weights: array(&cleaned.edge_weights),
        changes: cleaned.changes,
        summary: cleaned.summary,
    }))
}

#[wasm_bindgen(unchecked_return_type = "Float64Array<ArrayBuffer>")]
pub fn align(#[wasm_bindgen(unchecked_param_type = "unknown")] frames: &JsValue) -> Outcome<Vec<f64>> {
    Ok(relaxed_denoise::align(&read_frames(frames)?)?)
}

pub(crate) fn read_frames(frames: &JsValue) -> Outcome<Frames> {
    let fields = Field::argument("frames", frames);
    // Any model of frames on any graph checks the data alike.
    let mut frames = Frames::from(read_data(&fields, Model::StiefelTv, 0.0)?);
    frames.lines = fields.optional("lines", indices)?.unwrap_or_default();
    frames.unmeasured = fields.optional("unmeasured", indices)?.unwrap_or_default();
    frames.map = fields.optional("map", |field| {
        let mut map: Map = field.parse("the map that readFrames gave")?;
        map.phase_of = field.get("phaseOf")?.bytes(limits::MAP_PIXELS)?;
        Ok(map)
    })?;
    Ok(frames)
}

pub(crate) fn read_options(options: &JsValue) -> Outcome<CleanOptions> {
    let fields = Field::argument("options", options);
    let mut options = CleanOptions::default();
    if let Some(model) = fields.optional("model", read_model)? {
        options = options.model(model);
    }
    if let Some(lambda) = fields.optional("lambda", Field::number)? {
        options = options.lambda(lambda);
    }
    if let Some(nodes) = fields.optional("outliers", indices)? {
        options = options.outliers(nodes);
    }
    if let Some(edges) = fields.optional("steps", indices)? {
        options = options.steps(edges);
    }
    if let Some(degrees) = fields.optional("boundaryAngle", Field::number)? {
        options = options.boundary_angle(degrees);
    }
    if let Some(pixels) = fields.optional("largestHole", Field::count)? {
        options = options.largest_hole(pixels);
    }
    Ok(options.force(fields.optional("force", |field| field.parse("true or false"))?.unwrap_or(false)))
}

pub(crate) fn indices(field: &Field) -> Outcome<Vec<u32>> {
    let whole = |number: f64| Some(number as u32).filter(|&index| f64::from(index) == number);
    let indices = field.numbers(2 * limits::NODES)?.into_iter().map(whole).collect::<Option<_>>();
    indices.ok_or_else(|| field.refuse("whole numbers from 0"))
}
