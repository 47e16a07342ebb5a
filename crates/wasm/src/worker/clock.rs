//! Steps against the worker's clock, so that the page gets a new iterate in time for its next frame.

use wasm_bindgen::{JsCast, JsValue};
use web_sys::WorkerGlobalScope;

use crate::convert::plain;
use crate::types::Stride;

/// Calls `step` until it says that the run is over, `count` steps are taken, or `ms` have passed. Either limit may be
/// infinite. Gives a [`Stride`].
pub fn step_for(count: f64, ms: f64, mut step: impl FnMut() -> bool) -> JsValue {
    let clock = js_sys::global().unchecked_into::<WorkerGlobalScope>().performance();
    let now = || clock.as_ref().map_or(0.0, web_sys::Performance::now);
    let deadline = now() + ms;
    let (mut taken, mut is_over) = (0, false);
    while f64::from(taken) < count && !is_over && (taken == 0 || now() <= deadline) {
        is_over = step();
        taken += 1;
    }
    plain(&Stride { taken, is_over })
}
