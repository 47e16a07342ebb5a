//! Reads and writes d×k matrices in flat fields, at compile-time sizes for the common shapes.

use nalgebra::{DefaultAllocator, Dim};

use crate::problem::Problem;
use crate::prox::matrix::{Holds, Mat, has_positive_determinant};
use crate::prox::spectral::polar;

/// Evaluates `$body` with the problem's [`Shape`].
macro_rules! with_shape {
    ($problem:expr, |$shape:ident| $body:expr) => {{
        use nalgebra::{Dyn, U1, U2, U3};
        macro_rules! sized {
            ($d:expr, $k:expr) => {{
                let $shape = $crate::solve::stiefel::shape::Shape::new($problem, $d, $k);
                $body
            }};
        }
        match ($problem.d, $problem.k) {
            (3, 1) => sized!(U3, U1),
            (3, 2) => sized!(U3, U2),
            (3, 3) => sized!(U3, U3),
            (d, k) => sized!(Dyn(d), Dyn(k)),
        }
    }};
}
pub(super) use with_shape;

#[derive(Clone, Copy)]
pub struct Shape<D, K> {
    pub d: D,
    pub k: K,
    /// The data are rotations, so the rounding must not be a reflection.
    proper: bool,
}

impl<D: Dim, K: Dim> Shape<D, K>
where
    DefaultAllocator: Holds<D, K>,
{
    pub fn new(problem: &Problem, d: D, k: K) -> Self {
        let shape = Self { d, k, proper: false };
        let mut known = (0..problem.nodes()).filter(|&node| problem.weight(node) > 0.0);
        let proper = problem.d == problem.k
            && known.all(|node| has_positive_determinant(shape.get(&problem.data, node)));
        Self { proper, ..shape }
    }

    pub fn square(self) -> Shape<K, K> {
        Shape { d: self.k, k: self.k, proper: false }
    }

    #[inline(always)]
    pub fn size(self) -> usize {
        self.d.value() * self.k.value()
    }

    #[inline(always)]
    fn matrix(self, entry: impl Fn(usize) -> f64) -> Mat<D, K> {
        let mut matrix = Mat::zeros_generic(self.d, self.k);
        (0..self.size()).for_each(|at| matrix[at] = entry(at));
        matrix
    }

    /// From a field laid out like the data.
    #[inline(always)]
    pub fn get(self, field: &[f64], node: usize) -> Mat<D, K> {
        let entries = &field[node * self.size()..][..self.size()];
        self.matrix(|at| entries[at])
    }

    #[inline(always)]
    pub fn put(self, field: &mut [f64], node: usize, matrix: &Mat<D, K>) {
        field[node * self.size()..][..self.size()].copy_from_slice(matrix.as_slice());
    }

    /// From a field stored as planes of `nodes` values.
    #[inline(always)]
    pub fn gather(self, planes: &[f64], nodes: usize, node: usize) -> Mat<D, K> {
        self.matrix(|entry| planes[entry * nodes + node])
    }

    #[inline(always)]
    pub fn scatter(self, planes: &mut [f64], nodes: usize, node: usize, matrix: &Mat<D, K>) {
        (0..self.size()).for_each(|entry| planes[entry * nodes + node] = matrix[entry]);
    }

    /// wₙYₙ.
    #[inline(always)]
    pub fn pull(self, problem: &Problem, node: usize) -> Mat<D, K> {
        self.get(&problem.data, node) * problem.weight(node)
    }

    pub fn round(self, matrix: Mat<D, K>) -> Mat<D, K> {
        polar(matrix, self.proper)
    }

    pub fn round_all(self, relaxed: &[f64], rounded: &mut [f64]) {
        for node in 0..relaxed.len() / self.size() {
            self.put(rounded, node, &self.round(self.get(relaxed, node)));
        }
    }
}
