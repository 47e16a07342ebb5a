//! Spots finders by their runs of 1 : 1 : 3 : 1 : 1, across and down.

use crate::qr::picture::Point;
use crate::rank::best_first;

pub struct Sighting {
    pub centre: Point,
    /// A seventh of the runs' length. For a turned finder that is up to √2 modules.
    pub unit: f64,
    pub dark: bool,
    /// How well the rows that cross it agree.
    votes: f64,
}

/// The likeliest first.
pub fn sightings(marks: &[bool], width: usize) -> Vec<Sighting> {
    let (mut open, mut closed): (Vec<Sighting>, Vec<Sighting>) = Default::default();
    let mut edges = Vec::new();
    for (y, row) in marks.chunks_exact(width).enumerate() {
        edges.clear();
        edges.extend((0..=width).filter(|&x| x == 0 || x == width || row[x] != row[x - 1]));
        for edges in edges.windows(6) {
            let x = (edges[2] + edges[3]) / 2;
            let Some(across) = Crossing::new(std::array::from_fn(|i| edges[i] as f64)) else { continue };
            let Some(down) = cross_column(marks, width, (x, y), (10.0 * across.unit) as usize) else {
                continue;
            };
            if !(0.5..2.0).contains(&(across.unit / down.unit)) {
                continue;
            }
            let (centre, unit) = (Point::new(across.centre, down.centre), 0.5 * (across.unit + down.unit));
            record(&mut open, Sighting { centre, unit, dark: row[x], votes: across.quality * down.quality });
        }
        closed.extend(open.extract_if(.., |sighting| y as f64 > sighting.centre.y + 3.0 * sighting.unit));
    }
    closed.append(&mut open);
    // Large finders are crossed by more rows, and are less likely to be chance.
    best_first(closed, |sighting| sighting.votes / sighting.unit.sqrt())
}

fn record(open: &mut Vec<Sighting>, new: Sighting) {
    // Only a pattern made to look like thousands of finders gets this far, and it must not take long.
    const MOST_OPEN: usize = 500;
    let same = |old: &&mut Sighting| {
        old.dark == new.dark
            && (old.centre - new.centre).amax() < 1.5 * old.unit
            && (0.6..1.6).contains(&(old.unit / new.unit))
    };
    if let Some(old) = open.iter_mut().find(same) {
        old.votes += new.votes;
        old.centre += (new.centre - old.centre) * (new.votes / old.votes);
        old.unit += (new.unit - old.unit) * (new.votes / old.votes);
    } else if open.len() < MOST_OPEN {
        open.push(new);
    }
}

struct Crossing {
    centre: f64,
    unit: f64,
    quality: f64,
}

impl Crossing {
    /// Measures from edge to like edge, which spreading ink does not change.
    #[inline]
    fn new(edges: [f64; 6]) -> Option<Self> {
        let spans = [edges[2] - edges[0], edges[3] - edges[1], edges[4] - edges[2], edges[5] - edges[3]];
        let unit = spans.iter().sum::<f64>() / 12.0;
        let error = spans
            .iter()
            .zip([2.0, 4.0, 4.0, 2.0])
            .map(|(span, units)| (span - units * unit).abs())
            .fold(0.0, f64::max);
        let fits = error < 0.75 * unit && edges[3] - edges[2] > 1.9 * unit;
        fits.then(|| Self {
            centre: edges[1..5].iter().sum::<f64>() / 4.0,
            unit,
            quality: 1.0 - error / unit,
        })
    }
}

fn cross_column(marks: &[bool], width: usize, (x, y): (usize, usize), reach: usize) -> Option<Crossing> {
    let height = marks.len() / width;
    let is_edge = |&y: &usize| y == 0 || y == height || marks[y * width + x] != marks[(y - 1) * width + x];
    let mut above = (y.saturating_sub(reach)..=y).rev().filter(is_edge);
    let mut below = (y + 1..=(y + reach).min(height)).filter(is_edge);
    let [c, b, a] = [above.next()?, above.next()?, above.next()?];
    Crossing::new([a, b, c, below.next()?, below.next()?, below.next()?].map(|edge| edge as f64))
}
