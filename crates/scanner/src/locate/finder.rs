//! Fits the finder pattern to all the pixels around it, which gives its position, size, turn and skew
//! to a fraction of a pixel even in heavy noise.

use nalgebra::{Matrix2, Rotation2, SMatrix, SVector};

use super::runs::Sighting;
use super::view::View;
use crate::picture::Point;
use crate::plane::Correlation;

/// The pattern is known up to this many modules from its centre, which is the middle of its light border.
const RADIUS: f64 = 4.0;
/// A fit that scores less is no finder. A lower score fills the ranking with clutter, and a higher one loses noisy and
/// stylised finders.
const LEAST_SCORE: f64 = 0.42;
/// A rough guess must correlate this well to be worth fitting. A lower limit spends fits on clutter, and a higher one
/// loses slanted finders.
const LEAST_FIRST_SCORE: f64 = 0.3;
/// A guess that may be turned by 22° must still correlate this well. It trades time against slanted finders in the same
/// way.
const LEAST_GLIMPSE: f64 = 0.2;
/// A nearby search tries places this many modules apart, which is about as far as the fit can pull.
const SEARCH_STEP: f64 = 0.7;
/// The fit stops once a step raises the correlation by less than this. A smaller gain costs steps, and a larger one
/// leaves the centre rough.
const LEAST_GAIN: f64 = 2e-4;
/// Chance can raise a correlation by this many of its standard deviations at the best of the places that are tried.
const LUCKY_DEVIATIONS: f64 = 2.5;
/// This is the squareness of a square whose one side is foreshortened eightfold. A true square has 1.
const LEAST_SQUARENESS: f64 = 0.25;
/// A step of more than this many modules has left the pattern, since its rings are one module wide.
const MOST_SHIFT: f64 = 1.5;
/// Guesses are compared at this many pixels along a module.
const ROUGH_DENSITY: f64 = 1.5;
/// The fit uses this many pixels along a module, which resolves the pattern's soft edges.
const FINE_DENSITY: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct Finder {
    pub centre: Point,
    /// Its columns are one module's steps along the two sides, in pixels.
    pub axes: Matrix2<f64>,
    /// 1 for dark on light, −1 for light on dark.
    pub polarity: f64,
    /// The correlation of the pixels with the pattern, less what chance could give. 0 if it is only supposed.
    pub score: f64,
}

impl Finder {
    /// Takes the finder to be square in the picture.
    pub fn from_sighting(view: &View, sighting: &Sighting) -> Option<Self> {
        Self::fit_turned(view, sighting, &|angle| Matrix2::identity() * (sighting.unit * angle.cos()))
    }

    pub fn from_shape(view: &View, sighting: &Sighting, shape: Matrix2<f64>) -> Option<Self> {
        Self::fit_turned(view, sighting, &|_| shape)
    }

    fn fit_turned(view: &View, sighting: &Sighting, shape: &dyn Fn(f64) -> Matrix2<f64>) -> Option<Self> {
        let turned = |step: i32| {
            let angle = f64::from(step) * std::f64::consts::PI / 16.0;
            let axes = shape(angle) * Rotation2::new(angle).into_inner() * view.scale;
            let polarity = if sighting.dark { 1.0 } else { -1.0 };
            Self { centre: sighting.centre * view.scale, axes, polarity, score: 0.0 }
        };
        // Most sightings are chance. One of these two turns is within 22° of a finder's, where it already shows.
        let shows = |step: i32| {
            turned(step).polarity * turned(step).correlate(view, ROUGH_DENSITY).value() > LEAST_GLIMPSE
        };
        (shows(0) || shows(-4)).then(|| Self::fit_best(view, (-4..4).map(turned)))?
    }

    /// Fits the finder that lies within two modules of this guess.
    pub fn search_nearby(&self, view: &View) -> Option<Self> {
        let steps = (0..49).map(|at| Point::new(f64::from(at % 7 - 3), f64::from(at / 7 - 3)) * SEARCH_STEP);
        Self::fit_best(view, steps.map(|step| Self { centre: self.centre + self.axes * step, ..*self }))
    }

    /// The side of a module in pixels.
    pub fn module(&self) -> f64 {
        self.axes.determinant().abs().sqrt()
    }

    /// The way to a point, in modules along this finder's sides.
    pub fn towards(&self, point: Point) -> Point {
        self.axes.try_inverse().map_or_else(Point::zeros, |inverse| inverse * (point - self.centre))
    }

    pub fn coincides(&self, other: &Self) -> bool {
        (self.centre - other.centre).norm() < 2.0 * self.module().min(other.module())
            && self.polarity == other.polarity
    }

    fn fit_best(view: &View, guesses: impl Iterator<Item = Self>) -> Option<Self> {
        let scored = guesses.map(|guess| Self {
            score: guess.polarity * guess.correlate(view, ROUGH_DENSITY).value(),
            ..guess
        });
        let guess = scored
            .max_by(|a, b| a.score.total_cmp(&b.score))
            .filter(|best| best.score > LEAST_FIRST_SCORE)?;
        let mut fit = guess;
        let mut correlation = guess.correlate(view, FINE_DENSITY);
        for _ in 0..10 {
            let Some(next) = fit.improved(view, correlation.line()) else { break };
            let next_correlation = next.correlate(view, FINE_DENSITY);
            let gain = fit.polarity * (next_correlation.value() - correlation.value());
            if gain > 0.0 {
                fit = next;
                correlation = next_correlation;
            }
            if gain < LEAST_GAIN {
                break;
            }
        }
        // Among many places, a few pixels of noise will match the pattern by chance.
        let luck = LUCKY_DEVIATIONS * view.grain / (2.0 * RADIUS * fit.module());
        let score = fit.polarity * correlation.value() - luck;
        let squareness = 2.0 * fit.axes.determinant() / fit.axes.norm_squared();
        (score > LEAST_SCORE && squareness > LEAST_SQUARENESS).then_some(Self { score, ..fit })
    }

    fn correlate(&self, view: &View, density: f64) -> Correlation {
        let mut correlation = Correlation::default();
        self.for_each_pixel(view, density, |at, value| {
            let distance = if at.x.abs() > at.y.abs() { at.x.abs() } else { at.y.abs() };
            correlation.add(profile(distance).0, value);
        });
        correlation
    }

    /// Takes one Gauss–Newton step on the map from pixels to modules, for pixels of about `gain · pattern + bias`.
    fn improved(&self, view: &View, (gain, bias): (f64, f64)) -> Option<Self> {
        // A pixel says nothing about the direction along its ring, so the two axes separate.
        let mut systems = [(SMatrix::<f64, 3, 3>::identity(), SVector::<f64, 3>::zeros()); 2];
        self.for_each_pixel(view, FINE_DENSITY, |at, value| {
            let axis = at.iamax();
            let (expected, slope) = profile(at[axis].abs());
            let gradient = at.push(1.0) * (slope * at[axis].signum());
            systems[axis].0 += gradient * gradient.transpose();
            systems[axis].1 += gradient * ((value - bias) / gain - expected);
        });
        let [u, v] = systems.map(|(normal, right)| normal.try_inverse().map(|inverse| inverse * right));
        let (u, v) = (u?, v?);
        let axes = self.axes * Matrix2::new(1.0 + u.x, u.y, v.x, 1.0 + v.y).try_inverse()?;
        let modest = u.z.hypot(v.z) < MOST_SHIFT;
        modest.then(|| Self { centre: self.centre - axes * Point::new(u.z, v.z), axes, ..*self })
    }

    /// Visits about `density` pixels a module, with their place in modules from the centre.
    #[inline]
    fn for_each_pixel(&self, view: &View, density: f64, mut visit: impl FnMut(Point, f64)) {
        let centre = self.centre / view.scale;
        let axes = self.axes / view.scale;
        let Some(inverse) = axes.try_inverse() else { return };
        let spacing = (self.module() / view.scale / density).round().max(1.0) as usize;
        let span = |axis: usize, length: usize| {
            let extent = RADIUS * axes.row(axis).abs().sum();
            (centre[axis] - extent) as usize..((centre[axis] + extent + 1.0) as usize).min(length)
        };
        let columns = span(0, view.width);
        let step = inverse.column(0) * spacing as f64;
        for y in span(1, view.height).step_by(spacing) {
            let row = &view.grey[y * view.width..][..view.width];
            let mut at = inverse * (Point::new(columns.start as f64 + 0.5, y as f64 + 0.5) - centre);
            for x in columns.clone().step_by(spacing) {
                if at.x.abs() < RADIUS + 0.1 && at.y.abs() < RADIUS + 0.1 {
                    visit(at, f64::from(row[x]));
                }
                at += step;
            }
        }
    }
}

/// The pattern and its slope at a distance from the centre. Soft edges let the fit start far off.
#[inline]
fn profile(distance: f64) -> (f64, f64) {
    let along = distance.clamp(1.0, RADIUS - 1e-9) - 1.0;
    let ring = f64::from(u8::from(along >= 1.0) + u8::from(along >= 2.0));
    let t = 2.0 * (along - ring) - 1.0;
    let rising = 2.0 * (ring - 1.0).abs() - 1.0;
    (rising * t * (1.5 - 0.5 * t * t), rising * 3.0 * (1.0 - t * t))
}
