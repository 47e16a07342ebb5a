//! Results and errors on their way out.

use js_sys::Reflect;
use relaxed_denoise::Error;
use serde::Serialize;
use serde_wasm_bindgen::Serializer;
use wasm_bindgen::prelude::*;

pub type Outcome<T = JsValue> = Result<T, Thrown>;

/// An [`Error`] that will be thrown as a JavaScript one.
#[derive(Debug)]
pub struct Thrown(Error);

impl From<Error> for Thrown {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl From<Thrown> for JsValue {
    fn from(Thrown(error): Thrown) -> Self {
        let thrown = js_sys::Error::new(&error.to_string()).into();
        match error {
            Error::Ambiguous { choices, .. } => with(thrown, [("choices", plain(&choices))]),
            Error::Unreadable { line: Some(line), .. } => with(thrown, [("line", line.into())]),
            _ => thrown,
        }
    }
}

/// As JSON would have it: `None` is `null`.
pub fn plain(value: &impl Serialize) -> JsValue {
    value.serialize(&Serializer::json_compatible()).unwrap_or(JsValue::NULL)
}

/// Adds fields to an object.
pub fn with<const N: usize>(target: JsValue, fields: [(&str, JsValue); N]) -> JsValue {
    for (name, value) in &fields {
        // Setting a field fails only on frozen objects, and ours are new.
        let _ = Reflect::set(&target, &(*name).into(), value);
    }
    target
}

/// One object with the fields of both.
pub fn joined(one: JsValue, other: &impl Serialize) -> JsValue {
    js_sys::Object::assign(one.unchecked_ref::<js_sys::Object>(), plain(other).unchecked_ref()).into()
}
