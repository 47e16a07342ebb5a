//! What a scan finds.

use serde::{Deserialize, Serialize};

use super::picture::Picture;

/// Where in a symbol a message lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
pub enum Channel {
    /// The red layer.
    Red,
    /// The green layer.
    Green,
    /// The blue layer.
    Blue,
    /// A black-and-white code, or one message that runs through the three layers.
    All,
}

/// A message that passed error correction.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Payload {
    /// Its layer.
    pub channel: Channel,
    /// The message as stored.
    pub bytes: Vec<u8>,
    /// The message in its declared or likeliest encoding, unless it is binary.
    pub text: Option<String>,
    /// Set if this is only a part of a message that is spread over several codes.
    pub part: Option<Part>,
}

/// A code's place in a sequence, which the standard calls structured append.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
pub struct Part {
    /// Its position, from 0.
    pub index: usize,
    /// The number of parts, at most 16.
    pub count: usize,
    /// The exclusive or of all bytes of the whole message, which is the same in each of its parts.
    pub parity: u8,
    /// The number of the part's encoding, as an Extended Channel Interpretation, if it names one. It is there for
    /// joining the parts, and is no part of the public interface.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub eci: Option<u32>,
}

/// A layer that could not be read.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
pub struct Failure {
    /// The layer.
    pub channel: Channel,
    /// Why, in plain words. The wording may change.
    pub reason: String,
}

/// A symbol found in a picture.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Symbol {
    /// Its outer corners in pixels, clockwise from its top left.
    pub corners: [[f64; 2]; 4],
    /// The number of modules on a side.
    pub modules: usize,
    /// Whether it had to be deblurred.
    pub deblurred: bool,
    /// If every layer was read, the symbol without errors, at one pixel a module.
    pub clean: Option<Picture>,
    /// If asked for, the symbol cut from the picture, made square, and corrected for light and colour.
    /// Its side is a multiple of `modules`, and it has no margin.
    pub straightened: Option<Picture>,
}

/// The outcome of [`scan`](super::scan). Its payloads are the whole content only if it has no failures.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Scan {
    /// What was read.
    pub payloads: Vec<Payload>,
    /// What was not, and why.
    pub failures: Vec<Failure>,
    /// Where the code is, even if none of it was read.
    pub symbol: Option<Symbol>,
}
