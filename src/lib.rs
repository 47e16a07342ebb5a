//! Denoises multi-colour QR codes and orthonormal frames by convex relaxation, and proves how close each
//! answer is to the global optimum.
//!
//! Describe a [`Problem`], then call [`denoise`] or step a [`Solver`]. For a log, [`clean`] makes
//! every choice itself. The models are those of Beinert and
//! Bresch, *Denoising Multi-Color QR Codes and Stiefel-Valued Data by Relaxed Regularizations*.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod algorithm;
mod certificate;
mod chains;
mod clean;
mod crystal;
mod error;
mod fast;
pub mod frames;
mod graph;
#[doc(hidden)]
pub mod internal;
mod layout;
pub mod limits;
mod linalg;
mod model;
mod momentum;
mod paper;
mod penalty;
mod planes;
mod problem;
mod prox;
pub mod qr;
mod rank;
mod report;
mod set;
mod solve;
#[cfg(test)]
mod testing;
mod words;

pub use clean::{CleanOptions, Cleaned, clean};
pub use error::{Error, Result};
pub use graph::Graph;
pub use problem::{Model, Problem};
pub use report::{Answer, Iterates, Progress, Status};
pub use solve::{Method, Options, Solver, denoise};

/// Runs the manual's Rust samples.
#[cfg(doctest)]
#[doc = include_str!("../docs/api.md")]
struct Manual;
