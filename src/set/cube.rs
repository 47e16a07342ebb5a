//! The cube, in which each entry is on its own.

use super::threshold::{best_threshold, corner};
use crate::problem::Problem;
use crate::prox::clip;

pub fn project(planes: &mut [f64]) {
    planes.iter_mut().for_each(|value| *value = clip(*value, 1.0));
}

pub fn round_planes(problem: &Problem, relaxed: &[f64], rounded: &mut [f64]) {
    let planes = relaxed.chunks_exact(problem.nodes()).zip(rounded.chunks_exact_mut(problem.nodes()));
    for (channel, (relaxed, rounded)) in planes.enumerate() {
        let threshold = best_threshold(problem, channel, relaxed, rounded);
        rounded.iter_mut().zip(relaxed).for_each(|(x, &u)| *x = f64::from(corner(u, threshold)));
    }
}

/// The support function is the sum of the absolute entries.
pub fn support_gaps<U, X>(excess: &[f64], (first, second): (&[U], &[X])) -> [f64; 2]
where
    U: Copy + Into<f64>,
    X: Copy + Into<f64>,
{
    excess.iter().zip(first).zip(second).fold([0.0; 2], |[a, b], ((excess, &first), &second)| {
        [a + (excess.abs() - excess * first.into()), b + (excess.abs() - excess * second.into())]
    })
}
