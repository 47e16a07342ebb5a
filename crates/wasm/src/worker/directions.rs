//! Pictures of directions in the frame lab: the generated ones, and the chromaticity of a photograph.

use base::error::check_length;
use lab::directions::photo::Photo;
use lab::directions::{self, Directions};
use relaxed_denoise::internal::angles::typical_change;
use relaxed_denoise::qr::Picture;
use wasm_bindgen::prelude::*;

use crate::clean::read_frames;
use crate::convert::{Outcome, plain};
use crate::fields::Field;
use crate::picture::{picture, read_picture};
use crate::solve::read_model;
use crate::types::{DirectionPicture, PlainAngles, array, singles};

/// Each further digit would double the wait, and change no colour that can be seen.
const GENERATED_TOLERANCE: f64 = 1e-4;
const PHOTO_TOLERANCE: f64 = 1e-3;

#[wasm_bindgen(js_name = noisyDirections, unchecked_return_type = "DirectionPicture")]
pub fn noisy_directions(
    #[wasm_bindgen(unchecked_param_type = "unknown")] kind: &JsValue,
    width: usize,
    height: usize,
    kappa: f64,
    seed: u32,
) -> Outcome {
    let kind = Field::argument("picture", kind).parse("the name of a picture of directions")?;
    let (picture, truth) = directions::generate(kind, [width, height], kappa, seed)?;
    let noisy_degrees = Some(typical_change(&picture.frames.data, &truth, (picture.frames.d, 1)));
    Ok(plain(&DirectionPicture {
        truth: Some(array(&truth)),
        noisy_degrees,
        ..record(picture, GENERATED_TOLERANCE)
    }))
}

#[wasm_bindgen(js_name = chromaticityOf, unchecked_return_type = "DirectionPicture")]
pub fn chromaticity_of(#[wasm_bindgen(unchecked_param_type = "Picture")] image: &JsValue) -> Outcome {
    let image = read_picture(image)?;
    let photo = Photo::from_rgba(image.rgba(), image.width());
    Ok(plain(&DirectionPicture {
        lambda: Some(photo.lambda()),
        ..record(photo.chromaticity()?, PHOTO_TOLERANCE)
    }))
}

#[wasm_bindgen(unchecked_return_type = "Picture")]
pub fn recoloured(
    #[wasm_bindgen(unchecked_param_type = "Picture")] image: &JsValue,
    solved: &[f64],
) -> Outcome {
    let image = read_picture(image)?;
    let photo = Photo::from_rgba(image.rgba(), image.width());
    check_length("solved", solved.len(), photo.colours.len(), "three for each pixel that was solved")?;
    let mut rgba = image.rgba().to_vec();
    photo.recolour(&mut rgba, image.width(), solved);
    Ok(picture(&Picture::new(image.width(), image.height(), rgba)?))
}

#[wasm_bindgen(js_name = smoothPlainAngles, unchecked_return_type = "PlainAngles")]
pub fn smooth_plain_angles(
    #[wasm_bindgen(unchecked_param_type = "unknown")] frames: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "unknown")] model: &JsValue,
    lambda: f64,
    truth: &[f64],
) -> Outcome {
    let frames = read_frames(frames)?;
    let smoothed =
        directions::smooth_plain_angles(&frames, read_model(&Field::argument("model", model))?, lambda)?;
    Ok(plain(&PlainAngles {
        directions: singles(&smoothed),
        degrees: typical_change(&smoothed, truth, (frames.d, 1)),
    }))
}

fn record(Directions { frames, brightness }: Directions, tolerance: f64) -> DirectionPicture {
    DirectionPicture {
        d: frames.d,
        k: frames.k,
        data: array(&frames.data),
        brightness: singles(&brightness),
        node_weights: frames.node_weights.as_deref().map(array),
        edge_weights: frames.edge_weights.as_deref().map(array),
        tolerance,
        graph: frames.graph,
        truth: None,
        noisy_degrees: None,
        lambda: None,
    }
}
