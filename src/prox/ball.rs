//! The projection onto the unit ball of the spectral norm.

use crate::linalg::matrix::Mat;
use crate::linalg::spectral::{closed_inverse_root, exceeds_identity};
use crate::linalg::storage::Side;
use crate::linalg::svd::Svd;

/// Clips the singular values at 1.
#[inline]
pub fn clip_to_ball<D: Side, K: Side>(a: Mat<D, K>) -> Mat<D, K> {
    let gram = a.transpose_times(&a);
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
