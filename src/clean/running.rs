//! Quantiles, which outliers do not move. NaN stands for no value.

/// `None` with fewer than `least` values.
pub fn quantile(values: &[f64], share: f64, least: usize) -> Option<f64> {
    let mut known: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    let at = (share * known.len() as f64) as usize;
    (known.len() >= least.max(1)).then(|| *known.select_nth_unstable_by(at, f64::total_cmp).1)
}

pub fn median(values: &[f64]) -> Option<f64> {
    quantile(values, 0.5, 1)
}

/// At each place, the quantile of the values within about `reach` of it; NaN where there are fewer than five.
pub fn running_quantile(values: &[f64], reach: usize, share: f64) -> Vec<f64> {
    // Near places have nearly the same window, and share one result.
    let (block, mut result) = (reach.div_ceil(4), Vec::with_capacity(values.len()));
    for start in (0..values.len()).step_by(block) {
        let end = values.len().min((start + block / 2).saturating_sub(reach) + 2 * reach + 1);
        let window = &values[end.saturating_sub(2 * reach + 1)..end];
        result.resize(values.len().min(start + block), quantile(window, share, 5).unwrap_or(f64::NAN));
    }
    result
}
