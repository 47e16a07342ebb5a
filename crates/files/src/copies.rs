//! Finds the columns that hold the same orientation again, and from the numbers their convention.

use crate::notation::LayoutRules;
use std::f64::consts::{FRAC_PI_2, PI};

use nalgebra::Matrix3;

use super::detect::{named, unnamed};
use super::names::{Header, Triple};
use super::notation::{Notation, distance};
use super::sample::Sample;
use base::euler::SEQUENCES;
use base::layout::{Content, Layout, Unit};

const ROWS: usize = 40;
/// Devices work out their Euler angles in low precision. In radians, a tenth of a degree.
const BETWEEN_FORMS: f64 = 0.00175;
/// However few decimals a file has, a copy is not further off.
const COARSEST: f64 = 0.03;
/// Each costs a search through thousands of conventions.
const MOST_TRIPLES: usize = 6;
const MOST_UNNAMED_COLUMNS: usize = 40;
const PERMUTATIONS: [[usize; 3]; 6] = [[2, 1, 0], [0, 1, 2], [1, 0, 2], [2, 0, 1], [1, 2, 0], [0, 2, 1]];

#[derive(Default)]
pub struct Copies {
    /// Each with the angle by which it may be off in a row.
    pub notations: Vec<(Notation, f64)>,
    /// Columns that are named like an orientation, and are no copy that we can tell.
    pub others: Vec<usize>,
}

pub fn find(sample: &Sample, header: &Header, layout: &Layout) -> Copies {
    let mut taken: Vec<usize> = layout
        .columns
        .iter()
        .copied()
        .chain(layout.time)
        .chain(layout.only.iter().map(|only| only.0))
        .chain(layout.by.iter().flatten().copied())
        .collect();
    let frames = named::frames(sample, header);
    let mut copies = Copies::default();
    let mut triples = header.triples();
    if let Some(matcher) = Matcher::new(sample, layout) {
        let mut claim = |columns: &[usize], search: &dyn Fn() -> Option<Notation>| {
            if let Some(copy) = columns.iter().all(|column| !taken.contains(column)).then(search).flatten() {
                taken.extend(columns);
                let tolerance = matcher.tolerance(&copy.layout);
                copies.notations.push((copy, tolerance));
            }
        };
        let is_narrow = sample.width <= MOST_UNNAMED_COLUMNS && matcher.turns;
        let runs = if is_narrow { unnamed::rotations(sample) } else { Vec::new() };
        for reading in frames
            .iter()
            .chain(&runs)
            .chain(&named::directions(sample, header))
            .filter(|reading| reading.fits())
        {
            claim(&reading.layout.columns, &|| matcher.copy_in(&reading.layout));
        }
        triples = base::order::best_first(triples, |triple| {
            -(triple.columns[0].abs_diff(layout.columns[0]) as f64)
        });
        for triple in triples.iter().take(MOST_TRIPLES) {
            claim(&triple.columns, &|| matcher.angles_in(triple, true));
        }
        for (column, _) in header.named_angles().take(MOST_UNNAMED_COLUMNS) {
            claim(&[column], &|| matcher.angle_in(column));
        }
        // Without names, all three must move, or a position could pass for angles that stay zero.
        let may_be_angle = |column: &usize| {
            !header.is_coordinate(*column) && (1e-2..=720.0).contains(&sample.spread(*column))
        };
        for columns in (2..sample.width).filter(|_| is_narrow).map(|last| [last - 2, last - 1, last]) {
            claim(&columns, &|| {
                columns
                    .iter()
                    .all(may_be_angle)
                    .then(|| matcher.angles_in(&Triple::unnamed(columns), false))?
            });
        }
    }
    let named =
        frames.iter().filter(|reading| reading.fits()).flat_map(|reading| reading.layout.columns.clone());
    let named = named
        .chain(triples.iter().flat_map(|triple| triple.columns))
        .chain(header.named_angles().filter(|angle| angle.1).map(|angle| angle.0));
    let mut is_other = vec![false; sample.table.width];
    named.chain(header.gravity()).for_each(|column| {
        is_other[column] = !taken.contains(&column) && sample.column(column).any(|value| value != 0.0)
    });
    copies.others = (0..is_other.len()).filter(|&column| is_other[column]).collect();
    copies
}

/// Compares other columns with the orientation, on a few rows.
pub struct Matcher<'a> {
    sample: &'a Sample<'a>,
    layout: &'a Layout,
    /// Each comes with its row of the sample.
    rotations: Vec<(usize, Matrix3<f64>)>,
    rounding: f64,
    /// The orientation changes by far more than a copy may be off.
    turns: bool,
}

impl<'a> Matcher<'a> {
    /// `None` for frames that have no other notation.
    pub fn new(sample: &'a Sample<'a>, layout: &'a Layout) -> Option<Self> {
        let notation = layout.is_rotation().then(|| Notation::plain(layout.clone()))?;
        let known: Vec<_> =
            (0..sample.rows.len()).filter_map(|row| Some((row, sample.values(row, layout)?))).collect();
        let some = known.iter().step_by(known.len().div_ceil(ROWS).max(1));
        let rotations: Vec<_> = some.map(|(row, values)| (*row, notation.rotation(values))).collect();
        let rounding = rounding(sample, layout);
        let first = rotations.first()?.1;
        let turns = rotations
            .iter()
            .any(|(_, rotation)| distance(rotation, &first) > 3.0 * (BETWEEN_FORMS + rounding));
        Some(Self { sample, layout, rotations, rounding, turns })
    }

    /// The same rotation or its inverse, as a quaternion, a matrix or a direction in the plane.
    pub fn copy_in(&self, other: &Layout) -> Option<Notation> {
        // Two sensors at rest may well agree.
        let is_comparable =
            other.shape() == self.layout.shape() && (other.content != self.layout.content || self.turns);
        let both = [false, true].map(|is_inverse| Notation { is_inverse, ..Notation::plain(other.clone()) });
        is_comparable.then(|| self.best(&mut both.into_iter()))?
    }

    /// Whether these layouts or the named angles repeat the orientation in a customary way.
    pub fn has_plain_copy(&self, header: &Header, layouts: &[Layout]) -> bool {
        let customary = |triple: &Triple| {
            let (turns, axes, _) = triple.orders[0];
            Unit::BOTH
                .map(|unit| Notation::plain(Layout::euler(turns.map(|at| triple.columns[at]), axes, unit)))
        };
        layouts.iter().any(|layout| !layout.overlaps(self.layout) && self.copy_in(layout).is_some())
            || header
                .triples()
                .iter()
                .take(MOST_TRIPLES)
                .any(|triple| self.best(&mut customary(triple).into_iter()).is_some())
    }

    /// Tries every order, unit and sign. `is_named` adds the offsets between north and east, and up and down.
    fn angles_in(&self, triple: &Triple, is_named: bool) -> Option<Notation> {
        if self.layout.shape() != (3, 3) || (self.layout.content == Content::Euler && !self.turns) {
            return None;
        }
        let customary = triple.orders.iter().map(|&(turns, axes, _)| (turns, axes));
        let orders: Vec<_> = customary
            .chain(SEQUENCES.iter().flat_map(|&axes| PERMUTATIONS.map(|turns| (turns, axes))))
            .collect();
        let mut layouts = Vec::new();
        for unit in Unit::BOTH {
            layouts.extend(
                orders
                    .iter()
                    .map(|(turns, axes)| Layout::euler(turns.map(|at| triple.columns[at]), axes, unit)),
            );
            layouts.push(Layout::rotation_vector(triple.columns, unit));
        }
        // An inverse is the same angles in reverse with other signs, so it needs no search of its own.
        let quirks = (0..if is_named { 128 } else { 8 }).map(|bits: u32| {
            let quarters = |shift: u32| FRAC_PI_2 * f64::from(bits >> shift & 3);
            (
                [0, 1, 2].map(|at| if bits >> at & 1 == 0 { 1.0 } else { -1.0 }),
                [quarters(3), 0.0, quarters(5)],
            )
        });
        let notations = |(signs, offsets): ([f64; 3], [f64; 3])| {
            let allowed = layouts.iter().filter(move |layout| {
                layout.content == Content::Euler || (offsets == [0.0; 3] && signs == [signs[0]; 3])
            });
            allowed.map(move |layout| Notation { signs, offsets, ..Notation::plain(layout.clone()) })
        };
        self.best(&mut quirks.flat_map(notations))
    }

    /// One of the three angles of any order, such as a heading.
    fn angle_in(&self, column: usize) -> Option<Notation> {
        let sequences = if self.layout.shape() == (3, 3) { &SEQUENCES[..8] } else { &SEQUENCES[..1] };
        let mut notations = Vec::new();
        for (quirk, unit) in (0..16).flat_map(|quirk: u32| Unit::BOTH.map(|unit| (quirk, unit))) {
            for (axes, slot) in sequences.iter().flat_map(|axes| [0, 1, 2].map(|slot| (axes, slot))) {
                let layout =
                    Layout::angle(column, unit).with(|layout| layout.axes = Some((*axes).to_owned()));
                let sign = if quirk & 1 == 0 { 1.0 } else { -1.0 };
                let offset = PI / 2.0 * f64::from(quirk >> 2);
                notations.push(Notation {
                    layout,
                    is_inverse: quirk & 2 != 0,
                    signs: [sign; 3],
                    offsets: [offset; 3],
                    slot,
                });
            }
        }
        // A constant agrees with any angle that stands still.
        let moves = |copy: &Notation| {
            self.sample.spread(column) * copy.layout.radians() > 3.0 * self.tolerance(&copy.layout)
        };
        self.best(&mut notations.into_iter().filter(moves))
    }

    /// The one that agrees best. A later one, which is less customary, must be clearly better.
    fn best(&self, notations: &mut dyn Iterator<Item = Notation>) -> Option<Notation> {
        let mut best: Option<(f64, Notation)> = None;
        for notation in notations {
            let Some(misfit) = self.misfit(&notation, 2.0 * COARSEST + BETWEEN_FORMS) else { continue };
            let is_better = best.as_ref().is_none_or(|(least, _)| misfit < 0.5 * least - 1e-9);
            if is_better && self.misfit(&notation, self.tolerance(&notation.layout)).is_some() {
                best = Some((misfit, notation));
            }
        }
        best.map(|(_, notation)| notation)
    }

    fn tolerance(&self, other: &Layout) -> f64 {
        let is_same_form = other.content == self.layout.content && other.unit == self.layout.unit;
        let own = self.rounding;
        let others = rounding(self.sample, other);
        match is_same_form {
            // The same number prints the same. Euler angles may be in another order, and so be other numbers.
            true if own == others && other.content != Content::Euler => 1e-6,
            true => own + others + 1e-6,
            false => own + others + BETWEEN_FORMS,
        }
    }

    /// The mean angle by which it is off, if at least three rows in four are within `tolerance`.
    fn misfit(&self, copy: &Notation, tolerance: f64) -> Option<f64> {
        let mut hits = 0;
        let mut misses = 0;
        let mut sum = 0.0;
        for (row, rotation) in &self.rotations {
            let Some(values) = self.sample.values(*row, &copy.layout) else { continue };
            let off = copy.angle_from(&values, rotation);
            if off <= tolerance {
                hits += 1;
                sum += off;
            } else {
                misses += 1;
            }
            if misses > hits + 2 {
                return None;
            }
        }
        (hits > 0 && hits >= 3 * misses).then(|| sum / f64::from(hits))
    }
}

/// The most by which printing moves a rotation.
fn rounding(sample: &Sample, layout: &Layout) -> f64 {
    let resolution = sample.resolution(&layout.columns);
    match layout.holds_angles() {
        true => (0.5 * layout.columns.len() as f64 * resolution * layout.radians()).min(COARSEST),
        // Whole numbers are exact here, or else in a fine fixed point.
        false if resolution == 1.0 => 0.0,
        false => (2.0 * resolution).min(COARSEST),
    }
}
