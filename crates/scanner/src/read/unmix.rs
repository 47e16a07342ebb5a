//! Inverts the model of `mixing.rs`, for a layer whose modules are not known yet.
//!
//! A least-squares map from the colours in and around a module to the current guess gives a better guess, and so on.
//! Blocks that error correction has confirmed serve as targets. Layers that were read serve as further inputs, so that
//! the map can take their share out.

use nalgebra::{Matrix3, Vector3};

use super::levels::Sight;
use super::mixing::{self, CORNERS, SIDES, axes, colour_at, moments, whitening};
use super::regression::Regression;
use crate::layout::Layout;
use crate::plane::{Correlation, Plane};
use base::order::best_first;

/// A guess is believed in full once it is this far from zero, where dark is −1 and light is 1. Believing every sign would
/// confirm the doubtful ones, and believing less would take more rounds.
const SURE_GUESS: f32 = 0.75;

pub struct Unmixer<'a> {
    layout: &'a Layout,
    map: Regression<'a>,
    /// For each module, the bits of the layers that were read, as a number.
    groups: Vec<usize>,
}

impl<'a> Unmixer<'a> {
    /// `read` holds the modules of up to two layers. A map that `varies` over the symbol needs many modules to be fitted.
    pub fn new(layout: &'a Layout, sight: &Sight, read: &[Plane], varies: bool) -> Option<Self> {
        let group =
            |at: usize| read.iter().fold(0, |bits, layer| 2 * bits + usize::from(layer.values[at] > 0.0));
        // Fixed patterns may be painted in any colour, so only the data count.
        let map = Regression::new(layout.size, &layout.data, features(sight, read, varies))?;
        Some(Self { layout, map, groups: (0..layout.fixed.len()).map(group).collect() })
    }

    /// A better guess than `soft`. `known` holds the modules that are certain, and 0 elsewhere.
    pub fn improved(&self, soft: &Plane, known: &[i8]) -> Plane {
        let mut target = soft.zip(soft, |value, _| (value / SURE_GUESS).clamp(-1.0, 1.0));
        for (target, &bit) in target.values.iter_mut().zip(known) {
            *target = if bit == 0 { *target } else { f32::from(bit) };
        }
        // Each module has pulled the fit towards its own guess, which would confirm its errors.
        let leverage = self.map.leverage();
        let fitted = self.map.fitted(&target).zip(&target, |fitted, target| fitted - leverage * target);
        self.centred(fitted, &target)
    }

    /// A layer that lies half a module off the grid may be found a whole module off. The fixed patterns show that.
    pub fn registered(&self, soft: &Plane) -> Plane {
        let agreement = |moved: &Plane| {
            let pairs = moved.values.iter().zip(&self.layout.fixed).filter(|&(_, &fixed)| fixed != 0);
            let pairs = pairs.map(|(&value, &fixed)| (value.clamp(-1.0, 1.0).into(), fixed.into()));
            pairs.collect::<Correlation>().value().abs()
        };
        let steps = [(0, 0)].into_iter().chain(SIDES).chain(CORNERS);
        best_first(steps.map(|step| soft.shifted(step, 0.0)), agreement).swap_remove(0)
    }

    /// Puts the dark modules at −1 and the light ones at 1, within each group.
    ///
    /// Layers with like messages share most modules. A plain fit would lean on that, and end as a copy of the layer that
    /// was read. This way only the colours decide.
    fn centred(&self, mut fitted: Plane, target: &Plane) -> Plane {
        let mut sums = [[(0.0f32, 0.0f32); 2]; 4];
        for &at in &self.layout.data {
            let (sum, count) = &mut sums[self.groups[at]][usize::from(target.values[at] > 0.0)];
            (*sum, *count) = (*sum + fitted.values[at], *count + 1.0);
        }
        let levels = sums.map(|levels| levels.map(|(sum, count)| sum / count));
        for (value, &group) in fitted.values.iter_mut().zip(&self.groups) {
            let [dark, light] = levels[group];
            if light > dark {
                *value = (2.0 * *value - light - dark) / (light - dark);
            }
        }
        fitted
    }
}

/// First guesses at the layers that are not among those `read`.
///
/// Independent layers are uncorrelated, so three guesses are what remains of the colours, decorrelated with the least
/// turning. Once a layer is read the symbol is surely one, and the principal axes are worth three more tries.
pub fn first_guesses(layout: &Layout, colours: &[Plane], read: &[Plane]) -> Vec<Plane> {
    let Some(rest) = mixing::remainder(colours, mixing::terms(read), layout.parity()) else {
        return Vec::new();
    };
    let covariance =
        moments(layout.parity().iter().map(|&at| colour_at(&rest, at))) + Matrix3::identity() * 1e-6;
    let scale = Matrix3::from_diagonal(&covariance.diagonal().map(|variance| variance.sqrt().recip()));
    let whiten = scale * whitening(scale * covariance * scale);
    let mut ways: Vec<Vector3<f64>> = whiten.column_iter().map(Into::into).collect();
    if !read.is_empty() {
        ways.extend(axes(covariance).iter().map(|(axis, variance)| axis / variance.sqrt()));
    }
    ways.iter().map(|way| Plane::mixed(&rest, way.cast().as_slice())).collect()
}

/// The inputs of the map.
fn features(Sight { colours, details }: &Sight, read: &[Plane], varies: bool) -> Vec<Plane> {
    let mut features = [&colours[..], details, &mixing::terms(read)].concat();
    for (at, colour) in colours.iter().enumerate() {
        features.extend(SIDES.map(|step| colour.shifted(step, 0.0)));
        features.push(Plane::mixed(&CORNERS.map(|step| colour.shifted(step, 0.0)), &[1.0; 4]));
        features.extend(colours[..=at].iter().chain(read).map(|other| colour.times(other)));
    }
    if varies {
        let waves = smooth_basis(colours[0].width);
        // A grid that is off by part of a module shows as a slope that varies over the symbol.
        let slopes = colours.iter().flat_map(|colour| {
            [0, 2].map(|axis| colour.shifted(SIDES[axis], 0.0).minus(&colour.shifted(SIDES[axis + 1], 0.0)))
        });
        for plane in colours.iter().chain(read).cloned().chain(slopes) {
            features.extend(waves.iter().map(|wave| wave.times(&plane)));
        }
        features.extend(waves);
    }
    features
}

/// The polynomials of degree one and two over the symbol.
fn smooth_basis(size: usize) -> Vec<Plane> {
    let centred = |at: usize| (2 * at + 1) as f32 / size as f32 - 1.0;
    let u = Plane::square(size, (0..size * size).map(|at| centred(at % size)));
    let v = Plane::square(size, (0..size * size).map(|at| centred(at / size)));
    vec![u.times(&u), u.times(&v), v.times(&v), u, v]
}
