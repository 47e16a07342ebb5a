//! Spots finders by their runs of 1 : 1 : 3 : 1 : 1, across and down.

use wide::{f32x4, i32x4, u8x16};

use super::view::View;
use crate::picture::Point;
use base::order::best_first;

/// For each this many pixels of a view, one more row is skipped between those that are searched.
const PIXELS_PER_SKIPPED_ROW: usize = 400_000;
/// A lenient view also tries columns this many modules beside the middle, which still cross the finder's centre.
const ASIDE: f64 = 1.2;
/// A column is followed for this many of the row's modules, which covers half a finder at the largest aspect.
const LONGEST_COLUMN: f64 = 22.0;
/// A finder's width over its height lies in this range when it is seen from up to 80° off its normal.
const ASPECTS: std::ops::Range<f64> = 0.18..5.5;
/// Two sightings of one finder differ in size by a factor in this range. A narrower range fits one finder several
/// times, and a wider one merges it with the clutter around it.
const SAME_SIZE: std::ops::Range<f64> = 0.6..1.6;
/// A finder's four spans from an edge to the next like one have this many modules.
const SPANS: [f64; 4] = [2.0, 4.0, 4.0, 2.0];
/// Each span may be off by this many modules. A wider margin sights more clutter, each of which costs a fit, and a
/// narrower one loses small and blurred finders.
const MOST_SPAN_ERROR: f64 = 0.75;
/// The centre of three modules may shrink to this many where light eats into the ink. A lower limit takes even stripes
/// for finders.
const LEAST_CENTRE: f64 = 1.9;

pub struct Sighting {
    pub centre: Point,
    /// A seventh of the runs' length. For a turned finder that is up to √2 modules.
    pub unit: f64,
    pub dark: bool,
    /// How well the rows that cross it agree.
    votes: f64,
}

/// The likeliest first.
pub fn sightings(view: &View) -> Vec<Sighting> {
    // A finder's centre is three modules tall, and a large picture has no modules under a pixel.
    let marks = &view.marks;
    let width = view.width;
    let rows_apart = (1 + view.marks.len() / PIXELS_PER_SKIPPED_ROW).min(3);
    let (mut open, mut closed): (Vec<Sighting>, Vec<Sighting>) = Default::default();
    let (mut edges, mut candidates) = Default::default();
    for (y, row) in marks.chunks_exact(width).enumerate().step_by(rows_apart) {
        find_edges(row, &mut edges);
        find_candidates(&edges, view.is_lenient, &mut candidates);
        for edges in candidates.iter().map(|&first| &edges[first..first + 6]) {
            let x = (edges[2] + edges[3]) / 2;
            if 2 * (edges[3] - edges[2]) < (edges[2] - edges[1]) + (edges[4] - edges[3]) + 2 {
                continue;
            }
            let Some(across) = Crossing::new(view, std::array::from_fn(|i| edges[i] as f64)) else {
                continue;
            };
            let asides: &[f64] = if view.is_lenient { &[0.0, -ASIDE, ASIDE] } else { &[0.0] };
            let column =
                |aside: &f64| ((x as f64 + aside * across.unit) as usize).clamp(edges[2], edges[3] - 1);
            let down =
                |aside: &f64| cross_column(view, (column(aside), y), (LONGEST_COLUMN * across.unit) as usize);
            let Some(down) = asides.iter().find_map(down) else { continue };
            if !ASPECTS.contains(&(across.unit / down.unit)) {
                continue;
            }
            let centre = Point::new(across.centre, down.centre);
            let unit = (across.unit * down.unit).sqrt();
            record(
                &mut open,
                Sighting { centre, unit, dark: row[x] == 1, votes: across.quality * down.quality },
            );
        }
        closed.extend(open.extract_if(.., |sighting| y as f64 > sighting.centre.y + 3.0 * sighting.unit));
    }
    closed.append(&mut open);
    // Large finders are crossed by more rows, and are less likely to be chance.
    best_first(closed, |sighting| sighting.votes / sighting.unit.sqrt())
}

/// The places where a row's marks change, and its two ends. The loop over the changes is hard to predict, so it is
/// entered only once for 64 pixels.
pub fn find_edges(row: &[u8], edges: &mut Vec<usize>) {
    edges.clear();
    edges.push(0);
    let before = row.as_chunks::<16>().0;
    let after = row[1..].as_chunks::<16>().0;
    for (chunk, (before, after)) in before.chunks(4).zip(after.chunks(4)).enumerate() {
        let mut changes = before.iter().zip(after).rev().fold(0u64, |changes, (&before, &after)| {
            changes << 16 | u64::from(u8x16::from(before).simd_ne(u8x16::from(after)).to_bitmask())
        });
        edges.extend((0..changes.count_ones()).map(|_| {
            let edge = 64 * chunk + 1 + changes.trailing_zeros() as usize;
            changes &= changes - 1;
            edge
        }));
    }
    edges.extend((16 * after.len() + 1..row.len() + 1).filter(|&x| x == row.len() || row[x] != row[x - 1]));
}

/// Lists the first of each six edges that may pass as a [`Crossing`]. Nearly all fail, so four are tested at a time.
fn find_candidates(edges: &[usize], is_lenient: bool, candidates: &mut Vec<usize>) {
    /// Rounding must not lose a crossing that only just passes.
    const SLACK: f32 = 1.001;
    candidates.clear();
    let mut first = 0;
    while let Some(nine) = edges.get(first..first + 9) {
        let from = |at: usize| i32x4::from(std::array::from_fn(|lane| nine[at + lane] as i32));
        let [mut a, b, centre, d, mut e] = std::array::from_fn(|at| (from(at + 1) - from(at)).round_float());
        if is_lenient {
            [a, e] = [a, e].map(|outer| outer.fast_min(centre * (1.0 / 3.0)));
        }
        let spans = [a + b, b + centre, centre + d, d + e];
        let unit = (spans[0] + spans[1] + spans[2] + spans[3]) * (1.0 / 12.0);
        let errors = spans.into_iter().zip(SPANS).map(|(span, units)| (span - unit * units as f32).abs());
        let error = errors.fold(f32x4::ZERO, f32x4::fast_max);
        let mut passes = error.simd_lt(unit * (SLACK * MOST_SPAN_ERROR as f32)).to_bitmask();
        while passes != 0 {
            candidates.push(first + passes.trailing_zeros() as usize);
            passes &= passes - 1;
        }
        first += 4;
    }
    candidates.extend(first..edges.len().saturating_sub(5));
}

fn record(open: &mut Vec<Sighting>, new: Sighting) {
    // Only a pattern made to look like thousands of finders gets this far, and it must not take long.
    const MOST_OPEN: usize = 500;
    let same = |old: &&mut Sighting| {
        old.dark == new.dark
            && (old.centre - new.centre).amax() < 1.5 * old.unit
            && SAME_SIZE.contains(&(old.unit / new.unit))
    };
    if let Some(old) = open.iter_mut().find(same) {
        old.votes += new.votes;
        old.centre += (new.centre - old.centre) * (new.votes / old.votes);
        old.unit += (new.unit - old.unit) * (new.votes / old.votes);
    } else if open.len() < MOST_OPEN {
        open.push(new);
    }
}

pub struct Crossing {
    pub centre: f64,
    pub unit: f64,
    quality: f64,
}

impl Crossing {
    /// Measures from edge to like edge, which spreading ink does not change.
    #[inline]
    pub fn new(view: &View, mut edges: [f64; 6]) -> Option<Self> {
        if view.is_lenient {
            let ring = (edges[3] - edges[2]) / 3.0;
            (edges[0], edges[5]) = (edges[0].max(edges[1] - ring), edges[5].min(edges[4] + ring));
        }
        let spans = [edges[2] - edges[0], edges[3] - edges[1], edges[4] - edges[2], edges[5] - edges[3]];
        let unit = spans.iter().sum::<f64>() / 12.0;
        // `f64::max` would be a call in WebAssembly, and this runs for every candidate.
        let errors = spans.iter().zip(SPANS).map(|(span, units)| (span - units * unit).abs());
        let error = errors.fold(0.0, |most, error| if error > most { error } else { most });
        let fits = error < MOST_SPAN_ERROR * unit && edges[3] - edges[2] > LEAST_CENTRE * unit;
        fits.then(|| Self {
            centre: edges[1..5].iter().sum::<f64>() / 4.0,
            unit,
            quality: 1.0 - error / unit,
        })
    }
}

fn cross_column(view: &View, (x, y): (usize, usize), reach: usize) -> Option<Crossing> {
    let marks = &view.marks;
    let width = view.width;
    let (top, bottom) = (y.saturating_sub(reach), (y + reach).min(view.height));
    let changes = |y: usize| marks[y * width + x] != marks[(y - 1) * width + x];
    let edge_above = |y: usize, top: usize| (top + 1..y + 1).rfind(|&y| changes(y)).unwrap_or(top);
    let edge_below = |y: usize, bottom: usize| (y..bottom).find(|&y| changes(y)).unwrap_or(bottom);
    let (c, d) = (edge_above(y, top), edge_below(y + 1, bottom));
    // The centre limits how wide the rings may be, so most columns are given up early.
    let rings = ((d - c) as f64 * (SPANS[0] + MOST_SPAN_ERROR) / LEAST_CENTRE) as usize + 1;
    let (top, bottom) = (top.max(c.saturating_sub(rings)), bottom.min(d + rings));
    let next_above = |edge: usize| (edge > top).then(|| edge_above(edge - 1, top));
    let next_below = |edge: usize| (edge < bottom).then(|| edge_below(edge + 1, bottom));
    let (b, e) = (next_above(c).filter(|&b| b > top)?, next_below(d)?);
    let f = next_below(e)?;
    Crossing::new(view, [next_above(b)?, b, c, d, e, f].map(|edge| edge as f64))
}

#[cfg(test)]
mod tests {
    use base::testing::seeded;
    use proptest::prelude::*;

    use super::*;

    /// A picture of one row, or of one column, with these runs.
    fn strip(runs: &[usize], is_row: bool, is_lenient: bool) -> View {
        let marks: Vec<u8> = (0..).zip(runs).flat_map(|(at, &run)| vec![at % 2; run]).collect();
        let (width, height) = if is_row { (marks.len(), 1) } else { (1, marks.len()) };
        View { width, height, grey: Vec::new(), marks, scale: 1.0, grain: 1.0, is_lenient }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn the_quick_tests_lose_no_crossing(runs in prop::collection::vec(1..9usize, 1..120), is_lenient: bool) {
            let [row, column] = [true, false].map(|is_row| strip(&runs, is_row, is_lenient));
            let (mut edges, mut candidates) = Default::default();
            find_edges(&row.marks, &mut edges);
            prop_assert_eq!(edges.windows(2).map(|ends| ends[1] - ends[0]).collect::<Vec<_>>(), runs);
            find_candidates(&edges, is_lenient, &mut candidates);
            for (first, six) in edges.windows(6).enumerate() {
                let plain = Crossing::new(&row, std::array::from_fn(|at| six[at] as f64));
                prop_assert!(plain.is_none() || candidates.contains(&first));
                let down = cross_column(&column, (0, six[2]), column.height);
                prop_assert_eq!(down.map(|down| down.unit), plain.map(|plain| plain.unit));
            }
        }
    }
}
