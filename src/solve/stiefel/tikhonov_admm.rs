//! Algorithm 3 of the paper, with the coupling corrected to the trace of L. Each edge has the block
//!
//! ```text
//!           ⎡ 0    Xₙ   Xₘ ⎤      Xₙ ← (Q*(U − Z)ₙ + wYₙ/ρ) / (2 · degree)
//! Q(X, L) = ⎢ Xₙᵀ  0    L  ⎥      L  ← (Q*(U − Z)ₑ + (λc/ρ)·I) / 2
//!           ⎣ Xₘᵀ  Lᵀ   0  ⎦      U  ← projection of Q + Z onto {U ⪰ −I};   Z ← Z + Q − U
//! ```

use nalgebra::{DefaultAllocator, Dim};

use super::shape::Shape;
use crate::problem::Problem;
use crate::prox::matrix::{Holds, Mat, times, transpose_times};
use crate::prox::psd::keep_negative_part;
use crate::prox::spectral::{clip_to_ball, nuclear_norm};
use crate::prox::svd::Svd;
use crate::solve::algorithm::{Algorithm, root_mean_square};
use crate::solve::certificate::Certificate;
use crate::solve::report::Iterates;

pub struct TikhonovAdmm<D, K> {
    shape: Shape<D, K>,
    rho: f64,
    degrees: Vec<f64>,
    x: Vec<f64>,
    u: Vec<f64>,
    z: Vec<f64>,
    /// Sums of squares of Q − U and of the last change in U.
    squares: [f64; 2],
    q: Vec<f64>,
    shifted: Vec<f64>,
    clipped: Vec<f64>,
    rounded: Vec<f64>,
    excess: Vec<f64>,
}

impl<D: Dim, K: Dim> TikhonovAdmm<D, K>
where
    DefaultAllocator: Holds<D, K> + Holds<K, K>,
{
    pub fn new(problem: &Problem, shape: Shape<D, K>, rho: f64) -> Self {
        let mut degrees = vec![0.0; problem.nodes()];
        problem
            .graph
            .for_each_edge(|_, tail, head| [tail, head].into_iter().for_each(|end| degrees[end] += 1.0));
        let area = (problem.d + 2 * problem.k).pow(2);
        let field = || vec![0.0; problem.data.len()];
        let blocks = || vec![0.0; area * problem.graph.edge_count()];
        Self {
            shape,
            rho,
            degrees,
            x: field(),
            u: blocks(),
            z: blocks(),
            squares: [0.0; 2],
            q: vec![0.0; area],
            shifted: vec![0.0; area],
            clipped: field(),
            rounded: field(),
            excess: field(),
        }
    }

    fn side(&self) -> usize {
        self.shape.d.value() + 2 * self.shape.k.value()
    }

    /// Where the tail's and the head's columns start in a block.
    fn offsets(&self) -> [usize; 2] {
        [self.shape.d.value(), self.shape.d.value() + self.shape.k.value()]
    }

    /// The part of an edge's block that stands where a node's X does.
    fn node_part(&self, blocks: &[f64], edge: usize, offset: usize) -> Mat<D, K> {
        let side = self.side();
        Mat::from_fn_generic(self.shape.d, self.shape.k, |i, j| blocks[(edge * side + offset + j) * side + i])
    }

    /// The part that stands where L does.
    fn link_part(&self, blocks: &[f64], edge: usize) -> Mat<K, K> {
        let (side, [top, left]) = (self.side(), self.offsets());
        Mat::from_fn_generic(self.shape.k, self.shape.k, |i, j| {
            blocks[(edge * side + left + j) * side + top + i]
        })
    }

    fn identity(&self) -> Mat<K, K> {
        Mat::identity_generic(self.shape.k, self.shape.k)
    }

    /// Writes Q(X, L) to `self.q`.
    fn assemble(&mut self, ends: [&Mat<D, K>; 2], link: &Mat<K, K>) {
        let (side, [first, second]) = (self.side(), self.offsets());
        for (top, left, part) in [
            (0, first, ends[0].as_slice()),
            (0, second, ends[1].as_slice()),
            (first, second, link.as_slice()),
        ] {
            for (j, column) in part.chunks_exact(part.len() / link.ncols()).enumerate() {
                for (i, &entry) in column.iter().enumerate() {
                    self.q[(left + j) * side + top + i] = entry;
                    self.q[(top + i) * side + left + j] = entry;
                }
            }
        }
    }

    fn update_nodes(&mut self, problem: &Problem) {
        let shape = self.shape;
        self.x.fill(0.0);
        problem.graph.for_each_edge(|edge, tail, head| {
            for (node, offset) in [tail, head].into_iter().zip(self.offsets()) {
                let sum = shape.get(&self.x, node) + self.node_part(&self.u, edge, offset)
                    - self.node_part(&self.z, edge, offset);
                shape.put(&mut self.x, node, &sum);
            }
        });
        for (node, &degree) in self.degrees.iter().enumerate() {
            let pull = shape.pull(problem, node);
            // No block constrains a node without edges, so it is solved on its own.
            let x = if degree == 0.0 {
                shape.round(pull)
            } else {
                (shape.get(&self.x, node) + pull / (2.0 * self.rho)) / degree
            };
            shape.put(&mut self.x, node, &x);
        }
    }

    fn update_edge(&mut self, problem: &Problem, edge: usize, ends: [usize; 2]) {
        let link = self.link_part(&self.u, edge) - self.link_part(&self.z, edge)
            + self.identity() * (problem.coupling(edge) / (2.0 * self.rho));
        let [tail, head] = ends.map(|node| self.shape.get(&self.x, node));
        self.assemble([&tail, &head], &link);
        let (side, area) = (self.side(), self.q.len());
        let (u, z) = (&mut self.u[edge * area..][..area], &mut self.z[edge * area..][..area]);
        (0..area).for_each(|at| self.shifted[at] = self.q[at] + z[at]);
        self.shifted.iter_mut().step_by(side + 1).for_each(|diagonal| *diagonal += 1.0);
        keep_negative_part(&mut self.shifted, side);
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
        0.5 * ((tail - head).norm_squared() + a.norm_squared() + b.norm_squared())
            - nuclear_norm::<K, K>(times::<K, K>(&a, &b))
    }
}

impl<D: Dim, K: Dim> Algorithm for TikhonovAdmm<D, K>
where
    DefaultAllocator: Holds<D, K> + Holds<K, K>,
{
    fn step(&mut self, problem: &Problem) {
        self.update_nodes(problem);
        self.squares = [0.0; 2];
        problem.graph.for_each_edge(|edge, tail, head| self.update_edge(problem, edge, [tail, head]));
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
            let link = transpose_times::<D, K>(&a, &b);
            self.assemble([&a, &b], &link);
            let z = &self.z[edge * area..][..area];
            let trace: f64 = z.iter().step_by(self.side() + 1).sum();
            let slack = -self.rho * (trace + z.iter().zip(&self.q).map(|(z, q)| z * q).sum::<f64>());
            let link_excess = self.identity() * coupling - self.link_part(&self.z, edge) * (2.0 * self.rho);
            proof.gap += slack - link_excess.dot(&link) + nuclear_norm::<K, K>(link_excess);
            let cost = 0.5 * (a - b).norm_squared();
            proof.objective += coupling * cost;
            rounding_cost += coupling * (cost - self.relaxed_edge_cost([tail, head]));
            for (node, offset) in [tail, head].into_iter().zip(self.offsets()) {
                let excess =
                    shape.get(&self.excess, node) - self.node_part(&self.z, edge, offset) * (2.0 * self.rho);
                shape.put(&mut self.excess, node, &excess);
            }
        });
        for node in 0..problem.nodes() {
            let [excess, u, x] =
                [&self.excess, &self.clipped, &self.rounded].map(|field| shape.get(field, node));
            proof.gap += nuclear_norm::<D, K>(excess.clone()) - excess.dot(&x);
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
