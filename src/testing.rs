//! Settings for the property tests.

use nalgebra::DMatrix;
use proptest::test_runner::{Config, RngSeed};

use crate::prox::matrix::Mat;
use crate::prox::storage::{Free, Side};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn ours(matrix: &DMatrix<f64>) -> Mat<Free, Free> {
    Mat::from_slice(Free(matrix.nrows()), Free(matrix.ncols()), matrix.as_slice())
}

pub fn theirs<R: Side, C: Side>(matrix: &Mat<R, C>) -> DMatrix<f64> {
    DMatrix::from_column_slice(matrix.rows.value(), matrix.columns.value(), matrix.as_slice())
}
