//! Follows the modules over a symbol that is far from flat.
//!
//! A mesh grows outwards from the finders, the clearest part first. Each new node is predicted from those around it,
//! and then moved onto the edges between the modules there. The alignment patterns mend slips of a whole module.

use std::f64::consts::TAU;

use nalgebra::{Matrix2, Matrix3, Matrix3x2};

use super::{Grid, finder_centres, project};
use crate::layout::Layout;
use crate::locate::Triple;
use crate::picture::{Colour, Point};
use crate::plane::Correlation;
use crate::pyramid::{Pyramid, Tier};

/// The nodes of the mesh are about this many modules apart.
const SPACING: f64 = 3.0;
/// A new node is predicted from the pins within about this many modules. A smaller radius follows sharper folds, and a
/// larger one bridges noise and blank areas.
const PREDICTION_RADIUS: f64 = 5.0;
/// The finished mesh is smoothed over about this many modules. It trades folds against noise in the same way.
const SMOOTHING_RADIUS: f64 = 2.2;
/// The shift may change by this much from one module to the next. More would nearly fold the grid.
const MOST_SLOPE: f64 = 0.6;
/// A finder's corner is 2.5 modules out along both axes. If the grid sees less than this, the finder's turn is
/// chance.
const LEAST_CORNER: f64 = 1.3;
/// This is about the energy of the edges that the grain of a blank area gives.
const BLANK_ENERGY: f64 = 8000.0;
/// At this clarity, half of a measured error is believed. With less, the mesh wanders over blank areas and drawings,
/// and with more, it lags behind the bends of a faint code.
const HALF_TRUST_CLARITY: f64 = 0.004;
/// A pin's weight falls by this share for each module of error, since half a module could be off either way. With more,
/// the mesh lags behind a real bend.
const ERROR_DISTRUST: f64 = 1.6;
/// An alignment pattern must correlate this well to move the pins by a whole module. A lower limit lets data that look
/// like the pattern move them, and a higher one leaves slips unmended.
const CLEAR_ALIGNMENT: f64 = 0.8;

/// A place whose shift against the flat grid is known.
#[derive(Clone, Copy)]
struct Pin {
    place: Point,
    shift: Point,
    weight: f64,
}

struct Mesh<'a> {
    flat: &'a Grid,
    tier: &'a Tier<'a>,
    /// The mesh has `count` nodes on a side, which are `step` modules apart.
    count: usize,
    step: f64,
    nodes: Vec<Option<Pin>>,
    /// These pins lie on the finders.
    seeds: Vec<Pin>,
}

pub fn track(pyramid: &Pyramid, flat: &Grid, layout: &Layout, triple: &Triple) -> Grid {
    let count = (flat.size as f64 / SPACING).round() as usize + 1;
    let mut mesh = Mesh {
        flat,
        tier: pyramid.resolving(flat.module(), 4.0),
        count,
        step: flat.size as f64 / (count - 1) as f64,
        nodes: vec![None; count * count],
        seeds: seeds(flat, triple),
    };
    mesh.grow(layout, triple.finders[0].polarity);
    // The first nodes were measured along a rough prediction.
    for node in 0..count * count {
        let pin = mesh.measure(mesh.place(node));
        mesh.nodes[node] = Some(pin);
    }
    let fits: Vec<_> =
        (0..count * count).map(|node| mesh.predict(mesh.place(node), SMOOTHING_RADIUS)).collect();
    let shift = |at: usize| {
        let place = Point::new((at % (flat.size + 1)) as f64, (at / (flat.size + 1)) as f64);
        let between = |along: f64| {
            let along = (along / mesh.step).min(count as f64 - 1.000001);
            [(along as usize, 1.0 - along.fract()), (along as usize + 1, along.fract())]
        };
        let corners = between(place.y)
            .map(|(y, down)| between(place.x).map(|(x, across)| fits[y * count + x].0 * (down * across)));
        corners.as_flattened().iter().sum()
    };
    Grid { shifts: (0..(flat.size + 1).pow(2)).map(shift).collect(), ..*flat }
}

/// The centre of each finder that was seen, and four points that show its slant.
fn seeds(flat: &Grid, triple: &Triple) -> Vec<Pin> {
    let inverse = flat.homography.try_inverse().unwrap_or_default();
    let mut seeds = Vec::new();
    for (finder, centre) in
        triple.finders.iter().zip(finder_centres(flat.size)).filter(|(finder, _)| finder.score > 0.0)
    {
        let seen = |x: f64, y: f64| project(&inverse, finder.centre + finder.axes * Point::new(x, y));
        let middle = seen(0.0, 0.0);
        seeds.push(Pin { place: centre, shift: middle - centre, weight: 1.0 });
        for corner in [(-2.5, -2.5), (2.5, -2.5), (2.5, 2.5), (-2.5, 2.5)].map(|(x, y)| seen(x, y)) {
            let place = centre + (corner - middle).map(|along| 2.5f64.copysign(along));
            // A round finder has no corners to go by.
            seeds.extend(((corner - middle).abs().min() > LEAST_CORNER).then_some(Pin {
                place,
                shift: corner - place,
                weight: 0.5,
            }));
        }
    }
    seeds
}

impl Mesh<'_> {
    fn place(&self, node: usize) -> Point {
        Point::new((node % self.count) as f64, (node / self.count) as f64) * self.step
    }

    fn around(&self, place: Point, radius: usize) -> impl Iterator<Item = usize> + use<> {
        let count = self.count;
        let [x, y] = [place.x, place.y].map(|along| (along / self.step).round() as usize);
        let range = move |centre: usize| centre.saturating_sub(radius)..(centre + radius + 1).min(count);
        range(y).flat_map(move |y| range(x).map(move |x| y * count + x))
    }

    fn grow(&mut self, layout: &Layout, polarity: f64) {
        let mut frontier = Vec::new();
        let mut support = vec![0.0f64; self.nodes.len()];
        for node in self.seeds.iter().flat_map(|seed| self.around(seed.place, 0)) {
            frontier.extend((support[node] == 0.0).then_some(node));
            support[node] = 100.0;
        }
        let mut patterns = layout.alignment_centres();
        let radius = 1.01 * self.step;
        while let Some((at, _)) =
            frontier.iter().map(|&node| support[node]).enumerate().max_by(|a, b| a.1.total_cmp(&b.1))
        {
            let node = frontier.swap_remove(at);
            let pin = self.measure(self.place(node));
            self.nodes[node] = Some(pin);
            for centre in patterns.extract_if(.., |centre| (*centre - pin.place).amax() < radius) {
                self.mend_slip(centre, polarity);
            }
            for near in self.around(pin.place, 1) {
                frontier.extend((support[near] == 0.0).then_some(near));
                support[near] += pin.weight;
            }
        }
    }

    /// The shift at a place and its gradient, by least squares over the pins within about `radius` modules.
    fn predict(&self, place: Point, radius: f64) -> (Point, Matrix2<f64>) {
        let mut normal = Matrix3::from_diagonal(&[2e-3, 2e-3, 1e-9].into());
        let mut right = Matrix3x2::zeros();
        let seeds = self.seeds.iter().copied().filter(|seed| (seed.place - place).amax() < 8.0);
        for pin in self.around(place, 3).filter_map(|node| self.nodes[node]).chain(seeds) {
            let way = pin.place - place;
            let weighted =
                way.push(1.0) * (pin.weight / (1.0 + way.norm_squared() / (radius * radius)).powi(3));
            normal += weighted * way.push(1.0).transpose();
            right += weighted * pin.shift.transpose();
        }
        let fit = (normal.try_inverse().unwrap_or_default() * right).transpose();
        (fit.column(2).into(), fit.fixed_columns::<2>(0).map(|slope| slope.clamp(-MOST_SLOPE, MOST_SLOPE)))
    }

    /// The predicted shift, and the colours at offsets from a place.
    fn look_at(&self, place: Point) -> (Point, Matrix2<f64>, impl Fn(f32, f32) -> Colour) {
        let (shift, gradient) = self.predict(place, PREDICTION_RADIUS);
        let stretch = Matrix2::identity() + gradient;
        let pixel = |step: Point| {
            (self.flat.flat_pixel(place + shift + stretch * step) / self.tier.scale).cast::<f32>()
        };
        let [across, down] = [Point::x(), Point::y()].map(|step| (pixel(step) - pixel(-step)) * 0.5);
        let centre = pixel(Point::zeros());
        (shift, stretch, move |x, y| {
            let at = centre + across * x + down * y;
            self.tier.between(at.x, at.y)
        })
    }

    /// The strength of the edges repeats once a module, and the phase of that wave is the prediction's error.
    fn measure(&self, place: Point) -> Pin {
        let (shift, stretch, colour) = self.look_at(place);
        let size = self.flat.size as f64;
        let nearest = place.map(|along| along.round().clamp(2.0, size - 2.0));
        let mut error = Point::zeros();
        let mut weight = 0.01;
        for axis in 0..2 {
            let start = (nearest - place)[axis] as f32;
            let side = (nearest - place)[1 - axis] as f32;
            let mut energies = [0.0f32; 4];
            for line in [-1.5, -0.5, 0.5, 1.5] {
                let profile: [Colour; 20] = std::array::from_fn(|at| {
                    let along = start + (at as f32 - 9.5) / 4.0;
                    if axis == 0 { colour(along, side + line) } else { colour(side + line, along) }
                });
                for (at, four) in profile.windows(4).enumerate() {
                    let step = |c: usize| four[2][c] + four[3][c] - four[0][c] - four[1][c];
                    energies[at % 4] +=
                        (0..3).map(|c| step(c).powi(2)).sum::<f32>() * if at % 16 == 0 { 0.5 } else { 1.0 };
                }
            }
            let [on, after, between, before] = energies.map(f64::from);
            let clarity = ((on - between).powi(2) + (after - before).powi(2))
                / (on + after + between + before + BLANK_ENERGY).powi(2);
            error[axis] =
                (after - before).atan2(on - between) / TAU * clarity / (clarity + HALF_TRUST_CLARITY);
            weight += (3.0 * clarity).min(0.5) * (1.0 - ERROR_DISTRUST * error[axis].abs());
        }
        Pin { place, shift: shift + stretch * error, weight }
    }

    /// Moves the pins around an alignment pattern that shows clearly a module off.
    fn mend_slip(&mut self, centre: Point, polarity: f64) {
        let (_, stretch, colour) = self.look_at(centre);
        let shades: [f32; 49] =
            std::array::from_fn(|at| colour((at % 7) as f32 - 3.0, (at / 7) as f32 - 3.0).iter().sum());
        drop(colour);
        let score = |slip: usize| {
            let expected = |at: usize| {
                if (at % 5).abs_diff(2).max((at / 5).abs_diff(2)) == 1 { polarity } else { -polarity }
            };
            let pairs = (0..25)
                .map(|at| (expected(at), f64::from(shades[(at / 5 + slip / 3) * 7 + at % 5 + slip % 3])));
            pairs.collect::<Correlation>().value()
        };
        if let Some(slip) = (0..9).find(|&slip| slip != 4 && score(slip) > CLEAR_ALIGNMENT) {
            let by = stretch * Point::new((slip % 3) as f64 - 1.0, (slip / 3) as f64 - 1.0);
            for node in self.around(centre, 3) {
                self.nodes[node].iter_mut().for_each(|pin| pin.shift += by);
            }
        }
    }
}
