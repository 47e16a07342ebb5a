//! What the frame lab needs to clean a crystal map step by step, and to draw it.

use lab::polycrystal;
use relaxed_denoise::frames::{Frames, Map};
use relaxed_denoise::internal::map_colours;
use relaxed_denoise::internal::{self, Measure};
use wasm_bindgen::prelude::*;

use crate::clean::{read_frames, read_options};
use crate::convert::{Outcome, plain};
use crate::fields::Field;
use crate::types::{MapPicture, MapProgress, Polycrystal, array};

#[wasm_bindgen]
pub struct MapCleaning(internal::MapCleaning, Map);

#[wasm_bindgen]
impl MapCleaning {
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_param_type = "unknown")] frames: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "unknown")] options: &JsValue,
    ) -> Outcome<MapCleaning> {
        let (read, map) = read_map(frames)?;
        Ok(Self(internal::MapCleaning::new(&read, &map, &read_options(options)?)?, map))
    }

    #[wasm_bindgen(js_name = setLambda)]
    pub fn set_lambda(&mut self, lambda: f64) {
        self.0.set_lambda(lambda);
    }

    pub fn step(&mut self) -> Outcome<bool> {
        Ok(self.0.step()?)
    }

    #[wasm_bindgen(unchecked_return_type = "MapProgress")]
    pub fn progress(&self) -> JsValue {
        let (share, proof) = self.0.progress();
        plain(&MapProgress {
            share,
            status: proof.status,
            objective: proof.objective,
            lower_bound: proof.lower_bound,
            loose_count: proof.loose_nodes.len(),
        })
    }

    pub fn summary(&self) -> String {
        self.0.report().1
    }

    pub fn errors(&self, truth: &[f64]) -> Vec<f64> {
        self.0.errors(truth).to_vec()
    }

    pub fn frame(&self, node: usize) -> Option<Vec<f64>> {
        self.0.frame(node)
    }

    pub fn solution(&self) -> Vec<f64> {
        self.0.result().answer.solution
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
        let view = self.0.view(is_after, measure);
        let most = most.unwrap_or_else(|| map_colours::scale_end(&view));
        let colours = map_colours::pixels(&view, &self.1.phases, measure, most);
        Ok(plain(&MapPicture { colours: array(&colours), grains: array(&view.grains), most }))
    }

    /// A square picture: the inverse pole figure of a phase, or else the scale of angles.
    pub fn key(&self, phase: Option<usize>, side: usize) -> Vec<u8> {
        map_colours::key(phase.and_then(|phase| self.1.phases.get(phase)), side)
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
