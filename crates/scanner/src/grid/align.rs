//! Locks the grid onto the edges between modules, which cover the whole symbol and so outlast noise.
//!
//! The strength of those edges repeats once a module, and the phase of that wave is the grid's error up to
//! whole modules. Working outwards from the finders, where the error is nil, settles the whole modules.

use std::f64::consts::TAU;

use nalgebra::{Complex, Matrix3, SMatrix, SVector};
use wide::f32x4;

use super::{Grid, Rectified, finder_centres, project};
use crate::picture::Point;
use base::order::best_first;

/// The waves are summed over cells of this many modules on a side.
const CELL: usize = 3;
/// The fit starts on the cells within this many modules of a finder, where the grid is off by under half a module.
const FIRST_RADIUS: f64 = 5.0;
/// Each round widens that radius by this factor, so that no cell is reached before its error is small. A larger factor
/// saves rounds, but can slip by a whole module.
const RADIUS_GROWTH: f64 = 1.25;
/// A finder's centre holds the grid as much as this many cells do. With less, noise moves the grid, and with more, a
/// rough finder does.
const FINDER_WEIGHT: f64 = 0.5;

struct Cell {
    centre: Point,
    /// This is the distance to the nearest finder, in modules.
    distance: f64,
    /// There is one wave across and one down.
    waves: [Complex<f64>; 2],
}

/// The best flat grid near this one, and the share of the edges that keep to it. The symbol must be
/// rectified at four samples a module.
pub fn tighten(grid: &Grid, rectified: &Rectified) -> (Grid, f64) {
    let cells = cells(rectified);
    let size = grid.size as f64;
    let strength = cells.iter().flat_map(|cell| cell.waves).map(length).sum::<f64>() + 1e-9;
    let polar: Vec<_> = cells
        .iter()
        .map(|cell| cell.waves.map(|wave| (length(wave), wave.im.atan2(wave.re) / TAU)))
        .collect();
    // The correction works in units of the symbol's side, which keeps the equations well scaled.
    let mut correction = Matrix3::identity();
    let mut radius = FIRST_RADIUS;
    while radius < 3.0 * size {
        let mut system = System::new();
        for (cell, waves) in cells.iter().zip(&polar).filter(|(cell, _)| cell.distance < radius) {
            let place = cell.centre / size;
            let shift = (project(&correction, place) - place) * size;
            for axis in 0..2 {
                let (error, weight) = misfit(waves[axis], shift[axis]);
                system.add(place, axis, error / size, weight * cells.len() as f64 / strength);
            }
        }
        for place in finder_centres(grid.size).map(|centre| centre / size) {
            (0..2).for_each(|axis| {
                system.add(place, axis, (place - project(&correction, place))[axis], FINDER_WEIGHT)
            });
        }
        correction += system.solve();
        radius *= RADIUS_GROWTH;
    }
    let agreeing = cells.iter().map(|cell| {
        let shift = project(&correction, cell.centre / size) * size - cell.centre;
        (0..2).map(|axis| unshifted(cell.waves[axis], shift[axis]).re).sum::<f64>()
    });
    let coherence = agreeing.sum::<f64>() / strength;
    grid.corrected(&(correction - Matrix3::identity()))
        .map_or_else(|| (grid.clone(), 0.0), |grid| (grid, coherence))
}

/// Bends the grid to a symbol that is not flat. Each cell starts from its neighbours nearer the finders.
pub fn bend(grid: &Grid, rectified: &Rectified) -> Grid {
    let cells = cells(rectified);
    let count = grid.size.div_ceil(CELL);
    let typical =
        cells.iter().flat_map(|cell| cell.waves).map(length).sum::<f64>() / (2 * cells.len()) as f64;
    let around = |at: usize| {
        let range = move |centre: usize| centre.saturating_sub(1)..(centre + 2).min(count);
        range(at / count).flat_map(move |y| range(at % count).map(move |x| y * count + x))
    };
    let order = best_first(0..cells.len(), |&at| -cells[at].distance);
    let mut shifts: Vec<Option<Point>> = vec![None; cells.len()];
    for &at in order.iter().chain(&order) {
        let (sum, known) = around(at)
            .filter_map(|near| shifts[near])
            .fold((Point::zeros(), 0.0), |(sum, n), shift| (sum + shift, n + 1.0));
        let mut shift = sum / f64::max(known, 1.0);
        for axis in 0..2 {
            let wave =
                around(at).map(|near| cells[near].waves[axis] * if near == at { 3.0 } else { 1.0 }).sum();
            let offset = unshifted(wave, shift[axis]);
            shift[axis] += offset.im.atan2(offset.re) / TAU * length(wave) / (length(wave) + typical + 1e-9);
        }
        shifts[at] = Some(shift);
    }

    let between = |vertex: usize| {
        let along = (vertex as f64 / CELL as f64 - 0.5).clamp(0.0, count as f64 - 1.000001);
        [(along as usize, 1.0 - along.fract()), (along as usize + 1, along.fract())]
    };
    let vertices = (0..(grid.size + 1).pow(2)).map(|at| {
        let corners = between(at / (grid.size + 1)).map(|(y, down)| {
            between(at % (grid.size + 1))
                .map(|(x, across)| shifts[y * count + x].unwrap_or_default() * (down * across))
        });
        corners.as_flattened().iter().sum::<Point>() + grid.shifts.get(at).copied().unwrap_or_default()
    });
    Grid { shifts: vertices.collect(), ..*grid }
}

fn cells(rectified: &Rectified) -> Vec<Cell> {
    let size = rectified.size;
    let count = rectified.size.div_ceil(CELL);
    let side = 4 * rectified.size;
    let middle = |cell: usize| 0.5 * (cell * CELL + ((cell + 1) * CELL).min(size)) as f64;
    let mut cells: Vec<Cell> = (0..count * count)
        .map(|at| {
            let centre = Point::new(middle(at % count), middle(at / count));
            let distance =
                finder_centres(size).iter().map(|finder| (finder - centre).norm()).fold(f64::MAX, f64::min);
            Cell { centre, distance, waves: Default::default() }
        })
        .collect();
    let mut strip = vec![f32x4::ZERO; side];
    for (axis, (along, across)) in [(1, side), (side, 1)].into_iter().enumerate() {
        for line in 0..size {
            for (at, sum) in strip.iter_mut().enumerate() {
                *sum = (4 * line..4 * line + 4).map(|row| rectified.samples[row * across + at * along]).sum();
            }
            // Each inner edge is measured at four phases, and all four go to the same cell.
            for edge in 1..size {
                let cell = if axis == 0 {
                    line / CELL * count + edge / CELL
                } else {
                    edge / CELL * count + line / CELL
                };
                let energy = |at: usize| {
                    let step = (strip[at] - strip[at - 1]) + (strip[at + 1] - strip[at - 2]);
                    f64::from((step * step).reduce_add())
                };
                // The phases are a quarter of a turn apart, and the first and the last are the same.
                let [first, before, own, after, last] = std::array::from_fn(|at| energy(4 * edge - 2 + at));
                cells[cell].waves[axis] += Complex::new(own - 0.5 * (first + last), after - before);
            }
        }
    }
    cells
}

fn length(wave: Complex<f64>) -> f64 {
    wave.norm_sqr().sqrt()
}

/// The wave as a grid moved by `shift` modules would see it.
fn unshifted(wave: Complex<f64>, shift: f64) -> Complex<f64> {
    let (sine, cosine) = (TAU * shift).sin_cos();
    wave * Complex::new(cosine, -sine)
}

/// The error left after `shift`, and a weight that fades as it nears half a module and becomes ambiguous. The wave's
/// phase is in modules.
fn misfit((length, phase): (f64, f64), shift: f64) -> (f64, f64) {
    let error = phase - shift - (phase - shift).round_ties_even();
    (error, 0.5 * length * (1.0 + (TAU * error).cos()))
}

/// Weighted least squares for a small change to a homography near the identity.
pub struct System {
    normal: SMatrix<f64, 8, 8>,
    right: SVector<f64, 8>,
}

impl System {
    pub fn new() -> Self {
        Self { normal: SMatrix::identity() * 1e-3, right: SVector::zeros() }
    }

    fn add(&mut self, place: Point, axis: usize, error: f64, weight: f64) {
        self.add_along(place, Point::ith(axis, 1.0), error, weight);
    }

    /// Asks that the move at `place`, times `direction`, be `error`.
    pub fn add_along(&mut self, place: Point, direction: Point, error: f64, weight: f64) {
        let [x, y] = place.into();
        let [a, b] = direction.into();
        let outwards = -place.dot(&direction);
        let row = SVector::<f64, 8>::from([a * x, a * y, a, b * x, b * y, b, outwards * x, outwards * y]);
        self.normal.syger(weight, &row, &row, 1.0);
        self.right += row * (weight * error);
    }

    pub fn solve(self) -> Matrix3<f64> {
        let step = self.normal.cholesky().map_or_else(SVector::zeros, |factor| factor.solve(&self.right));
        Matrix3::from_row_iterator(step.iter().copied().chain([0.0]))
    }
}
