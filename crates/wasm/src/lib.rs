//! The only Rust that knows JavaScript. It checks and converts, and does no mathematics.
//!
//! Settings and reports cross as plain objects, and bulk data as typed arrays. The modules at the top are the npm
//! package's functions, and run anywhere, Node included. Those in `worker/` serve the labs' worker.
//!
//! Three features decide what a module holds. The npm package has them all. A lab starts on a module with `solvers`
//! alone, and loads one with the `scanner` or with `cleaning` only when it needs that.

// A module with fewer features has no use for some of the shared helpers.
#![cfg_attr(not(all(feature = "scanner", feature = "cleaning")), allow(dead_code))]

#[cfg(feature = "cleaning")]
pub mod clean;
#[cfg(feature = "solvers")]
pub mod compose;
mod convert;
mod fields;
#[cfg(feature = "cleaning")]
pub mod frames;
mod picture;
#[cfg(feature = "scanner")]
pub mod scan;
#[cfg(feature = "solvers")]
pub mod solve;
#[cfg(feature = "scanner")]
mod text;
mod types;
pub mod worker;
