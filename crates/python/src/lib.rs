//! The native half of the Python package. It takes flat arrays and gives plain dictionaries, and `relaxed_denoise/`
//! beside this folder gives those their shapes, classes and docstrings. Neither half does any mathematics.

mod clean;
mod convert;
mod qr;
mod solve;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::clean::{clean, clean_file};
    #[pymodule_export]
    use crate::qr::{compose, scan};
    #[pymodule_export]
    use crate::solve::{Solver, align, denoise, is_for_frames};
}
