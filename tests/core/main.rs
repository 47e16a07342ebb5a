//! The crate's behaviour, through its public interface. One binary, since linking is what takes the time.

mod bad_input;
mod binary;
mod frame_files;
mod odd_problems;
mod properties;
mod reference_optima;
mod scan;
mod stiefel;
mod support;
