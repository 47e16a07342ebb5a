//! The crate's behaviour, through its public interface. One binary, since linking is what takes the time.

mod allocation;
mod bad_input;
mod binary;
mod clean;
mod files;
mod maps;
mod odd_problems;
mod properties;
mod reference_optima;
mod scan;
mod signals;
mod spline;
mod stiefel;
mod support;
