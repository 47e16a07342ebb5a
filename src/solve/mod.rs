//! The one driver that steps, stops and certifies every algorithm.

mod driver;
#[cfg(test)]
mod gaps;
mod options;

pub(crate) use driver::check_memory;
pub use driver::{Solver, denoise};
pub use options::{Method, Options};
