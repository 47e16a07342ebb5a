//! What only the lesson's figures need.

use lab::{measure, rivals};
use wasm_bindgen::prelude::*;

use crate::convert::Outcome;
use crate::fields::Field;

#[wasm_bindgen(js_name = restoreByRival)]
pub fn restore_by_rival(
    #[wasm_bindgen(unchecked_param_type = "unknown")] rival: &JsValue,
    strength: f64,
    field: &[f64],
    width: usize,
) -> Outcome<Vec<f64>> {
    Ok(rivals::restore(
        Field::argument("rival", rival).parse("the name of a filter")?,
        strength,
        field,
        width,
    )?)
}

#[wasm_bindgen]
pub fn eigenvalues(symmetric: &[f64]) -> Vec<f64> {
    measure::eigenvalues(symmetric)
}
