//! The generated pictures. A place runs from 0 to 1 across, and from 0 to ¾ down.

use std::f64::consts::TAU;

/// Where the phase turns once around a point, by turns to the left and to the right.
const VORTICES: [[f64; 2]; 6] =
    [[0.61, 0.13], [0.86, 0.24], [0.79, 0.58], [0.57, 0.43], [0.13, 0.63], [0.4, 0.65]];

/// The hue and the brightness of poppies against the sky. Their petals lie on both sides of red, where the angle wraps.
pub fn poppies([x, y]: [f64; 2]) -> (f64, f64) {
    let degrees = |hue: f64, brightness: f64| (hue.to_radians(), brightness);
    let flowers = [(0.3, 0.31, 0.25, 0.3), (0.72, 0.36, 0.23, 1.1), (0.52, 0.63, 0.12, 0.0)];
    for (across, down, size, turn) in flowers {
        let (reach, bearing) = ((x - across).hypot(y - down) / size, (y - down).atan2(x - across) + turn);
        let petal = (2.5 * bearing).cos().abs();
        if reach < 0.19 {
            return degrees(55.0, 1.0 - 8.0 * reach * reach);
        } else if reach < 0.55 + 0.45 * petal.sqrt() {
            return degrees(38.0 - 62.0 * reach, 0.62 + 0.38 * petal.sqrt() * reach.sqrt());
        }
    }
    let is_stem = |&(across, down, ..): &(f64, f64, f64, f64)| {
        y > down && (x - across - 0.5 * (y - down).powi(2)).abs() < 0.011
    };
    if flowers.iter().any(is_stem) {
        degrees(95.0, 0.7)
    } else if y > 0.6 + 0.04 * (7.0 * x + 1.0).sin() {
        degrees(120.0 + 45.0 * x, 1.2 - y)
    } else {
        degrees(245.0 - 85.0 * y, 0.55 + 0.65 * y)
    }
}

/// The red, green and blue of striped balloons at dusk. The hills are dark, so their chromaticity is the noisiest.
pub fn balloons([x, y]: [f64; 2]) -> [f64; 3] {
    const RED: [f64; 3] = [0.95, 0.16, 0.17];
    const YELLOW: [f64; 3] = [1.0, 0.8, 0.2];
    const TEAL: [f64; 3] = [0.1, 0.7, 0.68];
    const WHITE: [f64; 3] = [0.95, 0.92, 0.85];
    let balloons = [
        (0.33, 0.24, 0.17, [RED, YELLOW]),
        (0.69, 0.2, 0.11, [TEAL, WHITE]),
        (0.87, 0.37, 0.055, [YELLOW, RED]),
    ];
    for (across, down, radius, stripes) in balloons {
        let (right, below) = ((x - across) / radius, (y - down) / radius);
        // A sphere that narrows to its mouth along its tangents.
        let half_width =
            if below < 0.6 { (1.0 - below * below).max(0.0).sqrt() } else { 1.25 - 0.75 * below };
        if below < 1.4 && right.abs() < half_width {
            let longitude = (right / half_width).asin();
            let light = 0.45 + 0.55 * (longitude + 0.5).cos().max(0.0) * (1.0 - 0.18 * (below + 0.4).powi(2));
            return stripes[(2.2 * longitude + 4.5) as usize % 2].map(|channel| channel * light);
        } else if (1.55..1.8).contains(&below) && right.abs() < 0.15 {
            return [0.35, 0.2, 0.1];
        }
    }
    if y > 0.66 + 0.035 * (6.0 * x + 3.0).sin() {
        [0.07, 0.26, 0.16]
    } else if y > 0.59 + 0.04 * (9.0 * x).sin() + 0.012 * (23.0 * x).sin() {
        [0.3, 0.18, 0.42]
    } else {
        let (zenith, horizon, low) = ([0.13, 0.22, 0.55], [1.0, 0.6, 0.4], (y / 0.62).powi(2));
        [0, 1, 2].map(|channel| zenith[channel] + low * (horizon[channel] - zenith[channel]))
    }
}

/// The phase of an interferogram, with the rings of a swelling and some vortices, and its even brightness.
pub fn fringes([x, y]: [f64; 2]) -> (f64, f64) {
    let swelling = 2.0 * TAU * (-((x - 0.26).powi(2) + (y - 0.27).powi(2)) / 0.045).exp();
    let turns = VORTICES.iter().zip([1.0, -1.0].into_iter().cycle());
    let vortices: f64 = turns.map(|([across, down], sense)| sense * (y - down).atan2(x - across)).sum();
    (swelling + vortices + 5.0 * x, 0.95)
}
