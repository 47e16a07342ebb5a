//! The records that go out to JavaScript. TypeScript's declarations of them are generated from these.
//!
//! What comes in is declared as `unknown`, since `fields.rs` checks it whatever it is.

use base::crystal::Phase;
use base::layout::Layout;
use js_sys::{Float32Array, Float64Array, Int8Array, Uint8Array, Uint8ClampedArray, Uint32Array};
use lab::measure::Spread;
use relaxed_denoise::internal::Filling;
use relaxed_denoise::qr::{Channel, Failure, Part};
use relaxed_denoise::{Change, Graph, Model, Status};
use serde::{Serialize, Serializer};
use tsify::Tsify;
use wasm_bindgen::prelude::*;

/// A value of JavaScript's own, such as a typed array, which crosses as it is.
pub struct Js<T>(pub T);

impl<T: JsCast> Serialize for Js<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serde_wasm_bindgen::preserve::serialize(self.0.unchecked_ref::<JsValue>(), serializer)
    }
}

/// Copies a slice into the typed array that a field asks for.
pub fn array<'a, Entry, Array: From<&'a [Entry]>>(values: &'a [Entry]) -> Js<Array> {
    Js(values.into())
}

/// What is only drawn needs no more than single precision.
pub fn singles(values: &[f64]) -> Js<Float32Array> {
    array(&values.iter().map(|&value| value as f32).collect::<Vec<_>>())
}

/// Only the paper's method shows the variables of frames, and only a log has a review.
#[wasm_bindgen(typescript_custom_section)]
const ALIASES: &str = "export type Js<T> = T;
export type PictureFields = Variables & Rounding;
export type FrameFields = Relaxation & Partial<Variables> & { review?: Review };";

/// Defines and declares records. A field that is `None` is null, unless it is marked to be left out.
macro_rules! records {
    ($($(#[$about:meta])* $name:ident { $($(#[$note:meta])* $field:ident: $kind:ty),* $(,)? })*) => {$(
        $(#[$about])*
        #[derive(Serialize, Tsify)]
        #[serde(rename_all = "camelCase")]
        #[tsify(missing_as_null)]
        pub struct $name { $($(#[$note])* pub $field: $kind),* }
    )*};
}

records! {
    Answer {
        status: Status,
        iterations: usize,
        solution: Js<Float64Array>,
        relaxed: Js<Float64Array>,
        objective: f64,
        lower_bound: f64,
        loose_nodes: Js<Uint32Array>,
    }
    /// An answer of the npm package, which may carry its proof.
    ProvenAnswer {
        #[serde(flatten)]
        answer: Answer,
        #[serde(skip_serializing_if = "Option::is_none")]
        dual: Option<Js<Float64Array>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        edges: Option<Vec<[u32; 2]>>,
    }
    Iterates { x: Js<Float64Array>, u: Js<Float64Array>, z: Js<Float64Array> }
    Cleaned {
        #[serde(flatten)]
        answer: Answer,
        model: Model,
        lambda: f64,
        outliers: Js<Uint32Array>,
        steps: Js<Uint32Array>,
        node_weights: Js<Float64Array>,
        edge_weights: Js<Float64Array>,
        changes: Vec<Change>,
        summary: String,
    }

    Picture {
        width: usize,
        height: usize,
        #[tsify(type = "Uint8ClampedArray<ArrayBuffer>")]
        data: Js<Uint8ClampedArray>,
    }
    Payload {
        channel: Channel,
        #[tsify(type = "Uint8Array<ArrayBuffer>")]
        bytes: Js<Uint8Array>,
        text: Option<String>,
        part: Option<Part>,
    }
    Message {
        #[tsify(type = "Uint8Array<ArrayBuffer>")]
        bytes: Js<Uint8Array>,
        text: Option<String>,
        count: usize,
        parity: u8,
    }
    Outline {
        corners: Vec<[f64; 2]>,
        modules: usize,
        deblurred: bool,
        clean: Option<Picture>,
        straightened: Option<Picture>,
    }
    Scan { payloads: Vec<Payload>, failures: Vec<Failure>, symbol: Option<Outline> }
    /// What `scanAll` gives, and the index of the one that `scan` would give.
    Found { scans: Vec<Scan>, most_prominent: usize }

    CrystalMap { steps: [f64; 2], stagger: i8, phases: Vec<Phase>, phase_of: Js<Uint8Array> }
    Frames {
        graph: Graph,
        d: usize,
        k: usize,
        data: Js<Float64Array>,
        #[serde(skip_serializing_if = "Option::is_none")]
        node_weights: Option<Js<Float64Array>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        edge_weights: Option<Js<Float64Array>>,
        time_step: Option<f64>,
        layout: Option<Layout>,
        column_names: Vec<String>,
        broken_lines: Vec<usize>,
        lines: Js<Uint32Array>,
        unmeasured: Js<Uint32Array>,
        copy_columns: Vec<usize>,
        #[serde(skip_serializing_if = "Option::is_none")]
        map: Option<CrystalMap>,
        description: String,
    }

    /// A generated signal.
    NoisySignal {
        graph: Graph,
        d: usize,
        k: usize,
        data: Js<Float64Array>,
        truth: Js<Float64Array>,
        /// How far the data are from the truth.
        noisy_degrees: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        node_weights: Option<Js<Float64Array>>,
    }
    /// A picture of directions. A generated one knows its truth, and a photograph the λ that suits it.
    DirectionPicture {
        graph: Graph,
        d: usize,
        k: usize,
        data: Js<Float64Array>,
        brightness: Js<Float32Array>,
        /// It is to be solved no more exactly than this.
        tolerance: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        node_weights: Option<Js<Float64Array>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        edge_weights: Option<Js<Float64Array>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        truth: Option<Js<Float64Array>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        noisy_degrees: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        lambda: Option<f64>,
    }
    /// What smoothing the plain angles gives, and how far that is from the truth.
    PlainAngles { directions: Js<Float32Array>, degrees: f64 }
    /// A .ctf file, and its true rotations.
    Polycrystal { file: String, truth: Js<Float64Array> }
    /// The steps that one call has taken, and whether the last of them ended the run.
    Stride { taken: u32, is_over: bool }
    /// What is known of a step of any kind of run.
    Measures {
        /// Of deblurring, `converged` means that the code is read.
        status: Status,
        iterations: usize,
        objective: f64,
        lower_bound: f64,
        primal_residual: f64,
        dual_residual: f64,
        rho: f64,
        /// From the iterate to its rounding.
        distance: Option<Spread>,
        loose_count: usize,
        /// The rounding's mean squared error, if the truth is known.
        error: Option<f64>,
        /// The same as an angle, for frames.
        degrees: Option<f64>,
        /// The same as a share of the pixels, for pictures.
        wrong_share: Option<f64>,
        norms: Option<Spread>,
        products: Option<Spread>,
    }
    /// A map also has the share of its pixels that are done. In the end it has what was done, and its median error in
    /// degrees before and after.
    MapMeasures { share: f64, summary: Option<String>, errors: Option<[f64; 2]> }
    /// ADMM's variables at the nodes.
    Variables { x: Js<Float32Array>, u: Js<Float32Array>, z: Js<Float32Array> }
    Rounding {
        rounding: Js<Int8Array>,
        /// The estimated blur: a square of weights, half a module apart.
        #[serde(skip_serializing_if = "Option::is_none")]
        kernel: Option<Js<Float32Array>>,
    }
    Relaxation {
        relaxed: Js<Float32Array>,
        /// The nodes off the manifold.
        loose: Js<Uint32Array>,
    }
    /// What `clean` chooses. The type of this name in the crate describes it.
    Plan {
        model: Model,
        lambda: f64,
        tolerance: f64,
        outliers: Js<Uint32Array>,
        steps: Js<Uint32Array>,
        node_weights: Js<Float64Array>,
        edge_weights: Js<Float64Array>,
        filling: Filling,
        trials: Vec<[f64; 2]>,
        is_screened: bool,
        motion_rows: usize,
    }
    /// What cleaning did to a log. The angles are in degrees, node after node.
    Review {
        names: Vec<String>,
        before: Js<Float32Array>,
        after: Js<Float32Array>,
        moved: Js<Float32Array>,
        median_change: f64,
        summary: String,
        /// What the user may overrule or has overruled, the largest first.
        changes: Vec<Change>,
    }

    MapPicture {
        /// RGBA, node after node.
        colours: Js<Uint8ClampedArray>,
        grains: Js<Uint32Array>,
        /// The degrees at the end of the colour scale.
        most: f32,
    }
}

impl Measures {
    /// Of a run of which no more is known than this.
    pub fn bare(status: Status, iterations: usize, objective: f64, lower_bound: f64) -> Self {
        Self {
            status,
            iterations,
            objective,
            lower_bound,
            primal_residual: 0.0,
            dual_residual: 0.0,
            rho: 0.0,
            distance: None,
            loose_count: 0,
            error: None,
            degrees: None,
            wrong_share: None,
            norms: None,
            products: None,
        }
    }
}
