//! Finds the patches of a picture that are darker, or lighter, than what lies around them.
//!
//! Under any blur, a symbol is such a patch. Each pixel is compared with the lightest and the darkest nearby, and not
//! with the whole picture. So even a thin quiet zone parts the symbol from the print beside it, in any light.

use crate::picture::Point;
use crate::plane::{Plane, nearest_whole};

/// The extremes are found for blocks of this many pixels on a side, and then within `RADIUS` blocks. A wider reach
/// spans larger modules, but joins a symbol to the print beside it.
const BLOCK: usize = 4;
const RADIUS: usize = 2;
/// Extremes that differ by less than this many grey levels show only noise. A lower limit makes patches of grain, and a
/// higher one loses faint codes.
const LEAST_CONTRAST: f32 = 8.0;

/// A connected set of pixels, with its holes and bays filled along the rows.
pub struct Patch {
    /// These are the two ends of each of its rows.
    pub rim: Vec<Point>,
    pub area: usize,
}

/// How deep each pixel lies between the local extremes, from 1 at the lightest to 255 at the darkest.
pub struct Depths {
    width: usize,
    /// A pixel with too little contrast around it has 0.
    values: Vec<u8>,
}

/// A stretch of marked pixels in one row.
#[derive(Clone, Copy)]
struct Stretch {
    y: usize,
    left: usize,
    right: usize,
    /// Stretches that touch form a tree, whose root stands for their patch.
    parent: usize,
}

impl Depths {
    pub fn new(plane: &Plane) -> Self {
        let width = plane.width;
        let columns = width.div_ceil(BLOCK);
        let lightest = extremes_around(plane, |a, b| if b > a { b } else { a });
        let darkest = extremes_around(plane, |a, b| if b < a { b } else { a });
        let mut values = Vec::with_capacity(plane.values.len());
        let mut tops = vec![[0.0; BLOCK]; columns];
        let mut gains = vec![[0.0; BLOCK]; columns];
        for (row, lines) in plane.values.chunks(BLOCK * width).enumerate() {
            for column in 0..columns {
                let most = lightest[row * columns + column];
                let contrast = most - darkest[row * columns + column];
                tops[column] = [most; BLOCK];
                gains[column] = [if contrast > LEAST_CONTRAST { 254.0 / contrast } else { 0.0 }; BLOCK];
            }
            for line in lines.chunks_exact(width) {
                let pixels = line.iter().zip(tops.as_flattened()).zip(gains.as_flattened());
                values.extend(pixels.map(|((value, top), &gain)| {
                    u8::from(gain > 0.0) + nearest_whole(gain * (top - value) - 0.499) as u8
                }));
            }
        }
        Self { width, values }
    }

    /// The patches of pixels whose depth is in the range, and whose longer side is within `sides`.
    pub fn patches(&self, depths: std::ops::RangeInclusive<u8>, sides: std::ops::Range<usize>) -> Vec<Patch> {
        let mut stretches: Vec<Stretch> = Vec::new();
        let mut above = 0;
        let mut marks = vec![0u8; self.width];
        let mut edges = Vec::new();
        for (y, row) in self.values.chunks_exact(self.width).enumerate() {
            let (least, most) = (*depths.start(), *depths.end());
            for (mark, &depth) in marks.iter_mut().zip(row) {
                *mark = u8::from(depth >= least) & u8::from(depth <= most);
            }
            crate::locate::find_edges(&marks, &mut edges);
            let first = stretches.len();
            for ends in edges[usize::from(marks[0] == 0)..].chunks_exact(2) {
                let own = stretches.len();
                stretches.push(Stretch { y, left: ends[0], right: ends[1], parent: own });
                while above < first && stretches[above].right <= ends[0] {
                    above += 1;
                }
                for other in above..first {
                    if stretches[other].left >= ends[1] {
                        break;
                    }
                    let [a, b] = [own, other].map(|at| root(&mut stretches, at));
                    stretches[a.max(b)].parent = a.min(b);
                }
            }
            above = first;
        }

        // For each root, these are the left, right and bottom of its patch. Its top is the root's own row.
        let mut bounds = vec![[usize::MAX, 0, 0]; stretches.len()];
        for at in 0..stretches.len() {
            stretches[at].parent = root(&mut stretches, at);
            let Stretch { y, left, right, parent } = stretches[at];
            bounds[parent] = [bounds[parent][0].min(left), bounds[parent][1].max(right), y];
        }
        let mut places = vec![usize::MAX; stretches.len()];
        let mut found: Vec<(usize, Vec<[usize; 2]>)> = Vec::new();
        for (at, &Stretch { y, left, right, parent }) in stretches.iter().enumerate() {
            if parent == at {
                let [width, height] = [bounds[at][1] - bounds[at][0], bounds[at][2] + 1 - y];
                if sides.contains(&width.max(height)) && 3 * width.min(height) > width.max(height) {
                    places[at] = found.len();
                    found.push((y, vec![[usize::MAX, 0]; height]));
                }
            }
            if let Some((top, rows)) = found.get_mut(places[parent]) {
                rows[y - *top] = [rows[y - *top][0].min(left), right];
            }
        }
        let patch = |(top, rows): (usize, Vec<[usize; 2]>)| Patch {
            area: rows.iter().map(|[left, right]| right - left).sum(),
            rim: (top..)
                .zip(rows)
                .flat_map(|(y, ends)| ends.map(|x| Point::new(x as f64, y as f64 + 0.5)))
                .collect(),
        };
        found.into_iter().map(patch).collect()
    }
}

/// For each block, the value that `pick` prefers among the pixels within `RADIUS` blocks.
fn extremes_around(plane: &Plane, pick: impl Fn(f32, f32) -> f32) -> Vec<f32> {
    let width = plane.width;
    let columns = width.div_ceil(BLOCK);
    let merge = |into: &mut [f32], from: &[f32]| {
        into.iter_mut().zip(from).for_each(|(kept, &value)| *kept = pick(*kept, value));
    };
    let mut across = Vec::new();
    for lines in plane.values.chunks(BLOCK * width) {
        let mut strip = lines[..width].to_vec();
        lines.chunks_exact(width).skip(1).for_each(|line| merge(&mut strip, line));
        let blocks: Vec<f32> =
            strip.chunks(BLOCK).map(|run| run.iter().copied().fold(run[0], &pick)).collect();
        let mut near = blocks.clone();
        for shift in 1..=RADIUS.min(columns) {
            merge(&mut near, &blocks[shift..]);
            merge(&mut near[shift..], &blocks);
        }
        across.append(&mut near);
    }
    let mut around = across.clone();
    for shift in (1..=RADIUS).map(|rows| (rows * columns).min(across.len())) {
        merge(&mut around, &across[shift..]);
        merge(&mut around[shift..], &across);
    }
    around
}

/// It also halves the way there, which keeps the trees flat.
fn root(stretches: &mut [Stretch], mut at: usize) -> usize {
    while stretches[at].parent != at {
        stretches[at].parent = stretches[stretches[at].parent].parent;
        at = stretches[at].parent;
    }
    at
}
