//! Algorithm 3's linear map Q, which gives each edge a symmetric block, and its adjoint:
//!
//! ```text
//!           ⎡ 0    Xₙ   Xₘ ⎤
//! Q(X, L) = ⎢ Xₙᵀ  0    L  ⎥
//!           ⎣ Xₘᵀ  Lᵀ   0  ⎦
//! ```

use nalgebra::DMatrix;

use crate::problem::Problem;

pub type Matrix = DMatrix<f64>;

pub fn q(tail: &Matrix, head: &Matrix, l: &Matrix) -> Matrix {
    let (d, k) = tail.shape();
    let mut upper = Matrix::zeros(d + 2 * k, d + 2 * k);
    for (corner, part) in [((0, d), tail), ((0, d + k), head), ((d, d + k), l)] {
        upper.view_mut(corner, part.shape()).copy_from(part);
    }
    upper.transpose() + upper
}

/// Q*_X. For each node, the sum of the parts that stand where its X does, which is twice in each block.
pub fn q_adjoint_x(problem: &Problem, block: impl Fn(usize) -> Matrix) -> Vec<Matrix> {
    let (d, k) = (problem.d, problem.k);
    let mut sums = vec![Matrix::zeros(d, k); problem.nodes()];
    problem.graph.for_each_edge(|edge, tail, head| {
        let block = block(edge);
        for (node, column) in [(tail, d), (head, d + k)] {
            sums[node] += block.view((0, column), (d, k)) * 2.0;
        }
    });
    sums
}

/// The mean of those parts, from a field of blocks, laid out like the data.
pub fn at_nodes(problem: &Problem, blocks: &[f64]) -> Vec<f64> {
    let side = problem.d + 2 * problem.k;
    let sums = q_adjoint_x(problem, |e| {
        Matrix::from_column_slice(side, side, &blocks[e * side * side..][..side * side])
    });
    field(
        &sums
            .iter()
            .zip(problem.graph.degrees())
            .map(|(sum, nu)| sum / (2.0 * nu.max(1.0)))
            .collect::<Vec<_>>(),
    )
}

/// Q*_L, likewise.
pub fn q_adjoint_l(problem: &Problem, block: &Matrix) -> Matrix {
    block.view((problem.d, problem.d + problem.k), (problem.k, problem.k)) * 2.0
}

/// A field that is laid out like the data, node by node.
pub fn matrices(problem: &Problem, field: &[f64]) -> Vec<Matrix> {
    field
        .chunks_exact(problem.size())
        .map(|node| Matrix::from_column_slice(problem.d, problem.k, node))
        .collect()
}

/// The reverse.
pub fn field(matrices: &[Matrix]) -> Vec<f64> {
    matrices.iter().flat_map(Matrix::as_slice).copied().collect()
}
