//! The binary model. Its channels are independent problems on the same graph.

mod borders;
mod cube;
mod halving;
mod max_flow;
mod sweep;
mod sweep_and_cut;
mod threshold;

pub use cube::Cube;
pub use sweep_and_cut::SweepAndCut;
pub use threshold::round;
