//! Blurring and deblurring, for the QR lab.

use lab::blur::Blur;
use lab::measure;
use relaxed_denoise::Status;
use wasm_bindgen::prelude::*;

use super::{clock, read_truth};
use crate::convert::{Outcome, joined, plain};
use crate::fields::Field;
use crate::picture::{picture, read_picture};
use crate::types::{Measures, Rounding, Variables, array, singles};

#[wasm_bindgen]
pub struct Deblurring {
    run: scanner::Deblurring,
    /// The picture's side in pixels, and the code's in modules. The code stands upright in the middle.
    side: usize,
    modules: usize,
    margin: usize,
    truth: Vec<f64>,
}

#[wasm_bindgen]
impl Deblurring {
    /// The job has a `picture`, the code's `outline` in it, and perhaps the `truth`. The margin is in modules.
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_param_type = "unknown")] job: &JsValue,
        margin: usize,
    ) -> Outcome<Self> {
        let job = Field::argument("job", job);
        let (image, outline) = (read_picture(job.get("picture")?.value())?, job.get("outline")?);
        let (corners, modules) =
            (outline.get("corners")?.parse("four points")?, outline.get("modules")?.count()?);
        let run = scanner::Deblurring::new(&image, corners, modules)?;
        Ok(Self { run, side: image.width(), modules, margin, truth: read_truth(&job)? })
    }

    #[wasm_bindgen(js_name = stepFor, unchecked_return_type = "Stride")]
    pub fn step_for(&mut self, count: f64, ms: f64) -> JsValue {
        clock::step_for(count, ms, || self.run.step())
    }

    /// There is no λ or ρ.
    pub fn retune(&self) {}

    #[wasm_bindgen(unchecked_return_type = "Measures")]
    pub fn measures(&self) -> JsValue {
        let progress = self.run.progress();
        let status = if progress.is_read { Status::Converged } else { Status::IterationLimit };
        let [iterate, rounding] = self.drawn();
        let truth = Some(&self.truth[..]).filter(|truth| !truth.is_empty());
        plain(&Measures {
            dual_residual: progress.relaxed_gap,
            distance: Some(measure::distances(&iterate, &rounding, 3)),
            error: truth.map(|truth| measure::mean_squared_error(&rounding, truth)),
            wrong_share: truth.map(|truth| measure::wrong_share(&rounding, truth, 3)),
            ..Measures::bare(status, progress.steps, progress.objective, progress.lower_bound)
        })
    }

    #[wasm_bindgen(unchecked_return_type = "PictureFields")]
    pub fn fields(&self) -> JsValue {
        let [iterate, rounding] = self.drawn();
        let corners: Vec<i8> = rounding.iter().map(|&value| value as i8).collect();
        let [x, u, z] = [&iterate, &iterate, &vec![0.0; iterate.len()]].map(|field| singles(field));
        let rounding = Rounding { rounding: array(&corners), kernel: Some(array(self.run.kernel())) };
        joined(plain(&rounding), &Variables { x, u, z })
    }

    /// The modules at the picture's size, and their rounding.
    fn drawn(&self) -> [Vec<f64>; 2] {
        let (values, across) = (self.run.modules(), self.modules + 2 * self.margin);
        let module_at = |pixel: usize| {
            (pixel * across / self.side).checked_sub(self.margin).filter(|&at| at < self.modules)
        };
        let pixels = (0..self.side).flat_map(|y| (0..self.side).map(move |x| module_at(x).zip(module_at(y))));
        let colour = |place: Option<(usize, usize)>| {
            place.map_or([1.0; 3], |(x, y)| values.as_chunks().0[y * self.modules + x]).map(f64::from)
        };
        let iterate: Vec<f64> = pixels.flat_map(colour).collect();
        let rounding = iterate.iter().map(|&value| if value > 0.0 { 1.0 } else { -1.0 }).collect();
        [iterate, rounding]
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
