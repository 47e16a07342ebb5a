//! Choosing λ for a picture where there is no truth to compare with.

/// A λ for a colour picture, from its noise, its contrast and the side of a module in pixels.
///
/// More noise needs more smoothing, but a lone module is erased once λ passes a quarter of its side times its contrast.
/// The constants follow the least-error λ on random modules; a test keeps them near it.
pub fn estimate_lambda(field: &[f64], width: usize, module_size: f64) -> f64 {
    let contrast = estimate_contrast(field, module_size);
    let wanted = 0.05 * contrast + 0.85 * estimate_noise(field, width);
    let firmness = contrast * module_size;
    wanted.min(0.08 * firmness + 0.35 * wanted).min(0.22 * firmness)
}

/// How far the faintest channel lies from grey, where black and white have 1. Noise adds nothing to the product of two
/// neighbours, and neither do those pairs that lie in different modules.
fn estimate_contrast(field: &[f64], module_size: f64) -> f64 {
    /// Below this a channel is taken to be blank, and not to be faint.
    const LEAST: f64 = 0.2;
    let within_modules = (field.len() / 3) as f64 * (1.0 - 1.0 / module_size.max(2.0));
    let products =
        |channel: usize| field.windows(4).skip(channel).step_by(3).map(|four| four[0] * four[3]).sum::<f64>();
    (0..3).map(|channel| (products(channel) / within_modules).max(0.0).sqrt()).fold(1.0, f64::min).max(LEAST)
}

/// The median of the mixed differences ignores the edges of modules, which run along rows and columns.
fn estimate_noise(field: &[f64], width: usize) -> f64 {
    let row = 3 * width;
    let corners = 0..field.len().saturating_sub(row + 3);
    let mut differences: Vec<f64> =
        corners.map(|at| (field[at] - field[at + 3] - field[at + row] + field[at + row + 3]).abs()).collect();
    let middle = differences.len() / 2;
    if differences.is_empty() {
        0.0
    } else {
        *differences.select_nth_unstable_by(middle, f64::total_cmp).1 / 1.349
    }
}
