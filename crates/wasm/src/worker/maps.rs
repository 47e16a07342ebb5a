//! What the frame lab needs to clean a crystal map step by step, and to draw it.

use lab::polycrystal;
use relaxed_denoise::Status;
use relaxed_denoise::frames::{Frames, Map};
use relaxed_denoise::internal::map_colours;
use relaxed_denoise::internal::{self, Measure};
use wasm_bindgen::prelude::*;

use super::read_truth;
use crate::clean::{read_frames, read_options};
use crate::convert::{Outcome, joined, plain};
use crate::fields::Field;
use crate::types::{MapMeasures, MapPicture, Measures, Polycrystal, Relaxation, Stride, array, singles};

#[wasm_bindgen]
pub struct MapCleaning {
    run: internal::MapCleaning,
    map: Map,
    truth: Vec<f64>,
    steps: usize,
    is_over: bool,
}

#[wasm_bindgen]
impl MapCleaning {
    /// Beside those of `clean`, the options may hold the `truth`.
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_param_type = "unknown")] frames: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "unknown")] options: &JsValue,
    ) -> Outcome<MapCleaning> {
        let (read, map) = read_map(frames)?;
        let run = internal::MapCleaning::new(&read, &map, &read_options(options)?)?;
        Ok(Self {
            run,
            map,
            truth: read_truth(&Field::argument("options", options))?,
            steps: 0,
            is_over: false,
        })
    }

    /// One step is a million pixel updates, which is as long as the page should wait. So it takes only one.
    #[wasm_bindgen(js_name = stepFor, unchecked_return_type = "Stride")]
    pub fn step_for(&mut self) -> Outcome {
        self.steps += 1;
        self.is_over = self.run.step()?;
        Ok(plain(&Stride { taken: 1, is_over: self.is_over }))
    }

    pub fn retune(&mut self, lambda: Option<f64>) {
        if let Some(lambda) = lambda {
            self.run.set_lambda(lambda);
            self.is_over = false;
        }
    }

    #[wasm_bindgen(unchecked_return_type = "Measures & MapMeasures")]
    pub fn measures(&self) -> JsValue {
        let (share, proof) = self.run.progress();
        let status = if self.is_over { proof.status } else { Status::IterationLimit };
        let measures = Measures {
            loose_count: proof.loose_nodes.len(),
            ..Measures::bare(status, self.steps, proof.objective, proof.lower_bound)
        };
        let summary = self.is_over.then(|| self.run.report().1);
        let errors = (self.is_over && !self.truth.is_empty()).then(|| self.run.errors(&self.truth));
        joined(plain(&measures), &MapMeasures { share, summary, errors })
    }

    /// They are empty. A map's pictures are large, so the page asks for them apart.
    #[wasm_bindgen(unchecked_return_type = "FrameFields")]
    pub fn fields(&self) -> JsValue {
        plain(&Relaxation { relaxed: singles(&[]), loose: array(&[]) })
    }

    pub fn frame(&self, node: usize) -> Option<Vec<f64>> {
        self.run.frame(node)
    }

    pub fn solution(&self) -> Vec<f64> {
        self.run.result().answer.solution
    }

    /// `most` is the angle at the end of the colour scale, or else it is taken from the map.
    #[wasm_bindgen(unchecked_return_type = "MapPicture")]
    pub fn picture(
        &self,
        is_after: bool,
        #[wasm_bindgen(unchecked_param_type = "unknown")] measure: &JsValue,
        most: Option<f32>,
    ) -> Outcome {
        let measure: Measure = Field::argument("colouring", measure).parse("the name of a colouring")?;
        let view = self.run.view(is_after, measure);
        let most = most.unwrap_or_else(|| map_colours::scale_end(&view));
        let colours = map_colours::pixels(&view, &self.map.phases, measure, most);
        Ok(plain(&MapPicture { colours: array(&colours), grains: array(&view.grains), most }))
    }

    /// A square picture: the inverse pole figure of a phase, or else the scale of angles.
    pub fn key(&self, phase: Option<usize>, side: usize) -> Vec<u8> {
        map_colours::key(phase.and_then(|phase| self.map.phases.get(phase)), side)
    }
}

/// The one that `clean` would choose.
#[wasm_bindgen(js_name = mapLambda)]
pub fn map_lambda(
    #[wasm_bindgen(unchecked_param_type = "unknown")] frames: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "unknown")] options: &JsValue,
) -> Outcome<f64> {
    let (read, map) = read_map(frames)?;
    Ok(internal::MapSetup::new(&read, &map, &read_options(options)?)?.lambda)
}

fn read_map(frames: &JsValue) -> Outcome<(Frames, Map)> {
    let mut read = read_frames(frames)?;
    let map = read.map.take().ok_or_else(|| Field::argument("frames", frames).refuse("a crystal map"))?;
    Ok((read, map))
}

#[wasm_bindgen(unchecked_return_type = "Polycrystal")]
pub fn polycrystal(kappa: f64, seed: u32) -> JsValue {
    let (file, truth) = polycrystal::generate(120, kappa, seed);
    plain(&Polycrystal { file, truth: array(&truth) })
}

/// The build writes these down for the page: the default boundary angle, its least and its most, and the largest hole.
#[wasm_bindgen(js_name = mapDefaults)]
pub fn map_defaults() -> Vec<f64> {
    let [least, most] = internal::BOUNDARY_ANGLES;
    vec![internal::BOUNDARY_ANGLE, least, most, internal::LARGEST_HOLE as f64]
}
