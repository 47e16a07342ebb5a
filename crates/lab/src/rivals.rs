//! The filters that the lesson compares the relaxation with. Each treats the three channels apart, and ends with a
//! threshold at grey, so that all of them give a picture of the eight colours.

use relaxed_denoise::{Graph, Model, Options, Problem, Result, denoise};
use serde::Deserialize;

/// A Gaussian is cut off at this many deviations, where its weight has fallen below a thousandth.
const GAUSSIAN_REACH: f64 = 4.0;
/// Chambolle (2004) proves convergence up to 1/8, and notes that 1/4 is best in practice.
const CHAMBOLLE_STEP: f32 = 0.25;
/// More steps would come nearer to its optimum, and keep the student waiting for the figure.
const CHAMBOLLE_STEPS: usize = 200;

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rival {
    /// Its strength is the radius of a square window, in whole pixels.
    Median,
    /// Its strength is the deviation in pixels.
    Gaussian,
    /// Isotropic TV with the squared data term and no constraint. Its strength is λ.
    Chambolle,
    /// The paper's model. Its strength is λ.
    Relaxation,
}

/// Restores a field of three channels. Every value of the result is −1 or 1.
pub fn restore(rival: Rival, strength: f64, field: &[f64], width: usize) -> Result<Vec<f64>> {
    let smooth: &dyn Fn(&[f32]) -> Vec<f32> = match rival {
        // The sign of a median is that of the majority.
        Rival::Median => &|plane| {
            let signs: Vec<f32> = plane.iter().map(|value| value.signum()).collect();
            convolved(&signs, width, &vec![1.0; 2 * strength as usize + 1])
        },
        Rival::Gaussian => &|plane| convolved(plane, width, &gaussian(strength)),
        Rival::Chambolle => &|plane| chambolle(plane, width, strength as f32),
        Rival::Relaxation => {
            let graph = Graph::Grid { width, height: field.len() / (3 * width) };
            let problem = Problem::new(Model::BinaryTv, graph, (3, 1), strength, field.to_vec())?;
            return Ok(denoise(problem, Options::default())?.solution);
        }
    };
    let planes = [0, 1, 2].map(|channel| {
        smooth(&field[channel..].iter().step_by(3).map(|&value| value as f32).collect::<Vec<_>>())
    });
    Ok((0..field.len()).map(|at| if planes[at % 3][at / 3] > 0.0 { 1.0 } else { -1.0 }).collect())
}

/// The weights need not add up to 1, since only signs are kept.
fn gaussian(deviation: f64) -> Vec<f32> {
    let reach = (GAUSSIAN_REACH * deviation).ceil() as i32;
    (-reach..=reach).map(|offset| (-0.5 * (f64::from(offset) / deviation).powi(2)).exp() as f32).collect()
}

/// Along the rows and then along the columns. Beyond its edges the plane is mirrored.
fn convolved(plane: &[f32], width: usize, kernel: &[f32]) -> Vec<f32> {
    let rows_into_columns = |plane: &[f32], width: usize| {
        let height = plane.len() / width;
        let mirrored = |place: usize| {
            let place =
                (place as isize - (kernel.len() / 2) as isize).rem_euclid(2 * width as isize) as usize;
            place.min(2 * width - 1 - place)
        };
        let mut turned = vec![0.0; plane.len()];
        for (y, row) in plane.chunks_exact(width).enumerate() {
            let padded: Vec<f32> = (0..width + kernel.len() - 1).map(|place| row[mirrored(place)]).collect();
            for (x, window) in padded.windows(kernel.len()).enumerate() {
                turned[x * height + y] =
                    window.iter().zip(kernel).map(|(value, weight)| value * weight).sum();
            }
        }
        turned
    };
    rows_into_columns(&rows_into_columns(plane, width), plane.len() / width)
}

/// Minimises ½‖x − y‖² + λ Σ‖∇x‖₂ by Chambolle's fixed-point iteration on the dual field p, with x = y − λ div p.
fn chambolle(y: &[f32], width: usize, lambda: f32) -> Vec<f32> {
    // A row of zeros before each dual plane stands for the outside, so that the divergence needs no test for an edge.
    let mut right = vec![0.0f32; width + y.len()];
    let mut down = right.clone();
    let mut x = y.to_vec();
    let step = CHAMBOLLE_STEP / lambda;
    for _ in 0..CHAMBOLLE_STEPS {
        let duals = right[width..].chunks_exact_mut(width).zip(down[width..].chunks_exact_mut(width));
        for (row, (right, down)) in duals.enumerate() {
            let here = &x[row * width..][..width];
            let below = x.get((row + 1) * width..).and_then(|rest| rest.get(..width)).unwrap_or(here);
            for column in 0..width {
                let across = step * (here[(column + 1).min(width - 1)] - here[column]);
                let downward = step * (below[column] - here[column]);
                let damping = 1.0 / (1.0 + (across * across + downward * downward).sqrt());
                right[column] = (right[column] - across) * damping;
                down[column] = (down[column] - downward) * damping;
            }
        }
        for (at, x) in x.iter_mut().enumerate() {
            *x = y[at] - lambda * (right[width + at] - right[width + at - 1] + down[width + at] - down[at]);
        }
    }
    x
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::add_noise;

    #[test]
    fn the_majority_is_the_sign_of_the_sorted_windows_middle() {
        let (width, height) = (9, 7);
        let mut field = vec![0.0; 3 * width * height];
        add_noise(&mut field, 1.0, 0.0, 5);
        let restored = restore(Rival::Median, 2.0, &field, width).unwrap();
        for (x, y) in (2..width - 2).flat_map(|x| (2..height - 2).map(move |y| (x, y))) {
            let green = |x: usize, y: usize| 3 * (y * width + x) + 1;
            let window = (0..25).map(|at| field[green(x + at % 5 - 2, y + at / 5 - 2)]);
            assert_eq!(restored[green(x, y)], base::order::median(window).unwrap().signum());
        }
    }

    #[test]
    fn a_gaussian_spreads_a_point_by_its_deviation() {
        let mut plane = vec![0.0; 31 * 25];
        plane[12 * 31 + 15] = 1.0;
        let spread = convolved(&plane, 31, &gaussian(2.0));
        let moment = |power: i32| -> f32 {
            spread.iter().enumerate().map(|(at, value)| value * ((at % 31) as f32 - 15.0).powi(power)).sum()
        };
        assert!((moment(2) / moment(0) - 4.0).abs() < 0.01);
    }

    /// Across a straight edge, TV moves each side towards the other by λ over that side's width.
    #[test]
    fn chambolles_iteration_lowers_a_step_by_the_known_amount() {
        let step = |at: usize| if at < 2 { -1.0 } else { 1.0 };
        let expected = |at: usize| if at < 2 { -1.0 + 0.6 / 2.0 } else { 1.0 - 0.6 / 3.0 };
        for place in [|at: usize| at % 5, |at: usize| at / 5] {
            let plane: Vec<f32> = (0..25).map(|at| step(place(at))).collect();
            for (at, value) in chambolle(&plane, 5, 0.6).into_iter().enumerate() {
                assert!((value - expected(place(at))).abs() < 1e-3, "{value} at {at}");
            }
        }
    }
}
