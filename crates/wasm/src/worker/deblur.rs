//! Blurring and deblurring, for the QR lab.

use lab::blur::Blur;
use relaxed_denoise::Status;
use wasm_bindgen::prelude::*;

use super::clock;
use crate::convert::{Outcome, plain};
use crate::fields::Field;
use crate::picture::{picture, read_picture};
use crate::types::DeblurringProgress;

#[wasm_bindgen]
pub struct Deblurring(scanner::Deblurring);

#[wasm_bindgen]
impl Deblurring {
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_param_type = "Picture")] image: &JsValue,
        corners: &[f64],
        modules: usize,
    ) -> Outcome<Deblurring> {
        Ok(Self(scanner::Deblurring::new(&read_picture(image)?, points(corners), modules)?))
    }

    #[wasm_bindgen(js_name = stepFor, unchecked_return_type = "Stride")]
    pub fn step_for(&mut self, count: f64, ms: f64) -> JsValue {
        clock::step_for(count, ms, || self.0.step())
    }

    #[wasm_bindgen(unchecked_return_type = "DeblurringProgress")]
    pub fn progress(&self) -> JsValue {
        let progress = self.0.progress();
        let status = if progress.is_read { Status::Converged } else { Status::IterationLimit };
        plain(&DeblurringProgress {
            status,
            iterations: progress.steps,
            objective: progress.objective,
            lower_bound: progress.lower_bound,
            relaxed_gap: progress.relaxed_gap,
        })
    }

    pub fn modules(&self) -> Vec<f32> {
        self.0.modules()
    }

    pub fn kernel(&self) -> Vec<f32> {
        self.0.kernel().to_vec()
    }
}

#[wasm_bindgen(unchecked_return_type = "Picture")]
pub fn upright(
    #[wasm_bindgen(unchecked_param_type = "Picture")] image: &JsValue,
    corners: &[f64],
    modules: usize,
    module_size: usize,
    margin: usize,
) -> Outcome {
    Ok(picture(&scanner::upright(&read_picture(image)?, points(corners), [modules, module_size, margin])?))
}

#[wasm_bindgen(unchecked_return_type = "Picture")]
pub fn blurred(
    #[wasm_bindgen(unchecked_param_type = "Picture")] image: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "unknown")] kind: &JsValue,
    pixels: f64,
    degrees: f64,
) -> Outcome {
    Ok(picture(&blur(kind, pixels, degrees)?.applied_to(&read_picture(image)?)?))
}

/// For a blur of this many half modules, it is laid out like the estimated one.
#[wasm_bindgen(js_name = blurKernel)]
pub fn blur_kernel(
    #[wasm_bindgen(unchecked_param_type = "unknown")] kind: &JsValue,
    halves: f64,
    degrees: f64,
) -> Outcome<Vec<f32>> {
    Ok(blur(kind, halves, degrees)?.kernel(6))
}

fn blur(kind: &JsValue, size: f64, degrees: f64) -> Outcome<Blur> {
    Ok(Blur {
        kind: Field::argument("kind", kind).parse("the name of a blur")?,
        size,
        angle: degrees.to_radians(),
    })
}

fn points(corners: &[f64]) -> [[f64; 2]; 4] {
    corners.as_chunks().0.try_into().unwrap_or_default()
}
