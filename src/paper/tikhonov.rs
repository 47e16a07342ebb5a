//! Algorithm 3, where νₙ is a node's number of edges and E the identity:
//!
//! ```text
//! Xₙ ← (Q*_X(U − Z)ₙ + wYₙ/ρ) / 2νₙ
//! Lₑ ← (Q*_L(U − Z)ₑ + (λc/ρ)·E) / 2
//! Uₑ ← projection of Qₑ(X, L) + Zₑ onto {U ⪰ −I}
//! Z  ← Z + Q(X, L) − U
//! ```

use super::blocks::{Matrix, field, matrices, q, q_adjoint_l, q_adjoint_x};
use super::tikhonov_bound;
use crate::problem::Problem;
use crate::prox::ball::clip_to_ball;
use crate::prox::cone::negative_part;
use crate::set::shape::Shape;
use crate::solve::algorithm::{Algorithm, root_mean_square};
use crate::solve::certificate::Certificate;
use crate::solve::report::Iterates;

/// A certificate costs more than a step. The first few get one anyway, since they can be exact.
const CERTIFY_EVERY: usize = 10;

pub struct TikhonovAdmm {
    rho: f64,
    wy: Vec<Matrix>,
    nu: Vec<f64>,
    x: Vec<Matrix>,
    u: Vec<Matrix>,
    z: Vec<Matrix>,
    /// Sums of squares of Q − U and of the last change in U.
    squares: [f64; 2],
}

impl TikhonovAdmm {
    pub fn new(problem: &Problem, rho: f64) -> Self {
        let y = matrices(problem, &problem.data);
        let side = problem.d + 2 * problem.k;
        let blocks = || vec![Matrix::zeros(side, side); problem.graph.edge_count()];
        Self {
            rho,
            wy: y.into_iter().enumerate().map(|(node, y)| y * problem.weight(node)).collect(),
            nu: problem.graph.degrees(),
            x: vec![Matrix::zeros(problem.d, problem.k); problem.nodes()],
            u: blocks(),
            z: blocks(),
            squares: [0.0; 2],
        }
    }

    /// Sₑ = −ρZₑ, without the rounding error that may leave it a little indefinite.
    fn dual_blocks(&self) -> Vec<Matrix> {
        self.z.iter().map(|z| negative_part(z.clone()) * -self.rho).collect()
    }
}

impl Algorithm for TikhonovAdmm {
    fn step(&mut self, problem: &Problem) {
        let Self { rho, wy, nu, x, u, z, squares } = self;
        let rho = *rho;
        let identity = Matrix::identity(problem.k, problem.k);
        *squares = [0.0; 2];

        for (n, adjoint) in q_adjoint_x(problem, |e| &u[e] - &z[e]).into_iter().enumerate() {
            x[n] =
                if nu[n] > 0.0 { (adjoint + &wy[n] / rho) / (2.0 * nu[n]) } else { solved_alone(problem, n) };
        }
        problem.graph.for_each_edge(|e, n, m| {
            let l = (q_adjoint_l(problem, &(&u[e] - &z[e])) + &identity * (problem.coupling(e) / rho)) / 2.0;
            let q = q(&x[n], &x[m], &l);
            let next_u = project(&q + &z[e]);
            let residual = q - &next_u;
            z[e] += &residual;

            *squares = [squares[0] + residual.norm_squared(), squares[1] + (&next_u - &u[e]).norm_squared()];
            u[e] = next_u;
        });
    }

    fn is_worth_certifying(&self, iterations: usize) -> bool {
        iterations < CERTIFY_EVERY || iterations.is_multiple_of(CERTIFY_EVERY)
    }

    fn certify(&mut self, problem: &Problem) -> Certificate {
        tikhonov_bound::certify(problem, &self.relaxed(problem), &self.dual_blocks())
    }

    fn dual(&mut self, _: &Problem) -> Vec<f64> {
        tikhonov_bound::square_roots(&self.dual_blocks())
    }

    /// X is in the ball only in the limit.
    fn relaxed(&self, problem: &Problem) -> Vec<f64> {
        let shape = Shape::new(problem);
        let mut x = field(&self.x);
        for node in 0..problem.nodes() {
            let clipped = clip_to_ball(shape.get(&x, node));
            shape.put(&mut x, node, &clipped);
        }
        x
    }

    fn iterates(&self, _: &Problem) -> Iterates {
        Iterates { x: field(&self.x), u: field(&self.u), z: field(&self.z) }
    }

    fn residuals(&self, _: &Problem) -> [f64; 2] {
        let [primal, dual] =
            self.squares.map(|sum| root_mean_square(sum, self.u.iter().map(Matrix::len).sum()));
        [primal, self.rho * dual]
    }

    fn rho(&self) -> f64 {
        self.rho
    }

    fn set_rho(&mut self, rho: f64) {
        self.z.iter_mut().for_each(|z| *z *= self.rho / rho);
        self.rho = rho;
    }
}

/// Onto {U ⪰ −I}: every eigenvalue below −1 is raised to it.
fn project(block: Matrix) -> Matrix {
    let identity = Matrix::identity(block.nrows(), block.ncols());
    &block - negative_part(&block + identity)
}

/// No block constrains a node without edges.
fn solved_alone(problem: &Problem, node: usize) -> Matrix {
    let shape = Shape::new(problem);
    Matrix::from_column_slice(problem.d, problem.k, shape.round(shape.pull(problem, node)).as_slice())
}
