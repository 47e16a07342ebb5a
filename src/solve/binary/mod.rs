//! The binary model. Its channels are independent problems on the same graph.

mod cube;
mod max_flow;
mod sweep;
mod sweep_and_cut;

pub use cube::{Cube, round};
pub use sweep_and_cut::SweepAndCut;
