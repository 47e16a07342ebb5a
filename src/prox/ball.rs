//! The projection onto the unit ball of the spectral norm.

use crate::linalg::larger;
use crate::linalg::matrix::Mat;
use crate::linalg::spectral::{closed_inverse_root, exceeds_identity};
use crate::linalg::storage::Side;
use crate::linalg::svd::Svd;

/// Clips the singular values at 1.
#[inline(always)]
pub fn clip_to_ball<D: Side, K: Side>(a: Mat<D, K>) -> Mat<D, K> {
    let mut gram = a.transpose_times(&a);
    match *gram.as_slice() {
        [square] => return a * larger(square, 1.0).sqrt().recip(),
        // The factor is a function of a symmetric 2×2 matrix, and so a line through its two eigenvalues.
        [p, q, _, r] if p + r < 1e4 => {
            let (middle, spread) = (0.5 * (p + r), (0.25 * (p - r) * (p - r) + q * q).sqrt());
            let [large, small] =
                [middle + spread, middle - spread].map(|square| larger(square, 1.0).sqrt().recip());
            let (level, slope) = (0.5 * (large + small), 0.5 * (large - small) / (spread + 1e-300));
            let lean = 0.5 * slope * (p - r);
            gram.as_mut_slice().copy_from_slice(&[level + lean, slope * q, slope * q, level - lean]);
            return a.times(&gram);
        }
        _ => {}
    }
    clip_any(a, gram)
}

fn clip_any<D: Side, K: Side>(a: Mat<D, K>, gram: Mat<K, K>) -> Mat<D, K> {
    if exceeds_identity(&gram)
        && let Some(scale) = closed_inverse_root(gram)
    {
        return a.times(&scale);
    }
    Svd::new(a).rescaled(|value| if value > 1.0 { 1.0 / value } else { 1.0 })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{matrices, ours, seeded, theirs};

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn clips_singular_values_and_is_idempotent(a in matrices()) {
            let projected = theirs(&clip_to_ball(ours(&a)));
            let expected = a.singular_values().map(|value| value.min(1.0));
            prop_assert!((projected.singular_values() - &expected).amax() < 1e-9);
            prop_assert!(((&a - &projected).norm() - (a.singular_values() - expected).norm()).abs() < 1e-9);
            prop_assert!((theirs(&clip_to_ball(ours(&projected))) - projected).amax() < 1e-12);
        }
    }
}
