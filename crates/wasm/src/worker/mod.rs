//! What the labs' worker needs beyond the public interface. Its callers are ours, and check their input.
//!
//! Each kind of job has a stepper: `Run`, `Deblurring` or `MapCleaning`. All three have the methods `stepFor`, `retune`,
//! `measures` and `fields`, so the worker need not tell them apart.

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

/// The field `truth` of a job. It is empty if the truth is not known.
fn read_truth(job: &crate::fields::Field) -> crate::convert::Outcome<Vec<f64>> {
    Ok(job.optional("truth", |field| field.numbers(usize::MAX))?.unwrap_or_default())
}
