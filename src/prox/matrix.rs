//! Products and signs of small matrices, for fixed and run-time sizes alike.

use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OMatrix};

/// Storage for d×k and k×k matrices: on the stack for fixed dimensions, else on the heap.
pub trait Holds<D: Dim, K: Dim>: Allocator<D, K> + Allocator<K, K> + Allocator<K> {}
impl<D: Dim, K: Dim, A: Allocator<D, K> + Allocator<K, K> + Allocator<K>> Holds<D, K> for A {}

pub type Mat<D, K> = OMatrix<f64, D, K>;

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
    product(a.shape_generic(), a.ncols(), (a.as_slice(), 1, a.nrows()), (b.as_slice(), b.nrows(), 1))
}

/// `A Bᵀ` for a square B.
#[inline(always)]
pub fn times_transpose<D: Dim, K: Dim>(a: &Mat<D, K>, b: &Mat<K, K>) -> Mat<D, K>
where
    DefaultAllocator: Allocator<D, K> + Allocator<K, K>,
{
    product(a.shape_generic(), a.ncols(), (a.as_slice(), 1, a.nrows()), (b.as_slice(), 1, b.nrows()))
}

/// `Aᵀ B`.
#[inline(always)]
pub fn transpose_times<D: Dim, K: Dim>(a: &Mat<D, K>, b: &Mat<D, K>) -> Mat<K, K>
where
    DefaultAllocator: Allocator<D, K> + Allocator<K, K>,
{
    let k = a.shape_generic().1;
    product((k, k), a.nrows(), (a.as_slice(), a.nrows(), 1), (b.as_slice(), b.nrows(), 1))
}

/// A factor's entries, with its strides along the product's index and along the summed one.
type Factor<'a> = (&'a [f64], usize, usize);

#[inline(always)]
fn product<R: Dim, C: Dim>((rows, columns): (R, C), terms: usize, left: Factor, right: Factor) -> Mat<R, C>
where
    DefaultAllocator: Allocator<R, C>,
{
    let mut result = Mat::zeros_generic(rows, columns);
    let sizes = [rows.value(), columns.value(), terms];
    if R::try_to_usize().is_some() {
        multiply(result.as_mut_slice(), sizes, left, right);
    } else {
        multiply_at_any_size(result.as_mut_slice(), sizes, left, right);
    }
    result
}

/// Sizes that are not known cannot unroll, so one copy serves them all.
#[inline(never)]
fn multiply_at_any_size(entries: &mut [f64], sizes: [usize; 3], left: Factor, right: Factor) {
    multiply(entries, sizes, left, right);
}

#[inline(always)]
fn multiply(entries: &mut [f64], [rows, columns, terms]: [usize; 3], left: Factor, right: Factor) {
    for j in 0..columns {
        for i in 0..rows {
            let mut sum = left.0[i * left.1] * right.0[j * right.1];
            for l in 1..terms {
                sum += left.0[i * left.1 + l * left.2] * right.0[j * right.1 + l * right.2];
            }
            entries[j * rows + i] = sum;
        }
    }
}
