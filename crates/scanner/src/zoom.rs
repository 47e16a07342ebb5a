//! Finds the small areas of a picture that are as busy as a symbol with tiny modules, and enlarges them.
//!
//! Under about two pixels a module, a finder's rings no longer show as runs, and linear interpolation loses much of
//! what the pixels say. Enlarging the whole picture would mend both, but costs four times as much as the search.

use std::array::from_fn;

use wide::bytemuck::cast;
use wide::{f32x4, i32x4, u8x16};

use super::lanes::{bytes_of, narrowed, rounded, sums_of_four};
use super::picture::{Picture, Point};
use super::plane::Plane;
use super::pyramid::{Tier, channels};
use base::order::best_first;

/// Areas are made of blocks of this many pixels on a side.
const BLOCK: usize = 4;
/// Areas are enlarged by this factor.
pub const ZOOM: usize = 2;
/// An area ends where it is less busy than this share of its peak. A lower share joins a code to the text beside it,
/// and a higher one cuts off its finders.
const RIM_SHARE: f32 = 0.55;
/// An area's sides have this many blocks. Larger symbols show without being enlarged.
const SIDES: std::ops::RangeInclusive<usize> = 4..=32;
/// An area fills this share of its rectangle. A square that is turned by 45° fills half.
const LEAST_FILL: f64 = 0.4;
/// This many grey levels are added to each contrast, so that the grain of a blank area is not busy. With more, faint
/// codes are not busy either.
const NOISE_FLOOR: f32 = 20.0;

/// A rectangle of pixels.
pub struct Area {
    corner: [usize; 2],
    size: [usize; 2],
}

impl Area {
    pub fn corner(&self) -> Point {
        Point::from(self.corner.map(|along| along as f64))
    }

    pub fn centre(&self) -> Point {
        self.corner() + Point::from(self.size.map(|along| 0.5 * along as f64))
    }

    /// It uses Lanczos's kernel with three lobes, which keeps nearly all the detail that the pixels hold.
    pub fn enlarged(&self, tier: &Tier) -> Picture {
        /// These weigh six pixels for the point that is a quarter of a pixel before the fourth.
        const TAPS: [f32; 6] = [0.007_378, -0.067_997, 0.271_011, 0.892_771, -0.133_275, 0.030_112];
        let [width, height] = self.size;
        let weighed = |six: [f32x4; 6]| (0..6).fold(f32x4::ZERO, |sum, index| sum + six[index] * TAPS[index]);
        // Both passes see three more pixels on each side.
        let mut wide = Vec::with_capacity(width * (height + 6));
        let mut row = Vec::with_capacity(width + 6);
        for y in 0..height + 6 {
            let within = |along: usize, length: usize| along.saturating_sub(3).min(length - 1);
            let pixels = &tier.pixels[within(self.corner[1] + y, tier.height) * tier.width..][..tier.width];
            row.clear();
            row.extend((0..width + 6).map(|x| channels(pixels[within(self.corner[0] + x, tier.width)])));
            wide.extend(
                row.windows(7)
                    .map(|seven| [weighed(from_fn(|at| seven[at])), weighed(from_fn(|at| seven[6 - at]))]),
            );
        }
        // An area's width is a whole number of blocks, so its enlarged rows split into fours.
        let fours = wide.as_flattened().as_chunks::<4>().0;
        let fours_per_row = ZOOM * width / 4;
        let mut rgba = Vec::with_capacity(ZOOM * height * fours_per_row);
        for y in 0..ZOOM * height {
            let line = |at: usize| y / 2 + if y.is_multiple_of(2) { at } else { 6 - at };
            let lines: [_; 6] = from_fn(|at| &fours[line(at) * fours_per_row..][..fours_per_row]);
            rgba.extend((0..fours_per_row).map(|x| {
                let colours = from_fn(|pixel| rounded(weighed(from_fn(|at| lines[at][x][pixel]))));
                (narrowed(colours) | cast::<_, u8x16>([[0u8, 0, 0, 255]; 4])).to_array()
            }));
        }
        Picture::from_rgba(ZOOM * width, ZOOM * height, rgba.into_flattened())
    }
}

/// The areas of a grey picture whose busiest place is above `least`, the busiest first.
pub fn busy_areas(grey: &[u8], grey_width: usize, least: f32) -> Vec<Area> {
    let Plane { width, height, values } = busyness(grey, grey_width);
    let mut is_taken = vec![false; values.len()];
    let beside = |at: usize| {
        let [x, y] = [at % width, at / width];
        let places = [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)];
        places.into_iter().filter(move |&(x, y)| x < width && y < height).map(move |(x, y)| y * width + x)
    };
    let peaks = (0..values.len())
        .filter(|&at| values[at] > least && beside(at).all(|near| values[near] <= values[at]));
    let mut areas = Vec::new();
    for peak in best_first(peaks, |&at| f64::from(values[at])) {
        if std::mem::replace(&mut is_taken[peak], true) {
            continue;
        }
        let mut members = vec![peak];
        let mut next = 0;
        while let Some(&at) = members.get(next) {
            let is_new = |&near: &usize| {
                values[near] > RIM_SHARE * values[peak] && !std::mem::replace(&mut is_taken[near], true)
            };
            members.extend(beside(at).filter(is_new));
            next += 1;
        }
        let extent = |along: &dyn Fn(usize) -> usize| {
            members
                .iter()
                .fold([usize::MAX, 0], |[from, to], &at| [from.min(along(at)), to.max(along(at) + 1)])
        };
        let extents = [extent(&|at| at % width), extent(&|at| at / width)];
        let [across, down] = extents.map(|[from, to]| to - from);
        let fill = members.len() as f64 / (across * down) as f64;
        if SIDES.contains(&across)
            && SIDES.contains(&down)
            && across.max(down) < 3 * across.min(down)
            && fill > LEAST_FILL
        {
            let margin = 2 + across.max(down) / 5;
            let corner = extents.map(|[from, _]| BLOCK * from.saturating_sub(margin));
            let end = [(extents[0][1] + margin).min(width), (extents[1][1] + margin).min(height)];
            let size = [0, 1].map(|axis| BLOCK * end[axis] - corner[axis]);
            areas.push((f64::from(values[peak]) * fill, Area { corner, size }));
        }
    }
    best_first(areas, |(merit, _)| *merit).into_iter().map(|(_, area)| area).collect()
}

/// For each block, the mean step between pixels nearby as a share of the contrast there. Of the steps across and down,
/// the smaller counts, so that stripes and straight edges are not busy.
fn busyness(grey: &[u8], grey_width: usize) -> Plane {
    let width = (grey_width - 1) / BLOCK;
    let height = (grey.len() / grey_width).saturating_sub(1) / BLOCK;
    let [mut steps, mut least, mut most] = [0; 3].map(|_| Vec::with_capacity(width * height + 4));
    // The rows are copied, so that the last four blocks of each can be read whole.
    let mut rows = [0; BLOCK].map(|_| vec![0u8; grey_width + 16]);
    for y in 0..height {
        for (row, own) in rows.iter_mut().zip(grey[BLOCK * y * grey_width..].chunks_exact(grey_width)) {
            row[..grey_width].copy_from_slice(own);
        }
        for x in (0..width).step_by(4) {
            let [step, low, high] = four_blocks(&rows, BLOCK * x);
            steps.extend(step.to_array());
            least.extend(low.to_array());
            most.extend(high.to_array());
        }
        [&mut steps, &mut least, &mut most].into_iter().for_each(|blocks| blocks.truncate((y + 1) * width));
    }
    if width * height == 0 {
        return Plane { width, height, values: Vec::new() };
    }
    let (least, most) = (widened(least, width, i32::min), widened(most, width, i32::max));
    let shares = steps.iter().zip(least.iter().zip(&most));
    let values =
        shares.map(|(&step, (least, most))| step as f32 / 8.0 / ((most - least) as f32 + NOISE_FLOOR));
    Plane { width, height, values: values.collect() }.box_mean(2)
}

/// Gives the sum of eight steps, the least grey and the most, for each of four blocks side by side. Every second row
/// is enough.
#[inline]
fn four_blocks(rows: &[Vec<u8>; BLOCK], left: usize) -> [i32x4; 3] {
    let sixteen = |y: usize, x: usize| u8x16::from(rows[y][x..x + 16].as_chunks::<16>().0[0]);
    let steps = |from: u8x16, to: u8x16| sums_of_four(cast(from.max(to) - from.min(to)));
    let (upper, lower) = (sixteen(0, left), sixteen(2, left));
    let across = steps(upper, sixteen(0, left + 1)) + steps(lower, sixteen(2, left + 1));
    let down = steps(upper, sixteen(1, left)) + steps(lower, sixteen(3, left));
    let least = bytes_of(cast(upper.min(lower))).into_iter().fold(i32x4::splat(255), i32x4::min);
    let most = bytes_of(cast(upper.max(lower))).into_iter().fold(i32x4::ZERO, i32x4::max);
    [across.min(down), least, most]
}

/// Takes the extreme of each block and its eight neighbours.
fn widened(mut blocks: Vec<i32>, width: usize, extreme: impl Fn(i32, i32) -> i32) -> Vec<i32> {
    for stride in [1, width] {
        let own = blocks.clone();
        let neighbours = own.iter().zip(own.get(2 * stride..).unwrap_or_default());
        for (wider, (&before, &after)) in blocks[stride..].iter_mut().zip(neighbours) {
            *wider = extreme(*wider, extreme(before, after));
        }
    }
    blocks
}
