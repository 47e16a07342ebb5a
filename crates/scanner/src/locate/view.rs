//! The grey and two-tone versions of a picture in which finders are sought.

use wide::bytemuck::cast;
use wide::{i16x8, i32x4};

use crate::lanes::{narrowed, sums_of_four};
use crate::plane::{Plane, nearest_whole};
use crate::pyramid::Tier;

/// The side of the squares of pixels that share a threshold.
const BLOCK: usize = 8;
/// Channels that differ by less than this everywhere show no colour, only the fringes of a camera. A lower limit
/// searches grey pictures channel by channel in vain, and a higher one overlooks pale colours.
const LEAST_COLOUR: u8 = 40;
/// After the blur, noise is independent only beyond this many pixels.
const BLURRED_GRAIN: f64 = 2.5;
/// The threshold is this share of the local mean. At 1, the grain of blank paper turns into edges, and at a lower
/// share, faint modules turn light.
const THRESHOLD_SHARE: f32 = 0.975;
/// A sharpened view adds this many times each pixel's difference from its neighbours. More separates the rings of
/// blurred finders, and amplifies noise.
const SHARPENING: f32 = 2.0;
/// It compares each pixel with the mean within this many pixels, which just spans the centre of its largest finders.
const DETAIL_RADIUS: usize = 3;
/// A pixel must be this many grey levels below that mean to be dark, so that blank areas make few edges. A larger step
/// loses faint finders.
const LEAST_DETAIL: i16 = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Shade {
    /// Finders are alike in all layers, so the mean has the least noise.
    Mean,
    /// The darkest channel, which shows a finder of any colour against white.
    Darkest,
    /// Red, green or blue alone.
    Channel(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Filter {
    None,
    Blur,
    /// Thresholds that a highlight does not raise, and finders whose outer ring is broken or runs into the ground.
    Lenient,
}

pub struct View {
    pub width: usize,
    pub height: usize,
    pub grey: Vec<u8>,
    /// 1 where a pixel is dark, else 0.
    pub marks: Vec<u8>,
    /// The side of a pixel, in pixels of the picture.
    pub scale: f64,
    /// The distance, in pixels of the picture, beyond which the noise of `grey` is independent.
    pub grain: f64,
    pub is_lenient: bool,
}

impl View {
    /// `None` where the view would show nothing new.
    pub fn new(tier: &Tier, shade: Shade, filter: Filter) -> Option<Self> {
        let Tier { width, height, scale, .. } = *tier;
        let darkest = |pixel: u32| (pixel & 255).min(pixel >> 8 & 255).min(pixel >> 16 & 255) as u8;
        let colourless = || {
            tier.pixels
                .iter()
                .all(|[r, g, b, _]| r.abs_diff(*g) < LEAST_COLOUR && g.abs_diff(*b) < LEAST_COLOUR)
        };
        let mut grey: Vec<u8> = match shade {
            Shade::Mean => channel_means(&tier.pixels),
            Shade::Channel(channel) => tier.pixels.iter().map(|pixel| pixel[channel]).collect(),
            Shade::Darkest if colourless() => return None,
            Shade::Darkest => tier.pixels.iter().map(|&pixel| darkest(u32::from_le_bytes(pixel))).collect(),
        };
        if filter == Filter::Blur {
            let plane = Plane { width, height, values: grey.iter().map(|&value| f32::from(value)).collect() };
            grey = plane.blurred(1).values.iter().map(|&value| nearest_whole(value) as u8).collect();
        }
        let grain = scale * if filter == Filter::Blur { BLURRED_GRAIN } else { 1.0 };
        let is_lenient = filter == Filter::Lenient;
        Some(Self {
            width,
            height,
            marks: darker_than_around(&grey, width, is_lenient),
            grey,
            scale,
            grain,
            is_lenient,
        })
    }

    /// The tier at twice its size, with its finest detail raised and its slow changes taken away. This shows the rings
    /// of a finder whose modules have one to three pixels of the tier, even where blur has nearly filled them.
    pub fn sharpened(tier: &Tier) -> Self {
        let plane = tier.grey();
        let sharp = plane.zip(&plane.box_mean(1), |own, near| own + SHARPENING * (own - near));
        let detail = sharp.zip(&plane.box_mean(DETAIL_RADIUS), |own, around| own - around);
        let doubled = doubled(&detail);
        Self {
            width: 2 * tier.width,
            height: 2 * tier.height,
            marks: doubled.iter().map(|&value| u8::from(value < -16 * LEAST_DETAIL)).collect(),
            grey: doubled.iter().map(|&value| (128 + value / 32).clamp(0, 255) as u8).collect(),
            scale: 0.5 * tier.scale,
            grain: tier.scale,
            is_lenient: false,
        }
    }
}

/// The mean of red, green and blue in each pixel, rounded down. With a plain loop in place of the lanes, a whole scan
/// of an easy picture takes about a third longer in WebAssembly.
fn channel_means(pixels: &[[u8; 4]]) -> Vec<u8> {
    /// This is a third, in units of 2⁻¹⁶.
    const THIRD: i16 = 21846;
    let mean_of_four = |four: i32x4| {
        let sums = sums_of_four(four & i32x4::splat(0x00ff_ffff));
        cast::<_, i16x8>(sums).dot(i16x8::splat(THIRD)) >> 16u32
    };
    let (sixteens, rest) = pixels.as_chunks::<16>();
    let mut means = Vec::with_capacity(sixteens.len() + 1);
    means.extend(
        sixteens.iter().map(|&sixteen| narrowed(cast::<_, [i32x4; 4]>(sixteen).map(mean_of_four)).to_array()),
    );
    let mut means = means.into_flattened();
    means.extend(rest.iter().map(|&[r, g, b, _]| ((u16::from(r) + u16::from(g) + u16::from(b)) / 3) as u8));
    means
}

/// Interpolates linearly to twice the width and height. The values come out sixteen times as large.
fn doubled(plane: &Plane) -> Vec<i16> {
    let Plane { width, height, .. } = *plane;
    let mut wide = vec![0i16; 2 * width * height];
    let mut padded = vec![0i16; width + 2];
    for (row, wide) in plane.values.chunks_exact(width).zip(wide.chunks_exact_mut(2 * width)) {
        padded[1..]
            .iter_mut()
            .zip(row)
            .for_each(|(whole, &value)| *whole = nearest_whole(value - 0.499f32.copysign(value)) as i16);
        for (pair, three) in wide.as_chunks_mut::<2>().0.iter_mut().zip(padded.windows(3)) {
            *pair = [three[0] + 3 * three[1], 3 * three[1] + three[2]];
        }
    }
    let row = |y: usize| &wide[2 * width * y.min(height - 1)..][..2 * width];
    let mut values = Vec::with_capacity(4 * width * height);
    for y in 0..height {
        for other in [y.saturating_sub(1), y + 1] {
            values.extend(row(y).iter().zip(row(other)).map(|(own, other)| 3 * own + other));
        }
    }
    values
}

fn darker_than_around(grey: &[u8], width: usize, is_lenient: bool) -> Vec<u8> {
    let height = grey.len() / width;
    let columns = width.div_ceil(BLOCK);
    let mut means = Vec::new();
    let mut sums = vec![0u16; width];
    for rows in grey.chunks(BLOCK * width) {
        sums.fill(0);
        for row in rows.chunks_exact(width) {
            sums.iter_mut().zip(row).for_each(|(sum, &value)| *sum += u16::from(value));
        }
        let mean =
            |sums: &[u16]| f32::from(sums.iter().sum::<u16>()) / (sums.len() * (rows.len() / width)) as f32;
        means.extend(sums.chunks(BLOCK).map(mean));
    }
    let radius = (width.min(height) / (10 * BLOCK)).clamp(1, 4);
    let blocks = Plane { width: columns, height: height.div_ceil(BLOCK), values: means };
    let reciprocal = |plane: &Plane| plane.zip(plane, |value, _| 1.0 / value.max(1e-3));
    let around = if is_lenient {
        reciprocal(&reciprocal(&blocks.zip(&blocks, |mean, _| mean.max(8.0))).box_mean(1))
    } else {
        blocks.box_mean(radius)
    };

    let mut marks = Vec::with_capacity(grey.len());
    let mut thresholds = vec![[0u8; BLOCK]; columns];
    for (rows, means) in grey.chunks(BLOCK * width).zip(around.values.chunks_exact(columns)) {
        // A little below the mean, so that the grain of a blank area makes few edges.
        thresholds
            .iter_mut()
            .zip(means)
            .for_each(|(block, mean)| *block = [(THRESHOLD_SHARE * mean - 0.5) as u8; BLOCK]);
        for row in rows.chunks_exact(width) {
            marks.extend(
                row.iter()
                    .zip(thresholds.as_flattened())
                    .map(|(value, threshold)| u8::from(value < threshold)),
            );
        }
    }
    marks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sum_of_channels_gets_its_third_whatever_the_alpha() {
        let pixel = |sum: u32| [sum / 3, (sum + 1) / 3, sum.div_ceil(3), sum * 7].map(|value| value as u8);
        let pixels: Vec<_> = (0..=765).map(pixel).collect();
        assert_eq!(channel_means(&pixels), (0..=765).map(|sum| (sum / 3) as u8).collect::<Vec<_>>());
    }
}
