//! Under `wasm-pack test`, the reference optima, the scanner and the bindings run once more in a worker, as in the labs.

#![cfg(target_arch = "wasm32")]

wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_dedicated_worker);

#[path = "core/bindings.rs"]
mod bindings;
#[path = "core/reference_optima.rs"]
mod reference_optima;
/// The scenes go through all the stages of the scanner. Its other pictures are read on the main thread.
#[path = "core/scan"]
mod scan {
    #[allow(dead_code, reason = "the tests that use the rest run on the main thread")]
    mod pictures;
    mod scenes;
    mod segments;
    mod text;
}
#[path = "core/support.rs"]
#[allow(unused, reason = "the tests that use the rest run on the main thread")]
mod support;

use js_sys::Reflect;
use relaxed_denoise_wasm::worker::run::Run;
use relaxed_denoise_wasm::worker::{generate, photos};
use wasm_bindgen::JsValue;

use self::support::test;

#[test]
fn a_step_stops_at_its_count_or_at_the_workers_clock() {
    let problem = r#"{"model": "binary-tv", "graph": {"kind": "path", "length": 3}, "d": 1, "lambda": 0.4, "data": [1, -0.3, 0.8]}"#;
    let [problem, options] =
        [problem, r#"{"method": "paper", "rho": 50}"#].map(|text| js_sys::JSON::parse(text).unwrap());
    let mut run = Run::new(&problem, &options).unwrap();
    let mut steps_after = |count: f64, ms: f64| {
        run.step_for(count, ms);
        Reflect::get(&run.measures().unwrap(), &"iterations".into()).unwrap()
    };
    assert_eq!(steps_after(0.0, 1e9), 0);
    assert_eq!(steps_after(3.0, f64::INFINITY), 3);
    // A deadline that has passed already still allows one step.
    assert_eq!(steps_after(f64::INFINITY, -1000.0), 4);
}

#[test]
fn a_simulated_photo_is_an_image_data_and_fresh_seeds_differ() {
    let code = generate::render(&generate::random_modules(21, 1).unwrap(), 4, 4).unwrap();
    let photo = JsValue::from(photos::printed(&code, 1).unwrap());
    assert_eq!(js_sys::Object::from(photo).constructor().name(), "ImageData");
    let seeds = [0; 4].map(|_| generate::fresh_seed().unwrap());
    assert!(seeds.iter().any(|&seed| seed != seeds[0]));
}
