//! Cuts the symbol from the picture and corrects its light and colour, for people and the solver to look at.
//!
//! The solver and a plain threshold see one pixel at a time, and the scanner may have needed more to read the symbol. What
//! it learnt is therefore put into the picture, so that a code that was read is still readable from there.

use super::grid::{Footprint, Grid, Rectified, fitted};
use super::layout::Layout;
use super::picture::Picture;
use super::plane::Plane;
use super::pyramid::{Pyramid, colour};
use super::read::{Reading, Regression};

const LARGEST_SIDE: usize = 540;
/// The light is the mean over this many modules around. The modules are known, so it can follow a shadow closely.
const LIGHT_RADIUS: usize = 3;
/// This many grey levels are added to the light, so that noise in the dark is not blown up.
const DARK_OFFSET: f32 = 8.0;
/// A layer is sharpened if more than this share of its modules would be wrong without. Level L mends about 1%.
const MOST_WRONG: f64 = 0.004;
/// What varies within the modules of such a layer is mostly its neighbours' blur, so only this share of it is kept.
const SHARPENED_TEXTURE: f32 = 0.4;
/// A fixed pattern is painted if its channels differ by more than this, where black and white differ by 2.
const PAINT: f32 = 1.0;

pub fn straighten(pyramid: &Pyramid, grid: &Grid, reading: &Reading) -> Option<Picture> {
    let (layout, size) = (reading.layout, grid.size);
    let detail = (grid.module().round() as usize).clamp(4, 10).min(LARGEST_SIDE / size).max(3);
    let rough = Rectified::new(pyramid, grid, 4).planes(Footprint::Middle);
    let Some(decisions) = reading.decisions(&rough) else {
        // Layers of different sizes share no modules, so nothing can be learnt from them.
        let detail = (LARGEST_SIDE / size).max(3);
        let Rectified { samples, .. } = Rectified::fine(pyramid, grid, detail);
        let pixel =
            |x: usize, y: usize| colour(samples[y * size * detail + x]).map(|value| value.round() as u8);
        return Some(Picture::from_fn(size * detail, size * detail, pixel));
    };
    let mixing = Regression::new(size, &layout.data, decisions.to_vec())?;
    let expected_and_light = |seen: &Plane| {
        let expected = mixing.fitted(seen);
        let light = light(layout, seen, &expected);
        (expected, light)
    };
    let expected = rough.map(|mut seen| {
        let (expected, light) = expected_and_light(&seen);
        layout.data.iter().for_each(|&at| seen.values[at] = expected.values[at] * light.values[at]);
        seen
    });
    let grid = fitted(pyramid, grid, &expected);

    let rectified = Rectified::fine(pyramid, &grid, detail);
    let seen = rectified.planes(Footprint::Middle);
    let light = seen.each_ref().map(|seen| expected_and_light(seen).1);
    let lit = |value: f32, light: f32| value / light / 127.5 - 1.0;
    let unmixing =
        Regression::new(size, &layout.data, (0..3).map(|c| seen[c].zip(&light[c], lit)).collect())?;
    let maps = decisions.each_ref().map(|layer| unmixing.weights(layer));
    let means = decisions.each_ref().map(|layer| unmixing.fitted(layer));

    let mut wanted = means.clone();
    let mut textures = [1.0; 3];
    for (channel, wanted) in wanted.iter_mut().enumerate() {
        let wrong = |values: &Plane| {
            layout.data.iter().filter(|&&at| values.values[at] * decisions[channel].values[at] <= 0.0).count()
        };
        if wrong(wanted) as f64 > MOST_WRONG * layout.data.len() as f64
            && let Some(sharp) = reading.unmixed(&Rectified::new(pyramid, &grid, 4), channel)
            && wrong(&sharp) < wrong(wanted)
        {
            layout.data.iter().for_each(|&at| wanted.values[at] = sharp.values[at]);
            textures[channel] = SHARPENED_TEXTURE;
        }
    }
    take_paint_off(layout, &mut wanted);

    Some(Picture::from_fn(size * detail, size * detail, |x, y| {
        let sample = rectified.samples[y * size * detail + x].to_array();
        let module = y / detail * size + x / detail;
        let colour = [0, 1, 2].map(|c| lit(sample[c], light[c].values[module]));
        [0, 1, 2].map(|layer| {
            let map = &maps[layer];
            let unmixed = map[0] + (0..3).map(|c| map[c + 1] * colour[c]).sum::<f32>();
            let (mean, wanted) = (means[layer].values[module], wanted[layer].values[module]);
            (127.5 * (1.0 + wanted + textures[layer] * (unmixed - mean))).round() as u8
        })
    }))
}

/// The light is what is left of a channel once the modules' colours are accounted for.
fn light(layout: &Layout, seen: &Plane, expected: &Plane) -> Plane {
    // Fixed patterns may be painted, so they count only where no data are near.
    let weights =
        Plane::square(layout.size, layout.fixed.iter().map(|&fixed| if fixed == 0 { 1.0 } else { 1e-3 }));
    let smoothed = |plane: &Plane| {
        plane.zip(&weights, |value, weight| weight * (value + DARK_OFFSET)).blurred(LIGHT_RADIUS)
    };
    smoothed(seen).zip(&smoothed(expected), |seen, expected| (seen / expected.max(1e-6)).max(0.05))
}

/// Some generators paint the finders and the alignment patterns in colours, which are no errors.
fn take_paint_off(layout: &Layout, modules: &mut [Plane; 3]) {
    for (at, &fixed) in layout.fixed.iter().enumerate().filter(|&(_, &fixed)| fixed != 0) {
        let [red, green, blue] = modules.each_ref().map(|channel| channel.values[at]);
        if red.max(green).max(blue) - red.min(green).min(blue) > PAINT {
            modules.iter_mut().for_each(|channel| channel.values[at] = fixed.into());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::guesses_from_corners;
    use crate::layout::Layout;

    /// Corners too foreshortened for a grid of their own can leave a guess as the best that was never read.
    #[test]
    fn a_symbol_that_was_never_read_is_straightened_all_the_same() {
        let picture = Picture::from_fn(42, 42, |x, y| [(x * y) as u8; 3]);
        let pyramid = Pyramid::new(&picture, None);
        let corners = [[0.0, 0.0], [42.0, 0.0], [42.0, 42.0], [0.0, 42.0]].map(Into::into);
        let grid = guesses_from_corners(&pyramid, corners, Some(21)).remove(0).grid;
        let straightened =
            straighten(&pyramid, &grid, &Reading::new(Layout::of(21).unwrap(), 1.0, Default::default()));
        assert_eq!(straightened.map(|picture| picture.width()), Some(84));
    }
}
