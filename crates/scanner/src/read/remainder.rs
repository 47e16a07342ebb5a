//! Tests whether what remains of a symbol, once the layers that were read are taken out, is made of further layers.
//!
//! A further layer changes from module to module at random, on light and dark modules alike, and all over the data. It is
//! absent from the finders, which therefore show how much is only noise. A logo or a glare is in one place, a gradient
//! or a photograph changes slowly, and colour fringes belong to the layer that was read, so none of them passes.
//!
//! The limits lie between two groups of samples: 1,370 codes in one ink, most of them real photographs, and 270 simulated
//! colour codes with one layer read.

use nalgebra::{Matrix3, Vector3};

use super::Layer;
use super::mixing::{self, axes, colour_at, moments, whitening};
use crate::grid::{Footprint, Rectified};
use crate::layout::Layout;
use crate::plane::Plane;
use base::order::best_first;

/// Further layers are reported if the remainder has this many times the variance of the noise. A lower limit would report
/// fainter ones, and also some blurred codes in one ink.
const CLEAR: f64 = 4.0;
/// From here on they are sought, which costs a few milliseconds for one code in fifty.
const HINTED: f64 = 1.8;
/// A sum of layers has a kurtosis of 1 to 3, and up to 5 where it shares modules with the one that was read. A logo's or a
/// glare's was over 6.
const MOST_KURTOSIS: f64 = 5.5;
/// Neighbours are independent in a layer, so this share of its variance lies between them even under blur. A gradient has
/// next to none there.
const LEAST_ROUGHNESS: f64 = 0.42;
/// Clipping can weaken a layer on the light or the dark modules to this share of its variance on the others. Where only
/// the dark modules are drawn in many colours, the light ones have far less.
const LEAST_BALANCE: f64 = 0.05;
/// The model misses about this share of a layer's contrast along its own colour, where blur and gamma meet, and the second
/// share in any colour.
const MODEL_ERRORS: [f64; 2] = [0.05, 0.01];
/// Rounding to eight bits leaves at most this variance.
const ROUNDING: f64 = 0.25;
/// A remainder is coloured if it has this share of the read layer's contrast, in another colour. The smudges of real codes in
/// one ink had about 0.01, and layers that share most of their modules over 0.16.
const COLOURED: f64 = 0.1;
/// A remainder is strong from this share on. No error of the model is that large, so it only has to stand out from the
/// noise, and a hint is enough.
const STRONG: f64 = 0.35;
/// A finder has this many modules on a side.
const FINDER: usize = 7;

#[derive(Clone, Copy, PartialEq)]
pub enum Remainder {
    /// It is no more than the noise.
    Nothing,
    /// It has no likeness to a layer.
    Other,
    /// It is worth a search, but no alarm.
    Doubtful,
    Layers,
    /// The layers are both clear and strong. A grid that shows less of them merely fits worse.
    PlainLayers,
}

impl Remainder {
    pub fn holds_layers(self) -> bool {
        matches!(self, Self::Layers | Self::PlainLayers)
    }
}

/// `read` holds the modules of the layers that were read, beginning with those of `first`.
pub fn test(first: &Layer, rectified: &Rectified, read: &[Plane]) -> Option<Remainder> {
    let layout = first.layout;
    let colours = rectified.planes(Footprint::Middle);
    let parity = layout.parity();
    let rest = mixing::remainder(&colours, mixing::terms(read), parity)?;
    let ink = mixing::colours_of(&colours, read.to_vec(), parity).first()?.cast::<f64>();
    let steps = steps(layout, &rest, read);
    let spread = moments(steps.iter().flatten().copied());

    let [along_ink, anywhere] = MODEL_ERRORS.map(|error| error * error);
    let least_noise =
        along_ink * ink * ink.transpose() + Matrix3::identity() * (ROUNDING + anywhere * ink.norm_squared());
    let off_ink = spread.trace() - ink.dot(&(spread * ink)) / (ink.norm_squared() + 1e-9);
    let [is_coloured, is_strong] =
        [COLOURED, STRONG].map(|share| off_ink > share.powi(2) * ink.norm_squared());
    let finders = finder_remainders(layout, &colours, &read[0])?;
    let noise = if is_strong { unsymmetric_noise(&finders) } else { noise(&finders) };
    let whiten = whitening(noise + least_noise);
    let clearest = whiten * axes(whiten * spread * whiten).first()?.0;

    // The mean size is used and not the mean square, so that a few wrong modules count little.
    let variance = |steps: &[Vector3<f64>]| {
        let size =
            steps.iter().map(|step| step.dot(&clearest).abs()).sum::<f64>() / steps.len().max(1) as f64;
        size * size * std::f64::consts::FRAC_PI_2
    };
    let [on_dark, on_light] = steps.each_ref().map(|steps| variance(steps));
    let strength = on_dark.min(on_light);
    let mean_power = |modules: &[usize], power: i32| {
        modules.iter().map(|&at| colour_at(&rest, at).dot(&clearest).powi(power)).sum::<f64>()
            / modules.len() as f64
    };
    let is_even = |modules: &[usize]| mean_power(modules, 4) < MOST_KURTOSIS * mean_power(modules, 2).powi(2);
    // Short messages in a large code differ in one block only, since the other blocks hold the same padding.
    let fills_a_block = || {
        is_coloured
            && best_first(first.parity_by_block(), |block| mean_power(block, 2))
                .first()
                .is_some_and(|block| is_even(block))
    };
    let is_balanced = strength > LEAST_BALANCE * on_dark.max(on_light);
    let is_like_layers = is_balanced
        && (is_even(parity) || fills_a_block())
        && clearest.dot(&(spread * clearest)) > LEAST_ROUGHNESS * mean_power(parity, 2);
    Some(match strength {
        CLEAR.. if is_like_layers && is_strong => Remainder::PlainLayers,
        CLEAR.. if is_like_layers => Remainder::Layers,
        HINTED.. if is_like_layers && is_strong => Remainder::Layers,
        HINTED.. if is_like_layers => Remainder::Doubtful,
        CLEAR.. if is_balanced && is_coloured => Remainder::Doubtful,
        _ if on_dark.max(on_light) < CLEAR => Remainder::Nothing,
        _ => Remainder::Other,
    })
}

/// The differences between neighbours in which the read layers agree, scaled to the variance of one module. Those where
/// the first layer is dark come first, and then those where it is light.
fn steps(layout: &Layout, rest: &[Plane], read: &[Plane]) -> [Vec<Vector3<f64>>; 2] {
    let size = layout.size;
    let mut counts = vec![false; size * (size + 1)];
    layout.parity().iter().for_each(|&at| counts[at] = true);
    let mut steps = [Vec::new(), Vec::new()];
    for (at, next) in layout.parity().iter().flat_map(|&at| [(at, at + 1), (at, at + size)]) {
        if counts[next] && read.iter().all(|layer| layer.values[at] == layer.values[next]) {
            let step = (colour_at(rest, at) - colour_at(rest, next)) * std::f64::consts::FRAC_1_SQRT_2;
            steps[usize::from(read[0].values[at] > 0.0)].push(step);
        }
    }
    steps
}

/// What the model leaves in each finder, which is mirrored so that the symbol's corner is at its top left. Each may have a
/// light and a colour of its own.
fn finder_remainders(layout: &Layout, colours: &[Plane], layer: &Plane) -> Option<Vec<Vec<Plane>>> {
    let (size, last) = (layout.size, layout.size - 1);
    let all: Vec<usize> = (0..FINDER * FINDER).collect();
    let remainder = |(left, top): (usize, usize)| {
        let modules: Vec<usize> =
            all.iter().map(|at| top.abs_diff(at / FINDER) * size + left.abs_diff(at % FINDER)).collect();
        let cut = |plane: &Plane| Plane::square(FINDER, plane.at(&modules).into_iter());
        let pattern = cut(layer);
        let mut terms = mixing::SIDES.map(|step| pattern.shifted(step, 1.0)).to_vec();
        terms.extend([
            Plane::mixed(&mixing::CORNERS.map(|step| pattern.shifted(step, 1.0)), &[1.0; 4]),
            pattern,
        ]);
        mixing::remainder(&colours.iter().map(cut).collect::<Vec<_>>(), terms, &all)
    };
    [(0, 0), (last, 0), (0, last)].into_iter().map(remainder).collect()
}

/// The noise together with the model's errors.
fn noise(finders: &[Vec<Plane>]) -> Matrix3<f64> {
    let colours = finders.iter().flat_map(|finder| (0..FINDER * FINDER).map(|at| colour_at(finder, at)));
    // The fit has taken up seven of each finder's 49 degrees of freedom.
    moments(colours) * (49.0 / 42.0)
}

/// The noise alone. A layer of another size has its finders in the same corners, but they are larger or smaller, and so
/// remain. Like ours they are symmetric about the diagonal, and noise is not.
fn unsymmetric_noise(finders: &[Vec<Plane>]) -> Matrix3<f64> {
    let pairs = (0..FINDER - 1).flat_map(|y| (0..y).map(move |x| (y * FINDER + x, x * FINDER + y)));
    let differences = pairs.flat_map(|(below, above)| {
        finders.iter().map(move |finder| colour_at(finder, below) - colour_at(finder, above))
    });
    // These are too few for more than one number. A difference has twice the variance, in each of three channels.
    Matrix3::identity() * moments(differences).trace() / 6.0
}
