//! The fast method for the binary model, whose channels are independent problems on the same graph.

mod borders;
mod halving;
mod max_flow;
mod sweep;
mod sweep_and_cut;

pub use sweep_and_cut::SweepAndCut;
