//! The symbol resampled onto its own grid. Each sample is a mean over its area, so no pixel is wasted.

use wide::{f32x4, i32x4};

use super::Grid;
use crate::plane::Plane;
use crate::pyramid::{Pyramid, Tier};

/// A turned grid needs √2 probes along a pixel to miss none.
const PROBES_PER_PIXEL: f64 = 1.4;

pub struct Rectified {
    /// The symbol has this many modules on a side.
    pub size: usize,
    /// A module has this many samples on a side.
    pub detail: usize,
    /// Each has red, green, blue and a zero.
    pub samples: Vec<f32x4>,
}

/// How the samples of a module are weighed into one colour.
#[derive(Clone, Copy)]
pub enum Footprint {
    /// This is best against noise.
    Whole,
    /// This is best against blur, and for modules drawn as dots.
    Middle,
    /// The slope along an axis, 0 being across. It is no colour, but shows a layer that lies off the grid.
    Slope(usize),
}

impl Rectified {
    pub fn new(pyramid: &Pyramid, grid: &Grid, detail: usize) -> Self {
        Self::averaged(pyramid.resolving(grid.module(), 6.0), grid, detail)
    }

    /// Takes two pixels or more for each side of a sample where the picture has them, so that edges stay sharp.
    pub fn fine(pyramid: &Pyramid, grid: &Grid, detail: usize) -> Self {
        Self::averaged(pyramid.resolving(grid.module(), 2.0 * detail as f64), grid, detail)
    }

    fn averaged(tier: &Tier, grid: &Grid, detail: usize) -> Self {
        let probes =
            (PROBES_PER_PIXEL * grid.module() / tier.scale / detail as f64).ceil().clamp(1.0, 5.0) as usize;
        Self::probed(tier, grid, detail, probes)
    }

    /// Takes four samples a module, each from one pixel.
    pub fn coarse(pyramid: &Pyramid, grid: &Grid) -> Self {
        Self::probed(pyramid.resolving(grid.module(), 3.0), grid, 4, 1)
    }

    /// Takes one sample at the very centre of each module. In a halftone code, the rest of a module is a picture.
    pub fn centres(pyramid: &Pyramid, grid: &Grid) -> Self {
        let tier = pyramid.resolving(grid.module(), 6.0);
        let size = grid.size;
        let centre = |at: usize| {
            let (x, y) = (at % size, at / size);
            let pixel = (grid.vertex(x, y) + grid.vertex(x + 1, y + 1)) / (2.0 * tier.scale);
            let [r, g, b] = tier.between(pixel.x as f32, pixel.y as f32);
            f32x4::from([r, g, b, 0.0])
        };
        Self { size, detail: 1, samples: (0..size * size).map(centre).collect() }
    }

    fn probed(tier: &Tier, grid: &Grid, detail: usize, probes: usize) -> Self {
        let size = grid.size;
        let step = 1.0 / (detail * probes) as f32;
        let share = 1.0 / (probes * probes) as f32;
        let side = size * detail;
        let vertices: Vec<_> = (0..(size + 1).pow(2))
            .map(|at| (grid.vertex(at % (size + 1), at / (size + 1)) / tier.scale).cast::<f32>())
            .collect();
        let mut samples = vec![f32x4::ZERO; side * side];
        for (x, y) in (0..size * size).map(|at| (at % size, at / size)) {
            let [a, b, c, d] = [0, 1, size + 1, size + 2].map(|step| vertices[y * (size + 1) + x + step]);
            let (across, down) = ((b - a + d - c) * (0.5 * step), (c - a + d - b) * (0.5 * step));
            let first = (a + b + c + d) * 0.25 - (across + down) * (0.5 / step - 0.5);
            for j in 0..detail {
                let row = &mut samples[(y * detail + j) * side + x * detail..][..detail];
                // Four samples side by side are taken at once, one in each lane.
                for (i, four) in (0..).step_by(4).zip(row.chunks_mut(4)) {
                    let columns = (f32x4::from([0.0, 1.0, 2.0, 3.0]) + i as f32) * probes as i32 as f32;
                    let mut sums = [i32x4::ZERO; 3];
                    for v in j * probes..(j + 1) * probes {
                        let start = first + down * v as i32 as f32;
                        let (mut xs, mut ys) = (columns * across.x + start.x, columns * across.y + start.y);
                        for _ in 0..probes {
                            sums.iter_mut().zip(tier.at_four(xs, ys)).for_each(|(sum, value)| *sum += value);
                            (xs, ys) = (xs + across.x, ys + across.y);
                        }
                    }
                    let [r, g, b] = sums.map(|sum| sum.round_float() * share);
                    let colours = f32x4::transpose([r, g, b, f32x4::ZERO]);
                    four.iter_mut().zip(colours).for_each(|(sample, colour)| *sample = colour);
                }
            }
        }
        Self { size, detail, samples }
    }

    /// Gives red, green and blue, each with one value for each module.
    pub fn planes(&self, footprint: Footprint) -> [Plane; 3] {
        let Self { size, detail, .. } = *self;
        let rim = detail / 4;
        let weights = |axis: usize| -> Vec<f32> {
            let weight = |at: usize| match footprint {
                Footprint::Middle => f32::from((rim..detail - rim).contains(&at)) / (detail - 2 * rim) as f32,
                Footprint::Slope(along) if along == axis => {
                    2.0 * ((2 * at + 1) as f32 - detail as f32) / (detail * detail) as f32
                }
                _ => 1.0 / detail as f32,
            };
            (0..detail).map(weight).collect()
        };
        let [across, down] = [0, 1].map(weights);
        let mut colours = vec![f32x4::ZERO; size * size];
        for (y, row) in self.samples.chunks_exact(size * detail).enumerate() {
            let row_weight = down[y % detail];
            for (colour, samples) in colours[y / detail * size..].iter_mut().zip(row.chunks_exact(detail)) {
                for (&sample, weight) in samples.iter().zip(&across) {
                    *colour += sample * (weight * row_weight);
                }
            }
        }
        [0, 1, 2].map(|c| Plane::square(size, colours.iter().map(|colour| colour.as_array()[c])))
    }
}
