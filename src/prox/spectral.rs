//! Functions of a tall matrix's singular values.
//!
//! nalgebra's SVD squares small matrices and so loses small singular values, on which the certificates
//! depend. One-sided Jacobi keeps them, and for two columns it is a single rotation.

use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OMatrix, OVector, U1};

/// Storage for d×k and k×k matrices: on the stack for fixed dimensions, else on the heap.
pub trait Holds<D: Dim, K: Dim>: Allocator<D, K> + Allocator<K, K> + Allocator<D> + Allocator<K> {}
impl<D: Dim, K: Dim, A: Allocator<D, K> + Allocator<K, K> + Allocator<D> + Allocator<K>> Holds<D, K> for A {}

pub type Mat<D, K> = OMatrix<f64, D, K>;

/// `A = scaled_left · rightᵀ`, where the columns of `scaled_left` are orthogonal with lengths `values`.
pub struct Svd<D: Dim, K: Dim>
where
    DefaultAllocator: Holds<D, K>,
{
    scaled_left: Mat<D, K>,
    right: Mat<K, K>,
    pub values: OVector<f64, K>,
}

impl<D: Dim, K: Dim> Svd<D, K>
where
    DefaultAllocator: Holds<D, K>,
{
    #[inline]
    pub fn new(mut a: Mat<D, K>) -> Self {
        const MOST_SWEEPS: usize = 30;
        let k = a.shape_generic().1;
        let mut right = Mat::identity_generic(k, k);
        for _ in 0..MOST_SWEEPS {
            let mut turned = false;
            for p in 0..k.value() {
                for q in p + 1..k.value() {
                    let (pp, qq, pq) = (column_dot(&a, p, p), column_dot(&a, q, q), column_dot(&a, p, q));
                    if pq * pq > 1e-29 * pp * qq {
                        let half = 0.5 * (qq - pp);
                        let tangent = pq / (half + (half * half + pq * pq).sqrt().copysign(half));
                        let cosine = 1.0 / (1.0 + tangent * tangent).sqrt();
                        turn_columns(&mut a, (p, q), cosine, cosine * tangent);
                        turn_columns(&mut right, (p, q), cosine, cosine * tangent);
                        turned = true;
                    }
                }
            }
            if !turned {
                break;
            }
        }
        let values = OVector::from_fn_generic(k, U1, |j, _| column_dot(&a, j, j).sqrt());
        Self { scaled_left: a, right, values }
    }

    /// The matrix with each singular value σ multiplied by `factor(σ)`.
    #[inline]
    pub fn rescaled(mut self, factor: impl Fn(f64) -> f64) -> Mat<D, K> {
        for j in 0..self.values.len() {
            self.scaled_left.column_mut(j).scale_mut(factor(self.values[j]));
        }
        times_transpose(&self.scaled_left, &self.right)
    }

    /// `f((AᵀA)^½)`.
    #[inline]
    pub fn of_modulus(&self, f: impl Fn(f64) -> f64) -> Mat<K, K> {
        let mut scaled = self.right.clone();
        (0..self.values.len()).for_each(|j| scaled.column_mut(j).scale_mut(f(self.values[j])));
        times_transpose(&scaled, &self.right)
    }

    /// The nearest matrix with orthonormal columns; with `proper`, the nearest of determinant +1.
    #[inline]
    pub fn polar(mut self, proper: bool) -> Mat<D, K> {
        let negligible = (1e-14 * self.values.max()).max(1e-140);
        for j in 0..self.values.len() {
            let value = self.values[j];
            self.scaled_left.column_mut(j).scale_mut(if value > negligible { 1.0 / value } else { 0.0 });
        }
        for j in (0..self.values.len()).filter(|&j| self.values[j] <= negligible) {
            complete_column(&mut self.scaled_left, j);
        }
        // `right` is a product of rotations, so the left factor alone decides the sign.
        if proper && !has_positive_determinant(self.scaled_left.clone()) {
            self.scaled_left.column_mut(self.values.imin()).neg_mut();
        }
        times_transpose(&self.scaled_left, &self.right)
    }
}

/// Projects onto the unit ball of the spectral norm.
#[inline]
pub fn clip_to_ball<D: Dim, K: Dim>(a: Mat<D, K>) -> Mat<D, K>
where
    DefaultAllocator: Holds<D, K>,
{
    Svd::new(a).rescaled(|value| if value > 1.0 { 1.0 / value } else { 1.0 })
}

/// The sum of the singular values.
#[inline]
pub fn nuclear_norm<D: Dim, K: Dim>(a: Mat<D, K>) -> f64
where
    DefaultAllocator: Holds<D, K>,
{
    Svd::new(a).values.sum()
}

/// Gaussian elimination on a square matrix, for any dimension type.
pub fn has_positive_determinant<D: Dim, K: Dim>(mut a: Mat<D, K>) -> bool
where
    DefaultAllocator: Allocator<D, K>,
{
    let (size, mut positive) = (a.ncols(), true);
    for j in 0..size {
        let pivot = (j..size).max_by(|&p, &q| a[(p, j)].abs().total_cmp(&a[(q, j)].abs())).unwrap_or(j);
        if a[(pivot, j)] == 0.0 {
            return false;
        }
        a.swap_rows(j, pivot);
        positive ^= (pivot != j) ^ (a[(j, j)] < 0.0);
        for row in j + 1..size {
            let factor = a[(row, j)] / a[(j, j)];
            (j..size).for_each(|column| a[(row, column)] -= factor * a[(j, column)]);
        }
    }
    positive
}

/// `A B` for a square B. At these sizes plain loops, which unroll, beat nalgebra's general product.
#[inline(always)]
pub fn times<D: Dim, K: Dim>(a: &Mat<D, K>, b: &Mat<K, K>) -> Mat<D, K>
where
    DefaultAllocator: Allocator<D, K> + Allocator<K, K>,
{
    tabulate(a.shape_generic(), a.ncols(), |i, j, l| a[(i, l)] * b[(l, j)])
}

/// `A Bᵀ` for a square B.
#[inline(always)]
pub fn times_transpose<D: Dim, K: Dim>(a: &Mat<D, K>, b: &Mat<K, K>) -> Mat<D, K>
where
    DefaultAllocator: Allocator<D, K> + Allocator<K, K>,
{
    tabulate(a.shape_generic(), a.ncols(), |i, j, l| a[(i, l)] * b[(j, l)])
}

/// `Aᵀ B`.
#[inline(always)]
pub fn transpose_times<D: Dim, K: Dim>(a: &Mat<D, K>, b: &Mat<D, K>) -> Mat<K, K>
where
    DefaultAllocator: Allocator<D, K> + Allocator<K, K>,
{
    let k = a.shape_generic().1;
    tabulate((k, k), a.nrows(), |i, j, l| a[(l, i)] * b[(l, j)])
}

#[inline(always)]
fn tabulate<R: Dim, C: Dim>(
    shape: (R, C),
    terms: usize,
    term: impl Fn(usize, usize, usize) -> f64,
) -> Mat<R, C>
where
    DefaultAllocator: Allocator<R, C>,
{
    let mut product = Mat::zeros_generic(shape.0, shape.1);
    for j in 0..shape.1.value() {
        for i in 0..shape.0.value() {
            product[(i, j)] = (0..terms).map(|l| term(i, j, l)).sum();
        }
    }
    product
}

#[inline(always)]
fn column_dot<D: Dim, K: Dim>(a: &Mat<D, K>, p: usize, q: usize) -> f64
where
    DefaultAllocator: Allocator<D, K>,
{
    (0..a.nrows()).map(|i| a[(i, p)] * a[(i, q)]).sum()
}

#[inline(always)]
fn turn_columns<D: Dim, K: Dim>(a: &mut Mat<D, K>, (p, q): (usize, usize), cosine: f64, sine: f64)
where
    DefaultAllocator: Allocator<D, K>,
{
    for i in 0..a.nrows() {
        (a[(i, p)], a[(i, q)]) =
            (cosine * a[(i, p)] - sine * a[(i, q)], sine * a[(i, p)] + cosine * a[(i, q)]);
    }
}

/// Fills the zero column `j` from the axis that the other columns, orthonormal or zero, cover least.
#[cold]
fn complete_column<D: Dim, K: Dim>(a: &mut Mat<D, K>, j: usize)
where
    DefaultAllocator: Allocator<D, K>,
{
    let cover = |i: usize| (0..a.ncols()).map(|l| a[(i, l)] * a[(i, l)]).sum::<f64>();
    let axis = (0..a.nrows()).min_by(|&p, &q| cover(p).total_cmp(&cover(q))).unwrap_or(0);
    a[(axis, j)] = 1.0;
    for other in (0..a.ncols()).filter(|&other| other != j) {
        let overlap = column_dot(a, other, j);
        (0..a.nrows()).for_each(|i| a[(i, j)] -= overlap * a[(i, other)]);
    }
    let length = column_dot(a, j, j).sqrt();
    a.column_mut(j).scale_mut(1.0 / length);
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// Whole-number entries make many of them rank-deficient.
    fn matrices() -> impl Strategy<Value = DMatrix<f64>> {
        (1..5usize, 0..3usize, prop::collection::vec(-2.0..2.0f64, 28), any::<bool>()).prop_map(
            |(k, extra, entries, whole)| {
                DMatrix::from_column_slice(k + extra, k, &entries[..(k + extra) * k])
                    .map(|entry| if whole { entry.trunc() } else { entry })
            },
        )
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn the_projection_clips_singular_values_and_is_idempotent(a in matrices()) {
            let projected = clip_to_ball(a.clone());
            let expected = a.singular_values().map(|value| value.min(1.0));
            prop_assert!((projected.singular_values() - &expected).amax() < 1e-9);
            prop_assert!(((&a - &projected).norm() - (a.singular_values() - expected).norm()).abs() < 1e-9);
            prop_assert!((clip_to_ball(projected.clone()) - projected).amax() < 1e-12);
        }

        #[test]
        fn the_polar_factor_is_orthonormal_and_attains_the_nuclear_norm(a in matrices()) {
            let polar = Svd::new(a.clone()).polar(false);
            prop_assert!(polar.is_orthogonal(1e-12));
            prop_assert!((polar.dot(&a) - a.singular_values().sum()).abs() < 1e-9);
            if a.is_square() {
                prop_assert!((Svd::new(a).polar(true).determinant() - 1.0).abs() < 1e-12);
            }
        }
    }
}
