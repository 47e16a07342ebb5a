//! A photograph as brightness times chromaticity. The brightness is the length of a pixel's red, green and blue, and the
//! chromaticity is their direction.

use base::error::Result;
use base::order::median;

use super::{Directions, length, on_grid, units};

/// An edge keeps half of its weight where the smoothed copy changes by this many deviations of the noise. Less keeps finer
/// detail, and more noise beside it. This and the next three were chosen on the photographs of
/// `npm run bench -- directions`, with and without JPEG.
const EDGE_CONTRAST: f64 = 0.7;
/// λ, in deviations of the noise on a chromaticity of typical brightness.
const SMOOTHING: f64 = 3.0;
/// JPEG leaves the noise of colours as blotches, which show only in blocks of about this many pixels on a side. There the
/// picture's own detail passes for noise too, so only this share counts. More would blur a photograph that has no noise.
const BLOTCH_SIDE: usize = 4;
const BLOTCH_SHARE: f64 = 0.7;
/// A larger photograph's chromaticity is solved on blocks of pixels, so that the wait does not grow with the camera.
const MOST_SOLVED_PIXELS: usize = 520_000;
/// Rounding to eight bits alone leaves about this much noise.
const LEAST_NOISE: f64 = 0.002;
/// Half of a Gaussian's values lie within this many deviations.
const MEDIAN_DEVIATION: f64 = 0.6745;
/// A block whose colour is this far from a pixel's has little say in that pixel's chromaticity. It is several times a
/// camera's noise, and well under the contrast of an edge at which colours would be seen to bleed.
const OTHER_COLOUR: f64 = 0.1;

pub struct Photo {
    pub width: usize,
    /// Red, green and blue from 0 to 1, pixel after pixel.
    pub colours: Vec<f64>,
}

impl Photo {
    /// The means of the smallest blocks of pixels that leave a picture which can be solved. What is transparent counts
    /// as black, and so gets no weight.
    pub fn from_rgba(rgba: &[u8], width: usize) -> Self {
        let visible = |pixel: usize, channel: usize| {
            f64::from(rgba[4 * pixel + channel]) * f64::from(rgba[4 * pixel + 3]) / 65025.0
        };
        block_means([width, rgba.len() / 4 / width], block_side(rgba, width), &visible)
    }

    /// Noise in red, green and blue turns a pixel by less the brighter it is, so a node's weight is its brightness squared.
    /// An edge's weight falls where a smoothed copy changes, since colours mostly change where the brightness does.
    pub fn chromaticity(&self) -> Result<Directions> {
        let (width, height) = (self.width, self.height());
        let brightness: Vec<f64> = self.colours.chunks_exact(3).map(length).collect();
        let typical = self.typical_brightness();
        let nodes = brightness.iter().map(|brightness| (brightness / typical).powi(2)).collect();

        let smooth = self.blurred();
        let contrast = EDGE_CONTRAST * self.noise();
        let weight = |(tail, head): (usize, usize)| {
            let [tail, head] = [tail, head].map(|pixel| smooth.colour(pixel));
            // Dark pixels hold on to their data so weakly that full edges would wash their colours out.
            let light = (length(tail).min(length(head)) / typical).sqrt();
            light / (1.0 + (distance(tail, head) / contrast).powi(2))
        };
        let across =
            (0..width * height).filter(|pixel| pixel % width + 1 < width).map(|pixel| (pixel, pixel + 1));
        let edges =
            across.chain((width..width * height).map(|pixel| (pixel - width, pixel))).map(weight).collect();
        let mut frames = on_grid(width, 3, units(self.colours.clone(), 3))?;
        (frames.node_weights, frames.edge_weights) = (Some(nodes), Some(edges));
        Ok(Directions { frames, brightness })
    }

    /// The λ of isotropic TV that suits the noise.
    pub fn lambda(&self) -> f64 {
        SMOOTHING * self.noise() / self.typical_brightness()
    }

    /// The picture `rgba`, which this was made from, with the `solved` chromaticities and its own brightness.
    pub fn recolour(&self, rgba: &mut [u8], width: usize, solved: &[f64]) {
        let side = block_side(rgba, width);
        for (pixel, bytes) in rgba.chunks_exact_mut(4).enumerate() {
            let own = [0, 1, 2].map(|channel| f64::from(bytes[channel]) / 255.0);
            let mut direction = [0.0; 3];
            for (row, down) in between(pixel / width, side, self.height()) {
                for (column, across) in between(pixel % width, side, self.width) {
                    let block = row * self.width + column;
                    let likeness =
                        (1.0 + (distance(&own, self.colour(block)) / OTHER_COLOUR).powi(2)).powi(-2);
                    (0..3).for_each(|channel| {
                        direction[channel] += down * across * likeness * solved[3 * block + channel]
                    });
                }
            }
            bytes[..3].copy_from_slice(
                &within_gamut(direction, length(&own)).map(|value| (255.0 * value).round() as u8),
            );
        }
    }

    /// The deviation of white noise that is as strong as that of the colours.
    fn noise(&self) -> f64 {
        let size = [self.width, self.height()];
        let blocks = block_means(size, BLOTCH_SIDE, &|pixel, channel| self.colour(pixel)[channel]);
        self.fine_noise().max(BLOTCH_SHARE * BLOTCH_SIDE as f64 * blocks.fine_noise()).max(LEAST_NOISE)
    }

    /// From the chequered part of each four pixels, across the direction of their mean. Slopes, straight edges and changes
    /// of brightness have no such part. Black pixels have no direction, and are left out.
    fn fine_noise(&self) -> f64 {
        let corners = (0..self.height() / 2)
            .flat_map(|row| (0..self.width / 2).map(move |column| 2 * (row * self.width + column)));
        let chequer = |corner: usize| {
            let [a, b, c, d] = [0, 1, self.width, self.width + 1].map(|offset| self.colour(corner + offset));
            let sum = [0, 1, 2].map(|at| a[at] + b[at] + c[at] + d[at]);
            let part = [0, 1, 2].map(|at| 0.5 * (a[at] - b[at] - c[at] + d[at]));
            // This is the part's component along one unit vector that is perpendicular to the sum.
            (part[0] * sum[2] - part[2] * sum[0]).abs() / sum[0].hypot(sum[2])
        };
        median(corners.map(chequer)).unwrap_or(0.0) / MEDIAN_DEVIATION
    }

    /// By the weights 1, 2, 1 along the rows and the columns.
    fn blurred(&self) -> Self {
        let (width, height) = (self.width, self.height());
        let near =
            |place: usize, count: usize| [place.saturating_sub(1), place, place, (place + 1).min(count - 1)];
        let mean = |at: usize| {
            let (rows, columns) = (near(at / 3 / width, height), near(at / 3 % width, width));
            rows.iter()
                .flat_map(|row| columns.map(|column| self.colours[3 * (row * width + column) + at % 3]))
                .sum::<f64>()
                / 16.0
        };
        Self { width, colours: (0..self.colours.len()).map(mean).collect() }
    }

    /// The root mean square, which makes the weights of the nodes 1 on average.
    fn typical_brightness(&self) -> f64 {
        (length(&self.colours) / ((self.colours.len() / 3) as f64).sqrt()).max(LEAST_NOISE)
    }

    fn height(&self) -> usize {
        self.colours.len() / 3 / self.width
    }

    fn colour(&self, pixel: usize) -> &[f64] {
        &self.colours[3 * pixel..][..3]
    }
}

fn block_side(rgba: &[u8], width: usize) -> usize {
    let height = rgba.len() / 4 / width;
    (1..).find(|&side| width.div_ceil(side) * height.div_ceil(side) <= MOST_SOLVED_PIXELS).unwrap_or(1)
}

/// The last blocks of a row or a column may be smaller.
fn block_means([width, height]: [usize; 2], side: usize, value: &dyn Fn(usize, usize) -> f64) -> Photo {
    let across = width.div_ceil(side);
    let span = |block: usize, count: usize| block * side..count.min((block + 1) * side);
    let mean = |at: usize| {
        let (rows, columns) = (span(at / 3 / across, height), span(at / 3 % across, width));
        let count = rows.len() * columns.len();
        rows.flat_map(|row| columns.clone().map(move |column| value(row * width + column, at % 3)))
            .sum::<f64>()
            / count as f64
    };
    Photo { width: across, colours: (0..3 * across * height.div_ceil(side)).map(mean).collect() }
}

/// The two blocks between whose middles a pixel lies, each with its share.
fn between(place: usize, side: usize, blocks: usize) -> [(usize, f64); 2] {
    let among_blocks = ((place as f64 + 0.5) / side as f64 - 0.5).max(0.0);
    let (first, share) = (among_blocks as usize, among_blocks.fract());
    [(first.min(blocks - 1), 1.0 - share), ((first + 1).min(blocks - 1), share)]
}

/// The colour of this brightness that is nearest to the direction. What a full channel cannot take goes to the others.
fn within_gamut(direction: [f64; 3], brightness: f64) -> [f64; 3] {
    if brightness == 0.0 {
        return [0.0; 3];
    }
    let mut colour = direction.map(|value| value.max(1e-9 * length(&direction)).max(1e-100));
    let mut is_full = [false; 3];
    for _ in 0..3 {
        let open = (0..3).filter(|&channel| !is_full[channel]);
        let wanted = brightness * brightness - (3 - open.clone().count()) as f64;
        let scale = (wanted.max(0.0) / open.map(|channel| colour[channel].powi(2)).sum::<f64>()).sqrt();
        for (value, is_full) in colour.iter_mut().zip(&mut is_full).filter(|(_, is_full)| !**is_full) {
            *value = (*value * scale).min(1.0);
            *is_full = *value == 1.0;
        }
    }
    colour
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    length(&[0, 1, 2].map(|channel| a[channel] - b[channel]))
}

#[cfg(test)]
mod tests {
    use relaxed_denoise::{Model, Options, denoise};

    use super::*;
    use crate::directions::scenes::balloons;
    use crate::pictures::add_noise;
    use relaxed_denoise::internal::angles::typical_change;

    fn scene(width: usize) -> Vec<f64> {
        let place = |pixel: usize| [pixel % width, pixel / width].map(|index| index as f64 / width as f64);
        (0..width * width * 3 / 4).flat_map(|pixel| balloons(place(pixel))).collect()
    }

    fn rgba(colours: &[f64]) -> Vec<u8> {
        let byte = |value: f64| (255.0 * value).round() as u8;
        colours.as_chunks().0.iter().flat_map(|&[r, g, b]| [byte(r), byte(g), byte(b), 255]).collect()
    }

    fn colours(rgba: &[u8]) -> Vec<f64> {
        rgba.chunks(4).flat_map(|pixel| &pixel[..3]).map(|&byte| f64::from(byte)).collect()
    }

    #[test]
    fn a_noisy_photograph_gets_its_colours_back_and_keeps_its_brightness() {
        for sigma in [0.03, 0.08] {
            let mut noisy = scene(120);
            add_noise(&mut noisy, sigma, 0.0, 3);
            let before = rgba(&noisy);
            let photo = Photo::from_rgba(&before, 120);
            let problem =
                photo.chromaticity().unwrap().frames.problem(Model::StiefelIsotropicTv, photo.lambda());
            let mut after = before.clone();
            photo.recolour(&mut after, 120, &denoise(problem.unwrap(), Options::default()).unwrap().solution);

            let error = |rgba| typical_change(&units(colours(rgba), 3), &units(scene(120), 3), (3, 1));
            assert!(error(&after) < 0.35 * error(&before), "{} for {}", error(&after), error(&before));
            for (before, after) in colours(&before).chunks(3).zip(colours(&after).chunks(3)) {
                assert!((length(before) - length(after)).abs() < 0.87, "{before:?} became {after:?}");
            }
        }
    }

    #[test]
    fn a_large_photograph_is_solved_on_blocks_and_its_edges_do_not_bleed() {
        let before = rgba(&scene(1001));
        let photo = Photo::from_rgba(&before, 1001);
        assert_eq!(photo.width, 501);
        let mut after = before.clone();
        photo.recolour(&mut after, 1001, &units(photo.colours.clone(), 3));
        let changed = before.iter().zip(&after).filter(|(before, after)| before.abs_diff(**after) > 12);
        assert!(changed.count() < before.len() / 2000);
    }

    #[test]
    fn pictures_that_are_tiny_black_or_transparent_stay_as_they_are() {
        for (width, before) in [(1, vec![200, 30, 9, 255]), (3, [0, 0, 0, 255].repeat(6)), (2, vec![0; 16])] {
            let photo = Photo::from_rgba(&before, width);
            let problem =
                photo.chromaticity().unwrap().frames.problem(Model::StiefelIsotropicTv, photo.lambda());
            let mut after = before.clone();
            photo.recolour(
                &mut after,
                width,
                &denoise(problem.unwrap(), Options::default()).unwrap().solution,
            );
            assert_eq!(after, before);
        }
    }
}
