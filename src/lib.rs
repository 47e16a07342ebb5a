//! Denoises multi-colour QR codes and orthonormal frames by convex relaxation, and proves how close each
//! answer is to the global optimum.
//!
//! Describe a [`Problem`], then call [`denoise`] or step a [`Solver`]. The models are those of Beinert and
//! Bresch, *Denoising Multi-Color QR Codes and Stiefel-Valued Data by Relaxed Regularizations*.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod error;
pub mod frames;
mod graph;
mod layout;
pub mod limits;
mod problem;
mod prox;
pub mod qr;
mod rank;
mod solve;
#[cfg(test)]
mod testing;

pub use error::{Error, Result};
pub use graph::Graph;
pub use problem::{Model, Problem};
pub use solve::{Answer, Iterates, Method, Options, Progress, Solver, Status, denoise};

/// Runs the manual's Rust samples.
#[cfg(doctest)]
#[doc = include_str!("../docs/api.md")]
struct Manual;
