//! The labs' generated data and their noise.

use base::error::invalid;
use lab::{pictures, signals};
use relaxed_denoise::internal::angles;
use wasm_bindgen::prelude::*;

use crate::convert::{Outcome, plain};
use crate::fields::Field;
use crate::picture::{picture, read_picture};
use crate::types::{NoisySignal, array};

/// A seed for new noise, from the browser's own source of randomness.
#[wasm_bindgen(js_name = freshSeed)]
pub fn fresh_seed() -> Outcome<u32> {
    Ok(getrandom::u32().map_err(|_| invalid("crypto.getRandomValues", "missing", "there to draw a seed"))?)
}

#[wasm_bindgen(js_name = randomModules, unchecked_return_type = "Picture")]
pub fn random_modules(side: usize, seed: u32) -> Outcome {
    Ok(picture(&pictures::random_modules(side, seed)?))
}

#[wasm_bindgen(unchecked_return_type = "Picture")]
pub fn render(
    #[wasm_bindgen(unchecked_param_type = "Picture")] image: &JsValue,
    module_size: usize,
    margin: usize,
) -> Outcome {
    Ok(picture(&read_picture(image)?.render(module_size, margin)?))
}

#[wasm_bindgen(js_name = noisyField)]
pub fn noisy_field(
    #[wasm_bindgen(unchecked_param_type = "Picture")] image: &JsValue,
    sigma: f64,
    share: f64,
    seed: u32,
) -> Outcome<Vec<f64>> {
    let mut field = pictures::to_field(&read_picture(image)?);
    pictures::add_noise(&mut field, sigma, share, seed);
    Ok(field)
}

#[wasm_bindgen(js_name = noisySignal, unchecked_return_type = "NoisySignal")]
pub fn noisy_signal(
    #[wasm_bindgen(unchecked_param_type = "unknown")] kind: &JsValue,
    kappa: f64,
    seed: u32,
) -> Outcome {
    let kind = Field::argument("signal", kind).parse("the name of a test signal")?;
    let signal = signals::signal(kind);
    let mut data = signals::perturb(&signal.truth, signal.k, kappa, seed);
    if kind == signals::Kind::Spikes {
        signals::add_spikes(&mut data, seed);
    }
    Ok(plain(&NoisySignal {
        graph: signal.graph,
        d: 3,
        k: signal.k,
        data: array(&data),
        truth: array(&signal.truth),
        noisy_degrees: angles::typical_change(&data, &signal.truth, (3, signal.k)),
        node_weights: signal.node_weights.as_deref().map(array),
    }))
}
