//! Strides: step lengths that vary along the signal.
//!
//! With one length for all, the worst node holds back the rest, and a longer signal has a worse one. A Newton
//! step is local, so distant parts can go at their own pace, as long as the pace changes slowly.

use crate::prox::matrix::add_multiple;
use crate::prox::{larger, smaller};

/// The share of the way to the boundary that a step may go.
const NEARLY: f64 = 0.97;
/// The most by which the strides of neighbours differ.
const SLOPE: f64 = 0.003;

/// The shares of the primal and of the dual change that a node, and the edge after it, take.
#[derive(Clone, Copy)]
pub struct Stride {
    pub primal: f64,
    pub dual: f64,
}

impl Stride {
    pub const FULL: Self = Self { primal: 1.0, dual: 1.0 };

    /// Takes the shares of their room that the full changes would use up.
    #[inline(always)]
    pub fn limit(&mut self, primal_use: f64, dual_use: f64) {
        let within = |used: f64| NEARLY / larger(used, NEARLY);
        self.shorten_to(within(primal_use), within(dual_use));
    }

    #[inline(always)]
    pub fn shorter(self) -> f64 {
        smaller(self.primal, self.dual)
    }

    #[inline(always)]
    fn shorten_to(&mut self, primal: f64, dual: f64) {
        (self.primal, self.dual) = (smaller(self.primal, primal), smaller(self.dual, dual));
    }
}

/// Shortens strides as little as will keep them within [`SLOPE`] of their neighbours.
pub fn even_out(strides: &mut [Stride]) {
    let follow = |last: Stride, stride: &mut Stride| {
        stride.shorten_to(last.primal + SLOPE, last.dual + SLOPE);
        *stride
    };
    strides.iter_mut().fold(Stride::FULL, follow);
    strides.iter_mut().rfold(Stride::FULL, follow);
}

/// Moves each node's `size` values by its share of their change.
pub fn advance(values: &mut [f64], changes: &[f64], size: usize, shares: impl Iterator<Item = f64>) {
    for ((values, changes), share) in
        values.chunks_exact_mut(size).zip(changes.chunks_exact(size)).zip(shares)
    {
        add_multiple(values, share, changes);
    }
}
