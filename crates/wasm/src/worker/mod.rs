//! What the labs' worker needs beyond the public interface. Its callers are ours, and check their input.

mod clock;
#[cfg(feature = "scanner")]
pub mod deblur;
#[cfg(feature = "cleaning")]
pub mod directions;
#[cfg(feature = "solvers")]
pub mod generate;
#[cfg(feature = "cleaning")]
pub mod lesson;
#[cfg(feature = "cleaning")]
pub mod maps;
#[cfg(feature = "scanner")]
pub mod photos;
#[cfg(feature = "solvers")]
pub mod run;
#[cfg(feature = "cleaning")]
pub mod tracks;
