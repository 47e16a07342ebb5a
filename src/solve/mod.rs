//! The algorithms, and the one driver that steps, stops and certifies them.

mod algorithm;
mod binary;
mod certificate;
mod driver;
mod options;
mod planes;
mod report;
mod stiefel;
mod tv_admm;

pub use driver::{Solver, denoise};
pub use options::{Method, Options};
pub use report::{Answer, Iterates, Progress, Status};
