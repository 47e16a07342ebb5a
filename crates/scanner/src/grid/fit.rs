//! Fits a grid to a small part of a pixel, once the colours that the modules should have are known.
//!
//! A grid only has to be within about a third of a module for reading. That is not enough for a picture in which every
//! pixel is compared with the code.

use nalgebra::Vector3;

use super::{Grid, Rectified};
use crate::picture::Point;
use crate::plane::Plane;
use crate::pyramid::Pyramid;

/// A module is sampled this many times on a side, half of them for each of its two edges.
const DETAIL: usize = 4;
/// Edges are averaged over this many modules around. A smaller radius would follow a crease, and the noise too.
const RADIUS: usize = 3;
/// Blur makes a shift look smaller than it is, so it is measured again. In a sharp picture one round is enough.
const ROUNDS: usize = 3;

/// `expected` holds the red, green and blue of each module.
pub fn fitted(pyramid: &Pyramid, grid: &Grid, expected: &[Plane; 3]) -> Grid {
    (0..ROUNDS).fold(grid.clone(), |grid, _| {
        let rectified = Rectified::fine(pyramid, &grid, DETAIL);
        let [across, down] = [0, 1].map(|axis| errors(&rectified, expected, axis));
        let shift = |at: usize| {
            let before = grid.shifts.get(at).copied().unwrap_or_default();
            before + Point::new(across.values[at].into(), down.values[at].into())
        };
        Grid { shifts: (0..across.values.len()).map(shift).collect(), ..grid }
    })
}

/// How far the edges lie from the grid along an axis, in modules, at each corner of a module.
///
/// The two half modules beside an edge together have the mean of the two colours. Each part of a module by which the edge
/// lies further on gives them that much more of the first colour. Ink that spreads moves the edges into and out of a dark
/// module in opposite ways, so each kind is averaged by itself, and the mean of the two is taken.
fn errors(rectified: &Rectified, expected: &[Plane; 3], axis: usize) -> Plane {
    let size = rectified.size;
    let colour = |at: usize| Vector3::from_fn(|c, _| expected[c].values[at]);
    let blank = Plane::square(size + 1, std::iter::repeat_n(0.0, (size + 1).pow(2)));
    let mut kinds = [0; 2].map(|_| [blank.clone(), blank.clone()]);
    for (x, y) in (0..size * size).map(|at| (at % size, at / size)).filter(|&(x, y)| [x, y][axis] > 0) {
        let (before, after) = (colour(y * size + x - [1, size][axis]), colour(y * size + x));
        let side = DETAIL * size;
        let first = DETAIL * (y * side + x) - DETAIL / 2 * [1, side][axis];
        let samples =
            (0..DETAIL * DETAIL).map(|at| rectified.samples[first + at / DETAIL * side + at % DETAIL]);
        let seen = samples.map(|sample| Vector3::from_fn(|c, _| sample.as_array()[c])).sum::<Vector3<f32>>();
        let step = before - after;
        let [sums, weights] = &mut kinds[usize::from(step.sum() > 0.0)];
        sums.values[y * (size + 1) + x] =
            step.dot(&(seen / (DETAIL * DETAIL) as f32 - 0.5 * (before + after)));
        weights.values[y * (size + 1) + x] = step.norm_squared();
    }
    let means = kinds.map(|[sums, weights]| {
        sums.blurred(RADIUS)
            .zip(&weights.blurred(RADIUS), |sum, weight| (sum / (weight + 1.0)).clamp(-0.5, 0.5))
    });
    Plane::mixed(&means, &[0.5; 2])
}
