//! The projection onto the negative semidefinite cone, by the symmetric QR algorithm (Golub and Van Loan,
//! section 8.3). nalgebra's version allocates at run-time sizes, and is large at fixed ones.

use super::larger;
use super::matrix::{add_multiple, dot};

/// Scratch space for symmetric matrices of one size.
pub struct NegativePart {
    side: usize,
    /// Column by column, the basis in which the matrix is tridiagonal, and in the end diagonal.
    basis: Vec<f64>,
    diagonal: Vec<f64>,
    /// Entry i couples rows i and i + 1.
    beside: Vec<f64>,
    image: Vec<f64>,
}

impl NegativePart {
    pub fn new(side: usize) -> Self {
        let column = || vec![0.0; side];
        Self { side, basis: vec![0.0; side * side], diagonal: column(), beside: column(), image: column() }
    }

    /// Replaces a symmetric matrix by its negative part. What that takes away is its projection onto the
    /// positive semidefinite cone.
    pub fn apply(&mut self, matrix: &mut [f64]) {
        let unit = matrix.iter().fold(1e-300, |most, entry| larger(most, entry.abs()));
        matrix.iter_mut().for_each(|entry| *entry *= unit.recip());
        self.tridiagonalise(matrix);
        self.diagonalise();
        // Built from squares, so it is semidefinite, as certificates need, however good the eigenvectors are.
        matrix.fill(0.0);
        for (&value, vector) in self.diagonal.iter().zip(self.basis.chunks_exact(self.side)) {
            if value < 0.0 {
                for (column, across) in matrix.chunks_exact_mut(self.side).zip(vector) {
                    column
                        .iter_mut()
                        .zip(vector)
                        .for_each(|(entry, down)| *entry += unit * value * (across * down));
                }
            }
        }
    }

    /// One reflection for each column clears all below its subdiagonal.
    fn tridiagonalise(&mut self, matrix: &mut [f64]) {
        let side = self.side;
        self.basis.fill(0.0);
        self.basis.iter_mut().step_by(side + 1).for_each(|entry| *entry = 1.0);
        for j in 0..side {
            let (column, rest) = matrix[j * side..].split_at_mut(side);
            self.diagonal[j] = column[j];
            let normal = &mut column[j + 1..];
            let Some((&first, others)) = normal.split_first() else { break };
            let to_clear = dot(others, others);
            if to_clear < 1e-200 {
                self.beside[j] = first;
                continue;
            }
            let length = (first * first + to_clear).sqrt().copysign(first);
            self.beside[j] = -length;
            normal[0] += length;
            let (scale, normal) = (1.0 / (length * normal[0]), &*normal);

            let image = &mut self.image[j + 1..];
            for (entry, column) in image.iter_mut().zip(rest.chunks_exact(side)) {
                *entry = scale * dot(&column[j + 1..], normal);
            }
            add_multiple(image, -0.5 * scale * dot(image, normal), normal);
            for ((column, n), w) in rest.chunks_exact_mut(side).zip(normal).zip(&*image) {
                for ((entry, normal), image) in column[j + 1..].iter_mut().zip(normal).zip(&*image) {
                    *entry -= normal * w + image * n;
                }
            }

            let basis = &mut self.basis[(j + 1) * side..];
            self.image.fill(0.0);
            basis
                .chunks_exact(side)
                .zip(normal)
                .for_each(|(column, &n)| add_multiple(&mut self.image, n, column));
            for (column, n) in basis.chunks_exact_mut(side).zip(normal) {
                add_multiple(column, -scale * n, &self.image);
            }
        }
    }

    fn diagonalise(&mut self) {
        // The largest entry was scaled to 1.
        const NEGLIGIBLE: f64 = 1e-16;
        const MOST_SWEEPS: usize = 50;
        for last in (1..self.side).rev() {
            for _ in 0..MOST_SWEEPS {
                let first = (1..=last).rfind(|&row| self.beside[row - 1].abs() <= NEGLIGIBLE).unwrap_or(0);
                if first == last {
                    break;
                }
                self.chase_bulge(first, last);
            }
        }
    }

    /// One implicit QR step on rows `first..=last`, with Wilkinson's shift.
    fn chase_bulge(&mut self, first: usize, last: usize) {
        let (diagonal, beside) = (&mut self.diagonal[..=last], &mut self.beside[..=last]);
        let (half, square) = (0.5 * (diagonal[last - 1] - diagonal[last]), beside[last - 1].powi(2));
        let shift = diagonal[last] - square / (half + (half * half + square).sqrt().copysign(half));
        let (mut along, mut bulge) = (diagonal[first] - shift, beside[first]);
        for row in first..last {
            let length = (along * along + bulge * bulge).sqrt();
            let (cosine, sine) = if length > 1e-150 { (along / length, bulge / length) } else { (1.0, 0.0) };
            if row > first {
                beside[row - 1] = length;
            }
            let mix = sine * (diagonal[row + 1] - diagonal[row]) + 2.0 * cosine * beside[row];
            diagonal[row] += sine * mix;
            diagonal[row + 1] -= sine * mix;
            beside[row] = cosine * mix - beside[row];
            (along, bulge) = (beside[row], sine * beside[row + 1]);
            beside[row + 1] *= cosine;

            let (left, right) = self.basis[row * self.side..][..2 * self.side].split_at_mut(self.side);
            for (a, b) in left.iter_mut().zip(right) {
                (*a, *b) = (cosine * *a + sine * *b, cosine * *b - sine * *a);
            }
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
        #![proptest_config(seeded(500))]

        /// Whole-number entries make repeated eigenvalues, and columns with nothing to clear.
        #[test]
        fn splits_a_matrix_into_orthogonal_semidefinite_parts(
            side in 1..13usize,
            entries in prop::collection::vec(-1.2..1.2f64, 144),
            whole in any::<bool>(),
            scale in prop::sample::select(&[1e-200, 1.0, 1e200][..]),
        ) {
            let half = DMatrix::from_column_slice(side, side, &entries[..side * side]);
            let half = if whole { half.map(f64::trunc) } else { half };
            let matrix = &half + half.transpose();
            let mut negative = &matrix * scale;
            NegativePart::new(side).apply(negative.as_mut_slice());
            negative /= scale;
            let margin = DMatrix::identity(side, side) * 1e-12;
            prop_assert!((&margin - &negative).cholesky().is_some());
            prop_assert!((&matrix - &negative + margin).cholesky().is_some());
            prop_assert!(negative.dot(&(&matrix - &negative)).abs() < 1e-12);
        }
    }
}
