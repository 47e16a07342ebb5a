//! Algorithm 3 of the paper, with the coupling corrected to the trace of L. Each edge has the block
//!
//! ```text
//!           ⎡ 0    Xₙ   Xₘ ⎤      Xₙ ← (Q*(U − Z)ₙ + wYₙ/ρ) / (2 · degree)
//! Q(X, L) = ⎢ Xₙᵀ  0    L  ⎥      L  ← (Q*(U − Z)ₑ + (λc/ρ)·I) / 2
//!           ⎣ Xₘᵀ  Lᵀ   0  ⎦      U  ← projection of Q + Z onto {U ⪰ −I};   Z ← Z + Q − U
//! ```

use super::shape::{Shape, with_fixed};
use crate::problem::Problem;
use crate::prox::matrix::{Mat, dot};
use crate::prox::psd::NegativePart;
use crate::prox::spectral::{clip_to_ball, nuclear_norm};
use crate::prox::storage::Side;
use crate::prox::svd::Svd;
use crate::solve::algorithm::{Algorithm, root_mean_square};
use crate::solve::certificate::Certificate;
use crate::solve::report::Iterates;

/// A certificate costs more than a step. The first few get one anyway, since they can be exact.
const CERTIFY_EVERY: usize = 10;

pub struct TikhonovAdmm {
    shape: Shape,
    rho: f64,
    degrees: Vec<f64>,
    x: Vec<f64>,
    u: Vec<f64>,
    z: Vec<f64>,
    /// Sums of squares of Q − U and of the last change in U.
    squares: [f64; 2],
    q: Vec<f64>,
    shifted: Vec<f64>,
    negative_part: NegativePart,
    clipped: Vec<f64>,
    rounded: Vec<f64>,
    excess: Vec<f64>,
}

impl TikhonovAdmm {
    pub fn new(problem: &Problem, rho: f64) -> Self {
        let mut degrees = vec![0.0; problem.nodes()];
        problem
            .graph
            .for_each_edge(|_, tail, head| [tail, head].into_iter().for_each(|end| degrees[end] += 1.0));
        let area = (problem.d + 2 * problem.k).pow(2);
        let field = || vec![0.0; problem.data.len()];
        let blocks = || vec![0.0; area * problem.graph.edge_count()];
        Self {
            shape: Shape::new(problem),
            rho,
            degrees,
            x: field(),
            u: blocks(),
            z: blocks(),
            squares: [0.0; 2],
            q: vec![0.0; area],
            shifted: vec![0.0; area],
            negative_part: NegativePart::new(problem.d + 2 * problem.k),
            clipped: field(),
            rounded: field(),
            excess: field(),
        }
    }

    fn update_nodes<D: Side, K: Side>(&mut self, shape: Shape<D, K>, problem: &Problem) {
        self.x.fill(0.0);
        problem.graph.for_each_edge(|edge, tail, head| {
            for (node, offset) in [tail, head].into_iter().zip(Block(shape).offsets()) {
                let sum = shape.get(&self.x, node) + Block(shape).node_part(&self.u, edge, offset)
                    - Block(shape).node_part(&self.z, edge, offset);
                shape.put(&mut self.x, node, &sum);
            }
        });
        for (node, &degree) in self.degrees.iter().enumerate() {
            let pull = shape.pull(problem, node);
            // No block constrains a node without edges, so it is solved on its own.
            let x = if degree == 0.0 {
                shape.round(pull)
            } else {
                (shape.get(&self.x, node) + pull * (0.5 / self.rho)) * degree.recip()
            };
            shape.put(&mut self.x, node, &x);
        }
    }

    fn update_edge<D: Side, K: Side>(
        &mut self,
        shape: Shape<D, K>,
        problem: &Problem,
        edge: usize,
        ends: [usize; 2],
    ) {
        let link = Block(shape).link_part(&self.u, edge) - Block(shape).link_part(&self.z, edge)
            + Mat::identity(shape.k) * (problem.coupling(edge) / (2.0 * self.rho));
        let [tail, head] = ends.map(|node| shape.get(&self.x, node));
        Block(shape).assemble(&mut self.q, [&tail, &head], &link);
        let (side, area) = (Block(shape).side(), Block(shape).side().pow(2));
        let (u, z) = (&mut self.u[edge * area..][..area], &mut self.z[edge * area..][..area]);
        (0..area).for_each(|at| self.shifted[at] = self.q[at] + z[at]);
        self.shifted.iter_mut().step_by(side + 1).for_each(|diagonal| *diagonal += 1.0);
        self.negative_part.apply(&mut self.shifted);
        for (at, &next_z) in self.shifted.iter().enumerate() {
            let next_u = self.q[at] + z[at] - next_z;
            self.squares[0] += (self.q[at] - next_u).powi(2);
            self.squares[1] += (next_u - u[at]).powi(2);
            (u[at], z[at]) = (next_u, next_z);
        }
    }

    fn clip_all(&self, clipped: &mut [f64]) {
        for node in 0..self.degrees.len() {
            self.shape.put(clipped, node, &clip_to_ball(self.shape.get(&self.x, node)));
        }
    }

    /// The least relaxed cost of an edge, over all L that make its block semidefinite, in units of λc.
    fn relaxed_edge_cost(&self, ends: [usize; 2]) -> f64 {
        let [tail, head] = ends.map(|node| self.shape.get(&self.clipped, node));
        let [a, b] =
            [&tail, &head].map(|x| Svd::new(x.clone()).of_modulus(|s| (1.0 - s * s).max(0.0).sqrt()));
        0.5 * ((tail - head).norm_squared() + a.norm_squared() + b.norm_squared()) - nuclear_norm(a.times(&b))
    }
}

impl Algorithm for TikhonovAdmm {
    fn step(&mut self, problem: &Problem) {
        self.squares = [0.0; 2];
        with_fixed!(self.shape, |shape| {
            self.update_nodes(shape, problem);
            problem
                .graph
                .for_each_edge(|edge, tail, head| self.update_edge(shape, problem, edge, [tail, head]));
        });
    }

    fn is_worth_certifying(&self, iterations: usize) -> bool {
        iterations < CERTIFY_EVERY || iterations.is_multiple_of(CERTIFY_EVERY)
    }

    /// The dual point is S = −ρZ, which each step leaves positive semidefinite.
    fn certify(&mut self, problem: &Problem) -> Certificate {
        let (shape, area) = (self.shape, self.q.len());
        let mut clipped = std::mem::take(&mut self.clipped);
        self.clip_all(&mut clipped);
        shape.round_all(&clipped, &mut self.rounded);
        self.clipped = clipped;
        (0..problem.nodes()).for_each(|node| shape.put(&mut self.excess, node, &shape.pull(problem, node)));

        let (mut proof, mut rounding_cost) = (Certificate::default(), 0.0);
        problem.graph.for_each_edge(|edge, tail, head| {
            let (coupling, [a, b]) =
                (problem.coupling(edge), [tail, head].map(|node| shape.get(&self.rounded, node)));
            let link = a.transpose_times(&b);
            Block(shape).assemble(&mut self.q, [&a, &b], &link);
            let z = &self.z[edge * area..][..area];
            let trace: f64 = z.iter().step_by(Block(shape).side() + 1).sum();
            let slack = -self.rho * (trace + dot(z, &self.q));
            let link_excess =
                Mat::identity(shape.k) * coupling - Block(shape).link_part(&self.z, edge) * (2.0 * self.rho);
            proof.gap += slack - link_excess.dot(&link) + nuclear_norm(link_excess);
            let cost = 0.5 * (a - b).norm_squared();
            proof.objective += coupling * cost;
            rounding_cost += coupling * (cost - self.relaxed_edge_cost([tail, head]));
            for (node, offset) in [tail, head].into_iter().zip(Block(shape).offsets()) {
                let excess = shape.get(&self.excess, node)
                    - Block(shape).node_part(&self.z, edge, offset) * (2.0 * self.rho);
                shape.put(&mut self.excess, node, &excess);
            }
        });
        for node in 0..problem.nodes() {
            let [excess, u, x] =
                [&self.excess, &self.clipped, &self.rounded].map(|field| shape.get(field, node));
            proof.gap += nuclear_norm(excess.clone()) - excess.dot(&x);
            rounding_cost += shape.pull(problem, node).dot(&(u - &x));
            proof.objective +=
                0.5 * problem.weight(node) * (x - shape.get(&problem.data, node)).norm_squared();
        }
        Certificate { edge_gap: proof.gap - rounding_cost, ..proof }
    }

    fn relaxed(&self, _: &Problem) -> Vec<f64> {
        let mut clipped = vec![0.0; self.x.len()];
        self.clip_all(&mut clipped);
        clipped
    }

    fn iterates(&self, _: &Problem) -> Iterates {
        Iterates { x: self.x.clone(), u: self.u.clone(), z: self.z.clone() }
    }

    fn residuals(&self, _: &Problem) -> [f64; 2] {
        let [primal, dual] = self.squares.map(|sum| root_mean_square(sum, self.u.len()));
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

/// Where the parts of Q stand in an edge's block.
#[derive(Clone, Copy)]
struct Block<D, K>(Shape<D, K>);

impl<D: Side, K: Side> Block<D, K> {
    fn side(self) -> usize {
        self.0.d.value() + 2 * self.0.k.value()
    }

    /// Where the tail's and the head's columns start.
    fn offsets(self) -> [usize; 2] {
        [self.0.d.value(), self.0.d.value() + self.0.k.value()]
    }

    /// The part that stands where a node's X does.
    fn node_part(self, blocks: &[f64], edge: usize, offset: usize) -> Mat<D, K> {
        let side = self.side();
        Mat::from_fn(self.0.d, self.0.k, |i, j| blocks[(edge * side + offset + j) * side + i])
    }

    /// The part that stands where L does.
    fn link_part(self, blocks: &[f64], edge: usize) -> Mat<K, K> {
        let (side, [top, left]) = (self.side(), self.offsets());
        Mat::from_fn(self.0.k, self.0.k, |i, j| blocks[(edge * side + left + j) * side + top + i])
    }

    /// Writes Q(X, L).
    fn assemble(self, q: &mut [f64], ends: [&Mat<D, K>; 2], link: &Mat<K, K>) {
        let (side, [first, second]) = (self.side(), self.offsets());
        for (top, left, part) in [
            (0, first, ends[0].as_slice()),
            (0, second, ends[1].as_slice()),
            (first, second, link.as_slice()),
        ] {
            for (j, column) in part.chunks_exact(part.len() / self.0.k.value()).enumerate() {
                for (i, &entry) in column.iter().enumerate() {
                    q[(left + j) * side + top + i] = entry;
                    q[(top + i) * side + left + j] = entry;
                }
            }
        }
    }
}
