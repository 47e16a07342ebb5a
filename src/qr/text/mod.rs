//! From the bytes of a message to its text.

mod declared;
mod east_asian;
mod guess;
mod single_byte;
mod utf8;
mod western;

pub use declared::decode_eci;
pub use guess::{guess, is_readable};

/// Decodes bytes in the encoding with this WHATWG label, unless they are not valid in it.
pub type TextDecoder = fn(&str, &[u8]) -> Option<String>;

pub const SHIFT_JIS: &str = "shift_jis";
/// The superset of GBK and GB 2312.
pub const GB18030: &str = "gb18030";
