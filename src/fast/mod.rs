//! The tuned methods. At the common shapes their steps allocate nothing.
//!
//! They call the data term's gradient wₙYₙ the *pull*, and the duals of the edges *flows*.

mod binary;
mod chain_admm;
mod interior;
mod lifted;

pub use binary::SweepAndCut;
pub use chain_admm::ChainAdmm;
pub use interior::InteriorPoint;
pub use lifted::LiftedAscent;
