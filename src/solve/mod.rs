//! The one driver that steps, stops and certifies every algorithm.
//!
//! An [`algorithm::Algorithm`] knows only how to take a step and how to certify its iterate. The driver owns the loop:
//! it asks for a [`certificate::Certificate`] when the algorithm thinks that worth its cost, turns it into a status, and
//! stops. If the last rounding is not proven, [`descent`] improves it. Looking at a run never changes it, so stepping
//! gives exactly what one call gives.

pub mod algorithm;
pub mod certificate;
#[cfg(test)]
mod certificate_tests;
pub mod descent;
mod driver;
mod options;
pub mod report;
mod watch;

pub(crate) use driver::check_memory;
pub use driver::{Solver, denoise, denoise_watched, residuals_and_rho, unprojected_frames};
pub use options::{Method, Options};
pub use watch::Watch;
