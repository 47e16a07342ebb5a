//! The singular value decomposition of a tall matrix, by one-sided Jacobi rotations.
//!
//! nalgebra's SVD squares small matrices and so loses small singular values, on which the certificates depend.

use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OVector, U1};

use super::matrix::{Holds, Mat, has_positive_determinant, times_transpose};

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
    #[inline(never)]
    pub fn new(mut a: Mat<D, K>) -> Self {
        const MOST_SWEEPS: usize = 30;
        let k = a.shape_generic().1;
        let mut right = Mat::identity_generic(k, k);
        // Fourth powers of the entries appear below, and must neither overflow nor vanish.
        let unit = a.amax().max(1e-300);
        a *= 1.0 / unit;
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
        let values = OVector::from_fn_generic(k, U1, |j, _| unit * column_dot(&a, j, j).sqrt());
        Self { scaled_left: a * unit, right, values }
    }

    /// The matrix with each singular value σ multiplied by `factor(σ)`.
    #[inline(never)]
    pub fn rescaled(mut self, factor: impl Fn(f64) -> f64) -> Mat<D, K> {
        for j in 0..self.values.len() {
            self.scaled_left.column_mut(j).scale_mut(factor(self.values[j]));
        }
        times_transpose(&self.scaled_left, &self.right)
    }

    /// `f((AᵀA)^½)`.
    #[inline(never)]
    pub fn of_modulus(&self, f: impl Fn(f64) -> f64) -> Mat<K, K> {
        let mut scaled = self.right.clone();
        (0..self.values.len()).for_each(|j| scaled.column_mut(j).scale_mut(f(self.values[j])));
        times_transpose(&scaled, &self.right)
    }

    /// The nearest matrix with orthonormal columns; with `proper`, the nearest of determinant +1.
    #[inline(never)]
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

#[inline(always)]
fn column_dot<D: Dim, K: Dim>(a: &Mat<D, K>, p: usize, q: usize) -> f64
where
    DefaultAllocator: Allocator<D, K>,
{
    let mut sum = 0.0;
    for i in 0..a.nrows() {
        sum += a[(i, p)] * a[(i, q)];
    }
    sum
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
