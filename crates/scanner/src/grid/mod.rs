//! The map from a symbol's modules to the picture's pixels.
//!
//! `guess.rs` proposes flat grids from three finders, one for each size that they allow. `align.rs` then locks a grid
//! onto the edges between the modules, and can bend it a little. For a symbol on a bottle or a crumpled sheet,
//! `track.rs` grows a mesh from the finders instead. `rectified.rs` samples the picture on the grid that results.

mod align;
mod fit;
mod guess;
mod rectified;
mod track;

pub use align::{System, bend, tighten};
pub use fit::fitted;
pub use guess::{Guess, guesses_from_corners, guesses_from_finders, tracked_guesses};
use nalgebra::{Matrix3, Vector3};
pub use rectified::{Footprint, Rectified};

use super::picture::{Point, is_within};

/// One corner may be up to five times as far from the camera as another. No modules could be told apart beyond
/// that.
const DEPTH_RATIOS: std::ops::Range<f64> = 0.2..5.0;
/// A grid with modules of fewer pixels than this is a degenerate one.
const SMALLEST_MODULE: f64 = 0.5;
/// Two grids start at the same corner if those are within this share of the side.
const SAME_CORNER: f64 = 0.25;
/// Two grids read the same if they are within this many modules everywhere.
const SAME_SAMPLES: f64 = 0.05;

#[derive(Clone)]
pub struct Grid {
    /// The symbol has this many modules on a side.
    pub size: usize,
    homography: Matrix3<f64>,
    /// For a symbol that is not flat: shifts in modules, at the corners of the modules, row by row.
    shifts: Vec<Point>,
}

impl Grid {
    fn flat(size: usize, homography: Matrix3<f64>) -> Self {
        Self { size, homography, shifts: Vec::new() }
    }

    /// The flat grid that takes four places, in modules, to four pixels.
    pub fn through(size: usize, places: [Point; 4], pixels: [Point; 4]) -> Option<Self> {
        let from_basis = |[a, b, c, d]: [Point; 4]| {
            let basis = Matrix3::from_columns(&[a.push(1.0), b.push(1.0), c.push(1.0)]);
            Some(basis * Matrix3::from_diagonal(&(basis.try_inverse()? * d.push(1.0))))
        };
        Some(Self::flat(size, from_basis(pixels)? * from_basis(places)?.try_inverse()?))
            .filter(Self::is_sound)
    }

    /// The flat grid with these corners, clockwise from its top left.
    pub fn outlined(size: usize, corners: [Point; 4]) -> Option<Self> {
        Self::through(size, outline(size), corners)
    }

    /// The flat grid after a small change to the homography, which is in units of the symbol's side.
    pub fn corrected(&self, change: &Matrix3<f64>) -> Option<Self> {
        let size = self.size as f64;
        let scaled =
            Matrix3::new_scaling(size) * (Matrix3::identity() + change) * Matrix3::new_scaling(1.0 / size);
        Some(Self::flat(self.size, self.homography * scaled)).filter(Self::is_sound)
    }

    /// The same grid in a picture of which this one's is a part, which begins at `corner` and was enlarged `zoom` times.
    pub fn zoomed_out(&self, corner: Point, zoom: f64) -> Self {
        let homography =
            Matrix3::new_translation(&corner) * Matrix3::new_scaling(1.0 / zoom) * self.homography;
        Self { homography, ..self.clone() }
    }

    /// Whether the whole symbol lies in front of the camera, and not absurdly foreshortened.
    fn is_sound(&self) -> bool {
        let depths = outline(self.size).map(|corner| (self.homography * corner.push(1.0)).z);
        depths.iter().all(|depth| DEPTH_RATIOS.contains(&(depth / depths[0])))
            && self.module() > SMALLEST_MODULE
    }

    /// The pixel at a place, but for the shifts.
    #[inline]
    pub fn flat_pixel(&self, place: Point) -> Point {
        project(&self.homography, place)
    }

    /// The pixel at a place, with the shift of the nearest corner of a module.
    #[inline]
    fn pixel(&self, place: Point) -> Point {
        if self.shifts.is_empty() {
            return self.flat_pixel(place);
        }
        let [x, y] = [place.x, place.y].map(|along| ((along + 0.5) as usize).min(self.size));
        self.flat_pixel(place + self.shifts[y * (self.size + 1) + x])
    }

    pub fn centre(&self) -> Point {
        self.pixel(Point::repeat(0.5 * self.size as f64))
    }

    /// Whether either has the other's centre.
    pub fn overlaps(&self, other: &Self) -> bool {
        is_within(&self.corners(), other.centre()) || is_within(&other.corners(), self.centre())
    }

    /// Whether the two mean the same modules by the same places.
    pub fn is_laid_like(&self, other: &Self) -> bool {
        let leeway = SAME_CORNER * self.size as f64 * self.module();
        self.size == other.size && (self.vertex(0, 0) - other.vertex(0, 0)).norm() < leeway
    }

    /// Whether the two lie on one symbol, whatever their sizes.
    pub fn shares_outline(&self, other: &Self) -> bool {
        let leeway = SAME_CORNER * self.size as f64 * self.module();
        self.corners().iter().zip(other.corners()).all(|(own, others)| (own - others).norm() < leeway)
    }

    /// The pixel at the top left corner of a module.
    #[inline]
    fn vertex(&self, x: usize, y: usize) -> Point {
        let shift = self.shifts.get(y * (self.size + 1) + x).copied().unwrap_or_default();
        self.flat_pixel(Point::new(x as f64, y as f64) + shift)
    }

    /// The corners run clockwise from the top left.
    pub fn corners(&self) -> [Point; 4] {
        outline(self.size).map(|corner| self.vertex(corner.x as usize, corner.y as usize))
    }

    /// Whether the two would sample the same pixels, to within a twentieth of a module.
    pub fn resembles(&self, other: &Self) -> bool {
        let marks = (0..=self.size).step_by(4);
        let leeway = SAME_SAMPLES * self.module();
        let mut vertices = marks.clone().flat_map(|y| marks.clone().map(move |x| (x, y)));
        self.size == other.size
            && vertices.all(|(x, y)| (self.vertex(x, y) - other.vertex(x, y)).norm() < leeway)
    }

    /// The mean side of a module, in pixels.
    pub fn module(&self) -> f64 {
        let [a, b, c, d] = self.corners();
        (0.5 * (c - a).perp(&(d - b)).abs()).sqrt() / self.size as f64
    }
}

fn outline(size: usize) -> [Point; 4] {
    [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(|(x, y)| Point::new(x, y) * size as f64)
}

/// Gives the top left, the top right and the bottom left one.
fn finder_centres(size: usize) -> [Point; 3] {
    let far = size as f64 - 3.5;
    [Point::new(3.5, 3.5), Point::new(far, 3.5), Point::new(3.5, far)]
}

#[inline]
fn project(homography: &Matrix3<f64>, point: Point) -> Point {
    let image: Vector3<f64> = homography * point.push(1.0);
    image.xy() / image.z
}
