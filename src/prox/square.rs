//! Roots and alignments of small square matrices, in closed form up to 2×2.

use nalgebra::{DefaultAllocator, Dim};

use super::spectral::{Holds, Mat, Svd, times, times_transpose};

/// `O A` for the orthogonal O that brings it closest to `target`.
#[inline(always)]
pub fn aligned<K: Dim>(a: &Mat<K, K>, target: &Mat<K, K>) -> Mat<K, K>
where
    DefaultAllocator: Holds<K, K>,
{
    times(&orthogonal_factor(times_transpose(target, a)), a)
}

#[inline(always)]
fn orthogonal_factor<K: Dim>(mut m: Mat<K, K>) -> Mat<K, K>
where
    DefaultAllocator: Holds<K, K>,
{
    if m.len() == 1 {
        m[0] = 1f64.copysign(m[0]);
        return m;
    }
    if m.len() == 4 {
        let sign = 1f64.copysign(m[0] * m[3] - m[1] * m[2]);
        let (cosine, sine) = (m[0] + sign * m[3], m[1] - sign * m[2]);
        let length = (cosine * cosine + sine * sine).sqrt();
        if length > 1e-140 {
            let (cosine, sine) = (cosine / length, sine / length);
            (m[0], m[1], m[2], m[3]) = (cosine, sine, -sign * sine, sign * cosine);
            return m;
        }
    }
    Svd::new(m).polar(false)
}

/// `M^(−½)` for a positive definite M.
#[inline(always)]
pub fn inverse_root<K: Dim>(mut m: Mat<K, K>) -> Mat<K, K>
where
    DefaultAllocator: Holds<K, K>,
{
    if m.len() == 4 {
        let (trace, determinant) = (m[0] + m[3], m[0] * m[3] - m[1] * m[2]);
        if determinant > 1e-6 * trace * trace {
            let product = determinant.sqrt();
            let scale = 1.0 / (product * (trace + 2.0 * product).sqrt());
            (m[0], m[1], m[2], m[3]) = (m[3] + product, -m[1], -m[2], m[0] + product);
            return m * scale;
        }
    }
    let svd = Svd::new(m);
    let least = (1e-14 * svd.values.max()).max(1e-150);
    svd.of_modulus(|value| value.max(least).sqrt().recip())
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(400))]

        #[test]
        fn the_shortcuts_meet_their_definitions(k in 1..5usize, entries in prop::collection::vec(-1.0..1.0f64, 32)) {
            let [a, b] = [0, 16].map(|at| DMatrix::from_column_slice(k, k, &entries[at..at + k * k]));
            let turned = aligned(&a, &b);
            prop_assert!((turned.tr_mul(&turned) - a.tr_mul(&a)).amax() < 1e-11);
            prop_assert!((turned.dot(&b) - (&b * a.transpose()).singular_values().sum()).abs() < 1e-9);

            let positive = a.tr_mul(&a) * entries[31].powi(4) + DMatrix::identity(k, k) * 0.1;
            let root = inverse_root(positive.clone());
            prop_assert!((&root * positive * &root).is_identity(1e-11));
            prop_assert!((&root - root.transpose()).amax() < 1e-11 && root.cholesky().is_some());
        }
    }
}
