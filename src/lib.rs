//! Denoises multi-colour QR codes and orthonormal frames by convex relaxation, and proves how close each answer is to
//! the global optimum.
//!
//! # The problem
//!
//! Noisy data Yₙ lie on the nodes of a graph, such as the pixels of a picture or the rows of a log. We look for clean
//! values Xₙ that stay near the data and differ little between neighbours:
//!
//! ```text
//! minimise  F(X) = ½ Σₙ wₙ ‖Xₙ − Yₙ‖²  +  λ Σ₍ₙ,ₘ₎ cₙₘ R(Xₙ − Xₘ)
//! ```
//!
//! Each Xₙ must be a corner of a cube, as the eight colours of a code are, or a *frame*: a d×k matrix with orthonormal
//! columns, such as a direction or a rotation. Neither set is convex, which makes the problem hard. So we *relax* it
//! to the set's convex hull, solve that, and round the result back. The relaxation also gives a lower bound on F. Where
//! the rounding meets the bound, it is proven optimal. The models are those of Beinert and Bresch, *Denoising
//! Multi-Color QR Codes and Stiefel-Valued Data by Relaxed Regularizations*.
//!
//! # An example
//!
//! ```
//! use relaxed_denoise::{Graph, Model, Options, Problem, Status, denoise};
//!
//! // Three directions in the plane. The middle one is noisy.
//! let data = vec![1.0, 0.0, 0.6, 0.8, 1.0, 0.0];
//! let problem = Problem::new(Model::StiefelTikhonov, Graph::Path { length: 3 }, (2, 1), 2.0, data)?;
//! let answer = denoise(problem, Options::default())?;
//! assert_eq!(answer.status, Status::Certified);
//! assert!(answer.solution[3] < 0.5);
//! # Ok::<(), relaxed_denoise::Error>(())
//! ```
//!
//! # A tour
//!
//! - A [`Problem`] pairs data on a [`Graph`] with a [`Model`] and λ.
//! - [`denoise`] solves it, and gives an [`Answer`]. A [`Solver`] does the same step by step.
//! - [`clean`] is for measurements. It finds the outliers, and chooses the model and λ itself.
//! - [`frames`] reads orientation files, and writes results back into them. It needs the default feature `frames`.
//! - [`qr`] writes and scans colour codes. It needs the default feature `qr`.
//! - [`limits`] lists the largest inputs.
//!
//! In the source, `paper/` has the paper's three algorithms line for line, and `fast/` the tuned ones. `model/` pairs
//! each `set/` with a `penalty/`, and `solve/` has the one driver that steps, stops and certifies them all.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod align;
mod clean;
mod fast;
pub mod frames;
mod linalg;
mod model;
mod paper;
mod penalty;
mod plotting;
mod problem;
mod prox;
#[cfg(feature = "qr")]
pub mod qr;
mod set;
mod solve;

pub use align::align;
pub use base::error::{Error, Result};
pub use base::limits;
pub use clean::{Change, ChangeKind, CleanOptions, Cleaned, clean};
pub use problem::graph::Graph;
pub use problem::{Model, Problem};
pub use solve::report::{Answer, Iterates, Progress, Status};
pub use solve::{Method, Options, Solver, denoise};

/// Names for our own bindings and page. They are no part of the public interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::clean::{
        BOUNDARY_ANGLE, BOUNDARY_ANGLES, Filling, LARGEST_HOLE, MapCleaning, MapSetup, MapView, Measure,
        Plan, check_series, clean_watched, degrees_between,
    };
    pub use crate::model::facts::{model_and_shape, models};
    pub use crate::paper::variables_at_nodes;
    pub use crate::plotting::{angles, map_colours};
    pub use crate::solve::{Watch, denoise_watched, residuals_and_rho, unprojected_frames};
}

/// Runs the manual's Rust samples.
#[cfg(doctest)]
#[doc = include_str!("../docs/api.md")]
struct Manual;
