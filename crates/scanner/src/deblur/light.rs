//! From a picture's values to the scale of the modules. Blur acts on light, so the camera's gamma is undone first.

use nalgebra::{DMatrix, DVector};

use super::operator::{Samples, Sheet};
use crate::grid::Grid;
use crate::picture::Point;
use crate::plane::Plane;
use crate::pyramid::Tier;

/// The local light is measured by two box means of this radius, in modules. A smaller radius follows sharper shadows,
/// but takes runs of dark modules for shadows.
const LOCAL_RADIUS: usize = 2;
/// Where the model varies less than this, the local contrast is mostly taken to be the symbol's. A lower value follows
/// glare more closely, but amplifies noise in even areas.
const PRIOR_VARIANCE: f32 = 0.05;
/// A local contrast is kept between these shares of the symbol's, so that a logo is not blown up into modules. A
/// narrower range leaves deep shadows unmended.
const LOCAL_CONTRASTS: [f32; 2] = [0.4, 2.0];

/// Each channel on the grid, from 0 to 1. A sample is the mean of `probes` × `probes` points.
pub fn sample(tier: &Tier, grid: &Grid, sheet: Sheet, probes: usize) -> [Samples; 3] {
    let mut channels = [0; 3].map(|_| sheet.samples());
    let offset = |probe: usize| 0.5 * ((probe as f64 + 0.5) / probes as f64 - 0.5);
    let share = 1.0 / (255 * probes * probes) as f32;
    sheet.for_each_sample(|quarter, at, place| {
        for probe in 0..probes * probes {
            let pixel = grid.flat_pixel(place + Point::new(offset(probe % probes), offset(probe / probes)))
                / tier.scale;
            for (channel, value) in channels.iter_mut().zip(tier.between(pixel.x as f32, pixel.y as f32)) {
                channel[quarter][at] += share * value;
            }
        }
    });
    channels
}

/// The mean light of some channels. The power is taken between the entries of a table.
pub fn linear(channels: &[Samples], gamma: f32) -> Samples {
    let table: [f32; 66] = std::array::from_fn(|at| (at as f32 / 64.0).powf(gamma) / channels.len() as f32);
    let light = |value: f32| {
        let at = ((64.0 * value) as usize).min(64);
        table[at] + (64.0 * value - at as f32) * (table[at + 1] - table[at])
    };
    [0, 1, 2, 3].map(|quarter| {
        let mut sums = vec![0.0; channels[0][quarter].len()];
        for channel in channels {
            sums.iter_mut().zip(&channel[quarter]).for_each(|(sum, &value)| *sum += light(value));
        }
        sums
    })
}

/// Fits `seen` as a level plus a contrast times `model`, both sloping across the symbol, plus shares of `others`,
/// which are layers that bleed into this one. Gives `seen` on the model's scale.
pub fn normalised(
    sheet: Sheet,
    seen: &Samples,
    model: &Samples,
    others: &[&Samples],
    weights: &Samples,
) -> Samples {
    const TERMS: usize = 8;
    let per_module = 1.0 / sheet.size as f32;
    let features = |quarter: usize, at: usize, place: Point| -> [f32; TERMS] {
        let [u, v] = [place.x, place.y].map(|along| along as f32 * per_module - 0.5);
        let m = model[quarter][at];
        let other = |which: usize| others.get(which).map_or(0.0, |other| other[quarter][at]);
        [1.0, u, v, m, m * u, m * v, other(0), other(1)]
    };
    let mut normal = [[0.0f32; TERMS]; TERMS];
    let mut right = [0.0f32; TERMS];
    sheet.for_each_sample(|quarter, at, place| {
        // Half the samples settle so few numbers.
        if quarter == 0 || quarter == 3 {
            let row = features(quarter, at, place);
            let weighted = row.map(|feature| feature * weights[quarter][at]);
            for (sums, feature) in normal.iter_mut().zip(row).chain([(&mut right, seen[quarter][at])]) {
                sums.iter_mut().zip(weighted).for_each(|(sum, weighted)| *sum += feature * weighted);
            }
        }
    });
    let normal =
        DMatrix::from_fn(TERMS, TERMS, |i, j| f64::from(normal[i][j]) + if i == j { 1e-2 } else { 0.0 });
    let right = DVector::from_fn(TERMS, |i, _| f64::from(right[i]));
    let fit = normal.cholesky().map_or_else(|| DVector::zeros(TERMS), |factor| factor.solve(&right));
    let fit: [f32; TERMS] = std::array::from_fn(|i| fit[i] as f32);

    let mut scaled = sheet.samples();
    let least = 0.25 * fit[3].abs() + 1e-5;
    sheet.for_each_sample(|quarter, at, place| {
        let [_, u, v, _, _, _, first, second] = features(quarter, at, place);
        let level = fit[0] + fit[1] * u + fit[2] * v + fit[6] * first + fit[7] * second;
        let contrast = ((fit[3] + fit[4] * u + fit[5] * v) * fit[3].signum()).max(least) * fit[3].signum();
        scaled[quarter][at] = (seen[quarter][at] - level) / contrast;
    });
    scaled
}

/// Fits the level and the contrast again around each module, for shadows and for inks that change across the symbol.
/// Only a `model` of all the modules can tell those from the modules themselves.
pub fn even_out(sheet: Sheet, seen: &mut Samples, model: &Samples) {
    let mut sums = [0; 5].map(|_| vec![0.0; sheet.stride.pow(2)]);
    sheet.for_each_sample(|quarter, at, place| {
        // What lies beyond the first module of the quiet zone may be other print.
        if place.min() > -1.0 && place.max() < sheet.size as f64 + 1.0 {
            let (m, s) = (model[quarter][at], seen[quarter][at]);
            sums.iter_mut().zip([1.0, m, s, m * m, m * s]).for_each(|(sums, term)| sums[at] += term);
        }
    });
    let [count, sums @ ..] =
        sums.map(|sums| Plane::square(sheet.stride, sums.into_iter()).blurred(LOCAL_RADIUS).values);
    sheet.for_each_sample(|quarter, at, _| {
        let [m, s, squares, products] = sums.each_ref().map(|sums| sums[at] / count[at].max(1e-6));
        let contrast = (products - m * s + PRIOR_VARIANCE) / (squares - m * m + PRIOR_VARIANCE);
        seen[quarter][at] =
            (seen[quarter][at] - s) / contrast.clamp(LOCAL_CONTRASTS[0], LOCAL_CONTRASTS[1]) + m;
    });
}
