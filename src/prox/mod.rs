//! Proximal maps, projections and linear solves. They know graphs and matrices, and nothing of the models.

pub mod chains;
pub mod diffusion;
pub mod line;
pub mod matrix;
pub mod momentum;
pub mod psd;
pub mod spectral;
pub mod storage;
pub mod svd;
pub mod tridiagonal;
pub mod tv;

/// Projects onto `[-radius, radius]`. Unlike `clamp`, it compiles to two vector instructions and cannot panic.
#[inline(always)]
pub fn clip<T: Copy + PartialOrd + std::ops::Neg<Output = T>>(value: T, radius: T) -> T {
    let below = if radius < value { radius } else { value };
    if below < -radius { -radius } else { below }
}

/// Unlike `max` and `min`, these need no code for NaN.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a < b { b } else { a }
}

#[inline(always)]
pub fn smaller(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}
