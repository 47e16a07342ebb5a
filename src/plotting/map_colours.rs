//! The colours of a crystal map, and their keys.

use std::f32::consts::{FRAC_PI_2, PI, SQRT_2, TAU};

use crate::frames::Phase;
use crate::internal::{MapView, Measure};

const UNINDEXED: [u8; 4] = [38, 38, 42, 255];
/// The scale runs from dark blue through green to yellow, steadily lighter.
const RAMP: [[f32; 3]; 4] =
    [[40.0, 30.0, 110.0], [30.0, 130.0, 160.0], [110.0, 200.0, 100.0], [255.0, 240.0, 90.0]];
/// By Laue class: how often the sector repeats around the main axis, and whether a mirror halves it.
const SECTORS: [(f32, bool); 9] = [
    (1.0, false),
    (2.0, false),
    (2.0, true),
    (4.0, false),
    (4.0, true),
    (3.0, false),
    (3.0, true),
    (6.0, false),
    (6.0, true),
];

/// RGBA.
pub fn pixels(view: &MapView, phases: &[Phase], measure: Measure, most: f32) -> Vec<u8> {
    let colour = |(node, &phase): (usize, &u8)| match phases.get(usize::from(phase).wrapping_sub(1)) {
        None => UNINDEXED,
        Some(phase) if measure == Measure::Orientation => {
            inverse_pole(phase, view.values.as_chunks().0[node])
        }
        Some(_) => ramp(view.values[node] / most),
    };
    view.phases.iter().enumerate().flat_map(colour).collect()
}

/// An angle that nearly all pixels are under.
pub fn scale_end(view: &MapView) -> f32 {
    let sample = view.values.iter().step_by(view.values.len() / 10_007 + 1);
    let mut angles: Vec<f32> = sample.copied().filter(|&angle| angle > 0.0).collect();
    angles.sort_unstable_by(f32::total_cmp);
    angles.get(angles.len() * 98 / 100).map_or(1.0, |&angle| angle.max(0.01))
}

/// A square of RGBA: a phase's sector in stereographic projection, or else the scale of angles.
pub fn key(phase: Option<&Phase>, side: usize) -> Vec<u8> {
    let colour = |at: usize| {
        let [right, up] = [at % side, side - 1 - at / side].map(|along| (along as f32 + 0.5) / side as f32);
        let Some(phase) = phase else { return ramp(right) };
        let sector = SECTORS
            .get(usize::from(phase.laue_class) - 1)
            .map(|&(folds, is_halved)| TAU / folds / (1.0 + f32::from(is_halved)));
        let (u, v) = match sector {
            None => (0.42 * right, 0.42 * up),
            Some(width) if width <= FRAC_PI_2 => (right, up),
            Some(width) if width <= PI => (2.0 * right - 1.0, 2.0 * up),
            Some(_) => (2.0 * right - 1.0, 2.0 * up - 1.0),
        };
        let [x, y, z] = [2.0 * u, 2.0 * v, 1.0 - u * u - v * v].map(|along| along / (1.0 + u * u + v * v));
        let azimuth = y.atan2(x).rem_euclid(TAU);
        match sector {
            None if x.max(y) <= z && (y <= x || phase.laue_class == 10) => cubic(phase, [x, y, z]),
            Some(width) if azimuth <= width && z >= 0.0 => in_sector(z, azimuth / width),
            _ => [0; 4],
        }
    };
    (0..side * side).flat_map(colour).collect()
}

/// Red for the main axis, and green and blue for the sector's other corners.
#[inline(never)]
fn inverse_pole(phase: &Phase, mut direction: [f32; 3]) -> [u8; 4] {
    let Some(&(folds, is_halved)) = SECTORS.get(usize::from(phase.laue_class) - 1) else {
        return cubic(phase, direction);
    };
    if phase.laue_class == 2 {
        direction.rotate_left((usize::from(phase.twofold_axis) + 1) % 3);
    }
    // An even axis has a mirror across it, and the other classes have only the inversion.
    let [x, y, z] =
        direction.map(|along| if folds % 2.0 == 1.0 { along * direction[2].signum() } else { along });
    let start = match phase.laue_class {
        6 | 8 | 9 => FRAC_PI_2 * f32::from(phase.twofold_axis),
        7 => FRAC_PI_2 * f32::from(phase.twofold_axis) + PI / 6.0,
        _ => 0.0,
    };
    let share = ((y.atan2(x) - start) * folds / TAU).rem_euclid(1.0);
    in_sector(z.abs(), if is_halved { 1.0 - (2.0 * share - 1.0).abs() } else { share })
}

fn in_sector(height: f32, share: f32) -> [u8; 4] {
    let tilt = height.min(1.0).acos() / FRAC_PI_2;
    brightest([1.0 - tilt, tilt * (1.0 - share), tilt * share])
}

fn cubic(phase: &Phase, direction: [f32; 3]) -> [u8; 4] {
    let [a, b, c] = direction.map(f32::abs);
    // Turns about the diagonal bring the longest entry last.
    let [x, y, z] = if a > b.max(c) {
        [b, c, a]
    } else if b > c {
        [c, a, b]
    } else {
        [a, b, c]
    };
    if phase.laue_class == 10 {
        // Without m-3m's mirror the sector is twice as wide, and has 101 and 011 for corners.
        return brightest([z - x.max(y), x, y]);
    }
    brightest([z - x.max(y), SQRT_2 * (x - y).abs(), 3f32.sqrt() * x.min(y)])
}

fn brightest(shares: [f32; 3]) -> [u8; 4] {
    let [r, g, b] =
        shares.map(|share| (255.0 * (share / shares[0].max(shares[1]).max(shares[2])).sqrt()) as u8);
    [r, g, b, 255]
}

fn ramp(share: f32) -> [u8; 4] {
    let along = (3.0 * share).clamp(0.0, 2.9999);
    let [from, to] = [RAMP[along as usize], RAMP[along as usize + 1]];
    let [r, g, b] = [0, 1, 2].map(|c| (from[c] + along.fract() * (to[c] - from[c])) as u8);
    [r, g, b, 255]
}
