//! Pictures whose pixels are directions: a hue or a phase on the circle, or a chromaticity on the sphere.

pub mod photo;
mod scenes;

use std::f64::consts::TAU;

use relaxed_denoise::frames::Frames;
use relaxed_denoise::{Graph, Model, Options, Problem, Result, denoise};
use serde::Deserialize;

use self::photo::Photo;
use crate::pictures::add_noise;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Hue,
    Chromaticity,
    Phase,
}

pub struct Directions {
    /// They have two rows for an angle, and three for a chromaticity.
    pub frames: Frames,
    /// What each pixel is drawn with. It is never denoised.
    pub brightness: Vec<f64>,
}

/// A generated picture with noise, and its true directions. The noise is Gaussian with the variance 1/κ in each
/// coordinate, which for a large κ is that of the other presets.
pub fn generate(
    kind: Kind,
    [width, height]: [usize; 2],
    kappa: f64,
    seed: u32,
) -> Result<(Directions, Vec<f64>)> {
    let place =
        |pixel: usize| [pixel % width, pixel / width].map(|index| (index as f64 + 0.5) / width as f64);
    let places = (0..width * height).map(place);
    let noisy = |field: &[f64]| {
        let mut field = field.to_vec();
        add_noise(&mut field, kappa.sqrt().recip(), 0.0, seed);
        field
    };
    if kind == Kind::Chromaticity {
        let colours: Vec<f64> = places.flat_map(scenes::balloons).collect();
        // Only the chromaticity keeps its noise, since nothing here would remove that of the brightness.
        let mut shown = noisy(&colours);
        for (shown, colour) in shown.chunks_exact_mut(3).zip(colours.chunks_exact(3)) {
            let scale = length(colour) / length(shown);
            shown.iter_mut().for_each(|channel| *channel *= scale);
        }
        return Ok((Photo { width, colours: shown }.chromaticity()?, units(colours, 3)));
    }
    let scene = if kind == Kind::Hue { scenes::poppies } else { scenes::fringes };
    let (angles, brightness): (Vec<f64>, Vec<f64>) = places.map(scene).unzip();
    let truth: Vec<f64> = angles.into_iter().flat_map(on_circle).collect();
    Ok((Directions { frames: on_grid(width, 2, units(noisy(&truth), 2))?, brightness }, truth))
}

/// The directions that the model gives if it is applied to their angles as plain numbers, which jump from 360° to 0° at
/// red. A chromaticity has two angles, around the grey axis and away from it.
pub fn smooth_plain_angles(directions: &Frames, model: Model, lambda: f64) -> Result<Vec<f64>> {
    // The solver knows only circles. Shrunk to this share of one, the angles lie on an arc that is all but straight.
    const SHRINKING: f64 = 0.03;
    /// The picture stands still after so many steps, long before its proof.
    const STEPS: usize = 150;
    let lambda = if model == Model::StiefelTikhonov { lambda } else { SHRINKING * lambda };
    let smooth = |angle: &dyn Fn(&[f64]) -> f64| -> Result<Vec<f64>> {
        let pixels = directions.data.chunks_exact(directions.d);
        let arc = pixels.flat_map(|pixel| on_circle(SHRINKING * (angle(pixel).rem_euclid(TAU) - TAU / 2.0)));
        let mut shrunk = directions.clone();
        (shrunk.d, shrunk.data) = (2, arc.collect());
        let problem = shrunk.problem(model, lambda)?;
        let smoothed = denoise(problem, Options::default().max_iterations(STEPS))?.relaxed;
        Ok(smoothed.chunks_exact(2).map(|point| point[1].atan2(point[0]) / SHRINKING + TAU / 2.0).collect())
    };
    if directions.d == 2 {
        return Ok(smooth(&|pixel| pixel[1].atan2(pixel[0]))?.into_iter().flat_map(on_circle).collect());
    }
    let axes = [[2.0, -1.0, -1.0], [0.0, 1.0, -1.0], [1.0; 3]].map(|axis| units(axis.to_vec(), 3));
    let along =
        |axis: usize, pixel: &[f64]| (0..3).map(|channel| axes[axis][channel] * pixel[channel]).sum::<f64>();
    let around = smooth(&|pixel| along(1, pixel).atan2(along(0, pixel)))?;
    let away = smooth(&|pixel| along(2, pixel).clamp(-1.0, 1.0).acos())?;
    let direction = |(around, away): (f64, f64)| {
        let parts = [away.sin() * around.cos(), away.sin() * around.sin(), away.cos()];
        [0, 1, 2].map(|channel| (0..3).map(|axis| parts[axis] * axes[axis][channel]).sum::<f64>())
    };
    Ok(around.into_iter().zip(away).flat_map(direction).collect())
}

fn on_grid(width: usize, d: usize, data: Vec<f64>) -> Result<Frames> {
    let graph = Graph::Grid { width, height: data.len() / d / width };
    Ok(Problem::new(Model::StiefelIsotropicTv, graph, (d, 1), 0.0, data)?.into())
}

fn on_circle(angle: f64) -> [f64; 2] {
    [angle.cos(), angle.sin()]
}

fn length(vector: &[f64]) -> f64 {
    vector.iter().map(|entry| entry * entry).sum::<f64>().sqrt()
}

/// A black pixel has no direction, and is given that of grey.
fn units(mut field: Vec<f64>, d: usize) -> Vec<f64> {
    for vector in field.chunks_exact_mut(d) {
        let length = length(vector);
        vector.iter_mut().for_each(|entry| {
            *entry = if length > 0.0 { *entry / length } else { (d as f64).sqrt().recip() }
        });
    }
    field
}

#[cfg(test)]
mod tests {
    use super::*;
    use relaxed_denoise::internal::angles::typical_change;

    fn grid(width: usize, angles: &[f64]) -> Frames {
        on_grid(width, 2, angles.iter().copied().flat_map(on_circle).collect()).unwrap()
    }

    /// Across a straight edge, TV moves each side towards the other by λ over that side's width.
    #[test]
    fn plain_angles_are_smoothed_as_numbers_the_long_way_round() {
        let picture = grid(5, &[0.1, 0.1, 6.2, 6.2, 6.2].repeat(4));
        let smoothed = smooth_plain_angles(&picture, Model::StiefelIsotropicTv, 0.6).unwrap();
        let expected = grid(5, &[0.4, 0.4, 6.0, 6.0, 6.0].repeat(4));
        assert!(typical_change(&smoothed, &expected.data, (2, 1)) < 0.2);
    }

    #[test]
    fn without_smoothing_a_chromaticity_comes_back_from_its_two_angles() {
        let picture = generate(Kind::Chromaticity, [24, 18], 100.0, 1).unwrap().0.frames;
        let smoothed = smooth_plain_angles(&picture, Model::StiefelIsotropicTv, 0.0).unwrap();
        assert!(typical_change(&smoothed, &picture.data, (3, 1)) < 0.01);
    }
}
