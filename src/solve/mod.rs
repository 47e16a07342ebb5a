//! The one driver that steps, stops and certifies every algorithm.

mod driver;
#[cfg(test)]
mod gaps;
mod options;

pub use driver::{Solver, denoise};
pub use options::{Method, Options};
