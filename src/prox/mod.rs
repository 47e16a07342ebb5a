//! Proximal maps and projections. They know graphs and matrices, and nothing of the models.

pub mod ball;
pub mod cone;
pub mod isotropic;
pub mod line;
pub mod tv;

/// Projects onto `[-radius, radius]`. Unlike `clamp`, it compiles to two vector instructions and cannot panic.
#[inline(always)]
pub fn clip<T: Copy + PartialOrd + std::ops::Neg<Output = T>>(value: T, radius: T) -> T {
    let below = if radius < value { radius } else { value };
    if below < -radius { -radius } else { below }
}
