//! The projection onto the negative semidefinite cone.

use nalgebra::allocator::Allocator;
use nalgebra::{Const, DefaultAllocator, DimDiff, DimSub, Dyn, OMatrix, U1};

/// Replaces a symmetric matrix by its negative part. What that takes away is its projection onto the
/// positive semidefinite cone.
pub fn keep_negative_part(matrix: &mut [f64], side: usize) {
    // The blocks of directions, pairs and rotations in three dimensions stay on the stack.
    match side {
        5 => negative_part(matrix, Const::<5>),
        7 => negative_part(matrix, Const::<7>),
        9 => negative_part(matrix, Const::<9>),
        _ => negative_part(matrix, Dyn(side)),
    }
}

fn negative_part<N: DimSub<U1>>(matrix: &mut [f64], side: N)
where
    DefaultAllocator: Allocator<N, N> + Allocator<N> + Allocator<DimDiff<N, U1>>,
{
    let input = OMatrix::from_column_slice_generic(side, side, matrix);
    matrix.fill(0.0);
    // Zero is negative semidefinite too, so a failure to converge cannot spoil a certificate.
    let Some(eigen) = input.try_symmetric_eigen(f64::EPSILON, 100 * side.value()) else { return };
    let vectors = eigen.eigenvectors.as_slice().chunks_exact(side.value());
    for (&value, vector) in eigen.eigenvalues.iter().zip(vectors).filter(|(value, _)| **value < 0.0) {
        for (column, &across) in matrix.chunks_exact_mut(side.value()).zip(vector) {
            column.iter_mut().zip(vector).for_each(|(entry, &down)| *entry += value * (across * down));
        }
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn splits_a_matrix_into_orthogonal_semidefinite_parts(
            side in 3..10usize,
            entries in prop::collection::vec(-1.0..1.0f64, 81),
        ) {
            let half = DMatrix::from_column_slice(side, side, &entries[..side * side]);
            let matrix = &half + half.transpose();
            let mut negative = matrix.clone();
            keep_negative_part(negative.as_mut_slice(), side);
            let margin = DMatrix::identity(side, side) * 1e-8;
            prop_assert!((&margin - &negative).cholesky().is_some());
            prop_assert!((&matrix - &negative + margin).cholesky().is_some());
            prop_assert!(negative.dot(&(&matrix - &negative)).abs() < 1e-8);
            let mut again = negative.clone();
            keep_negative_part(again.as_mut_slice(), side);
            prop_assert!((again - negative).amax() < 1e-8);
        }
    }
}
