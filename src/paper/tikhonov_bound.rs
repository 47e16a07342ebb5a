//! Algorithm 3's certificate. For semidefinite Sₑ, `⟨Sₑ, I + Qₑ⟩ ≥ 0` at every feasible point. Taking these terms
//! from F leaves a linear function of X and L, which nuclear norms bound.

use super::blocks::{Matrix, matrices, q, q_adjoint_l, q_adjoint_x};
use crate::linalg::matrix::Mat;
use crate::linalg::spectral::nuclear_norm;
use crate::linalg::storage::Free;
use crate::linalg::svd::Svd;
use crate::penalty::Penalty;
use crate::problem::Problem;
use crate::set::Set;
use crate::solve::certificate::Certificate;

/// `relaxed` is in the ball, and `duals` are the Sₑ.
pub fn certify(problem: &Problem, relaxed: &[f64], duals: &[Matrix]) -> Certificate {
    let rounded = Set::Ball.round(problem, relaxed);
    let [y, u, x] = [&problem.data, relaxed, &rounded].map(|field| matrices(problem, field));
    let support_gap = |excess: Matrix, point: &Matrix| nuclear_norm(small(&excess)) - excess.dot(point);
    let mut gap = 0.0;
    let mut rounding_cost = 0.0;
    problem.graph.for_each_edge(|e, n, m| {
        let coupling = problem.coupling(e);
        let s = &duals[e];
        let l = Matrix::from_fn(problem.k, problem.k, |i, j| x[n].column(i).dot(&x[m].column(j)));
        gap += s.trace() + s.dot(&q(&x[n], &x[m], &l));
        gap += support_gap(Matrix::identity(problem.k, problem.k) * coupling + q_adjoint_l(problem, s), &l);
        rounding_cost +=
            coupling * (0.5 * (&x[n] - &x[m]).norm_squared() - relaxed_edge_cost([&u[n], &u[m]]));
    });
    for (n, adjoint) in q_adjoint_x(problem, |e| duals[e].clone()).into_iter().enumerate() {
        let wy = &y[n] * problem.weight(n);
        rounding_cost += wy.dot(&(&u[n] - &x[n]));
        gap += support_gap(wy + adjoint, &x[n]);
    }
    let objective = Penalty::SquaredDifferences.objective(problem, &rounded);
    Certificate { objective, gap, node_gap: 0.0, edge_gap: gap - rounding_cost }
}

/// One block after another. Whoever squares these gets semidefinite blocks, and need not check that.
pub fn square_roots(duals: &[Matrix]) -> Vec<f64> {
    let mut roots = Vec::new();
    for block in duals {
        roots.extend_from_slice(Svd::new(small(block)).of_modulus(f64::sqrt).as_slice());
    }
    roots
}

/// The least relaxed cost of an edge, over all L that make its block semidefinite, in units of λc.
fn relaxed_edge_cost([tail, head]: [&Matrix; 2]) -> f64 {
    let [a, b] = [tail, head].map(|x| Svd::new(small(x)).of_modulus(|s| (1.0 - s * s).max(0.0).sqrt()));
    0.5 * ((tail - head).norm_squared() + a.norm_squared() + b.norm_squared()) - nuclear_norm(a.times(&b))
}

/// For our own SVD, which keeps the small singular values that a certificate depends on.
fn small(matrix: &Matrix) -> Mat {
    Mat::from_slice(Free(matrix.nrows()), Free(matrix.ncols()), matrix.as_slice())
}
