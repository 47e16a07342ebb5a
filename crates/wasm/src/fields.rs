//! Arguments on their way in. Each is checked before it is copied, and a refusal names its field.

use js_sys::{Array, ArrayBuffer, Float64Array, JSON, Reflect, Uint8Array};
use relaxed_denoise::Error;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use crate::convert::{Outcome, Thrown};

/// A JavaScript value and the name by which its caller knows it.
pub struct Field {
    name: String,
    value: JsValue,
    /// The fields of an argument go by their own names.
    is_argument: bool,
}

impl Field {
    pub fn argument(name: &str, value: &JsValue) -> Self {
        Self { name: name.to_owned(), value: value.clone(), is_argument: true }
    }

    /// `None` for `undefined` and `null`.
    pub fn given(self) -> Option<Self> {
        (!self.value.is_undefined() && !self.value.is_null()).then_some(self)
    }

    pub fn get(&self, key: &str) -> Outcome<Self> {
        let value = Reflect::get(&self.value, &key.into()).map_err(|_| self.refuse("an object"))?;
        let name = if self.is_argument { key.to_owned() } else { format!("{}.{key}", self.name) };
        Ok(Self { name, value, is_argument: false })
    }

    /// Reads a field that may be left out, of an object that may be left out too.
    pub fn optional<T>(&self, key: &str, read: impl FnOnce(&Self) -> Outcome<T>) -> Outcome<Option<T>> {
        if self.value.is_undefined() || self.value.is_null() {
            return Ok(None);
        }
        self.get(key)?.given().as_ref().map(read).transpose()
    }

    pub fn value(&self) -> &JsValue {
        &self.value
    }

    pub fn number(&self) -> Outcome<f64> {
        self.value.as_f64().ok_or_else(|| self.refuse("a number"))
    }

    pub fn count(&self) -> Outcome<usize> {
        let whole = self
            .value
            .as_f64()
            .filter(|value| value.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(value));
        whole.map(|value| value as usize).ok_or_else(|| self.refuse("a whole number from 0 to 4294967295"))
    }

    /// A count, or `Infinity` for no limit.
    pub fn budget(&self) -> Outcome<usize> {
        if self.value.as_f64().is_some_and(|value| value > f64::from(u32::MAX)) {
            Ok(usize::MAX)
        } else {
            self.count()
        }
    }

    pub fn parse<T: DeserializeOwned>(&self, allowed: &str) -> Outcome<T> {
        serde_wasm_bindgen::from_value(self.value.clone()).map_err(|_| self.refuse(allowed))
    }

    /// The entries of an array.
    pub fn entries(&self, most: usize) -> Outcome<impl ExactSizeIterator<Item = Self>> {
        let array = self.value.dyn_ref::<Array>().ok_or_else(|| self.refuse("an array"))?;
        self.check_length(array.length(), most)?;
        Ok((0..array.length()).map(|at| Self {
            name: format!("{}[{at}]", self.name),
            value: array.get(at),
            is_argument: false,
        }))
    }

    pub fn numbers(&self, most: usize) -> Outcome<Vec<f64>> {
        if let Some(array) = self.value.dyn_ref::<Array>() {
            self.check_length(array.length(), most)?;
            let numbers: Option<Vec<f64>> = array.iter().map(|entry| entry.as_f64()).collect();
            return numbers.map_or_else(|| self.entries(most)?.map(|entry| entry.number()).collect(), Ok);
        }
        // Big integers cannot be converted, and a DataView has no entries.
        let is_numeric = self.tag().is_some_and(|tag| tag.ends_with("Array") && !tag.starts_with("Big"));
        if !is_numeric || !ArrayBuffer::is_view(&self.value) {
            return Err(self.refuse("a Float64Array or an array of numbers"));
        }
        let view: &Float64Array = self.value.unchecked_ref();
        self.check_length(view.length(), most)?;
        // Copying converts from any typed array. One whose buffer was transferred away is empty, and would throw.
        Ok(if view.length() == 0 { Vec::new() } else { view.to_vec() })
    }

    pub fn bytes(&self, most: usize) -> Outcome<Vec<u8>> {
        let view = match self.tag().as_deref() {
            _ if self.is_byte_array() => self.value.clone().unchecked_into(),
            Some("ArrayBuffer") if self.value.unchecked_ref::<ArrayBuffer>().byte_length() == 0 => {
                return Ok(Vec::new());
            }
            Some("ArrayBuffer") => Uint8Array::new(&self.value),
            _ => return Err(self.refuse("a Uint8Array, a Uint8ClampedArray or an ArrayBuffer")),
        };
        self.check_length(view.length(), most)?;
        Ok(if view.length() == 0 { Vec::new() } else { view.to_vec() })
    }

    /// Text as UTF-8, or bytes as they are.
    pub fn message(&self) -> Outcome<Vec<u8>> {
        const MOST: usize = 1 << 20;
        match self.value.dyn_ref::<js_sys::JsString>() {
            Some(text) => self.check_length(text.length(), MOST).map(|()| String::from(text).into_bytes()),
            None if self.is_byte_array() => self.bytes(MOST),
            None => Err(self.refuse("a string or a Uint8Array")),
        }
    }

    pub fn refuse(&self, allowed: &str) -> Thrown {
        let shown = match self.value.as_f64() {
            Some(number) if number.is_infinite() => {
                format!("{}Infinity", if number < 0.0 { "-" } else { "" })
            }
            Some(number) => number.to_string(),
            None if self.value.is_undefined() => "missing".to_owned(),
            None => match self.tag() {
                Some(tag) => format!("a {tag}"),
                None => JSON::stringify(&self.value)
                    .ok()
                    .and_then(|json| json.as_string())
                    .unwrap_or_else(|| "of another type".to_owned()),
            },
        };
        Error::Invalid {
            field: self.name.clone(),
            value: shown.chars().take(60).collect(),
            allowed: allowed.to_owned(),
        }
        .into()
    }

    fn is_byte_array(&self) -> bool {
        matches!(self.tag().as_deref(), Some("Uint8Array" | "Uint8ClampedArray"))
            && ArrayBuffer::is_view(&self.value)
    }

    /// A built-in type's name. Unlike `instanceof`, it holds for values from other frames.
    fn tag(&self) -> Option<String> {
        Reflect::get(&self.value, &js_sys::Symbol::to_string_tag()).ok()?.as_string()
    }

    fn check_length(&self, length: u32, most: usize) -> Outcome<()> {
        if length as usize <= most {
            return Ok(());
        }
        let field = format!("the length of {}", self.name);
        Err(Error::Invalid { field, value: length.to_string(), allowed: format!("at most {most}") }.into())
    }
}
