//! The spline's certificate. For any symmetric blocks Λₙ with `M = Q⊗I + diag(Λ) ≻ 0`, and G = wY, every field X of
//! frames, lifted or not, exceeds the lower bound `C − ½ Σ tr Λₙ − ½ tr(G M⁻¹ Gᵀ)` by
//!
//! ```text
//! ½ tr(E M⁻¹ Eᵀ),   where E = G − XM.
//! ```

use super::frames::Frames;
use crate::linalg::banded::Banded;
use crate::penalty::bends::{self, PROOF_MARGIN};
use crate::problem::Problem;

/// Shifts are sought between these powers of two, in units of the typical pull.
const SHIFT_POWERS: [i32; 2] = [-50, 460];

pub struct Bound {
    q: Banded,
    /// What was added to every Λ to make M positive definite.
    pub shift: f64,
}

impl Bound {
    pub fn new(problem: &Problem) -> Self {
        let mut q = Banded::zeros(problem.nodes(), 2);
        bends::write_matrix(problem, problem.lambda, &mut q);
        Self { q, shift: 0.0 }
    }

    /// The rows and the width of M.
    pub fn shape(problem: &Problem) -> (usize, usize) {
        (problem.nodes() * problem.k, 2 * problem.k)
    }

    /// The gap of the frames, by their own multipliers. It leaves the factors of M in `m`.
    pub fn gap(&mut self, frames: &Frames, pull: f64, m: &mut Banded, residual: &mut [f64]) -> f64 {
        self.shift = 0.0;
        if !self.factor(frames, m) {
            let [mut low, mut high] = SHIFT_POWERS;
            while high - low > 1 {
                // Huge shifts are rare, so the first guess is about the size of the data.
                let middle = if high == SHIFT_POWERS[1] && low < 2 { 2 } else { (low + high) / 2 };
                self.shift = pull * 2f64.powi(middle);
                *(if self.factor(frames, m) { &mut high } else { &mut low }) = middle;
            }
            // Just past the least shift, M is nearly singular and the gap is large.
            self.shift = 1.5 * pull * 2f64.powi(high);
            if !self.factor(frames, m) {
                return f64::INFINITY;
            }
        }
        let size = frames.shape.size();
        for (at, residual) in residual.iter_mut().enumerate() {
            *residual = frames.descent[at] - (self.shift + 2.0 * margin(&self.q, at / size)) * frames.x[at];
        }
        0.5 * m.inverse_form(residual)
    }

    /// The blocks Λₙ of the last gap, node after node.
    pub fn multipliers(&self, frames: &Frames) -> Vec<f64> {
        let k = frames.shape.k.0;
        let mut blocks = frames.multipliers.clone();
        for (node, block) in blocks.chunks_exact_mut(k * k).enumerate() {
            block
                .iter_mut()
                .step_by(k + 1)
                .for_each(|entry| *entry += self.shift + 2.0 * margin(&self.q, node));
        }
        blocks
    }

    /// Factors a little less than M, so that success proves M positive definite in spite of rounding.
    fn factor(&self, frames: &Frames, m: &mut Banded) -> bool {
        let k = frames.shape.k.0;
        for (node, multiplier) in frames.multipliers.chunks_exact(k * k).enumerate() {
            let q = self.q.row(node);
            for (j, column) in multiplier.chunks_exact(k).enumerate() {
                let row = m.row_mut(node * k + j);
                row.fill(0.0);
                row.iter_mut().zip(column[..=j].iter().rev()).for_each(|(entry, &own)| *entry = own);
                row[0] += q[0] + self.shift + margin(&self.q, node);
                (row[k], row[2 * k]) = (q[1], q[2]);
            }
        }
        m.factor()
    }
}

#[inline(always)]
fn margin(q: &Banded, node: usize) -> f64 {
    PROOF_MARGIN * q.row(node)[0]
}
