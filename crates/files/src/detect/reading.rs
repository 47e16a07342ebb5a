//! One way to read a table, and how well its numbers bear it out.

use crate::notation::{LayoutRules, length};
use crate::sample::Sample;
use base::layout::{Content, Layout};

/// How far from orthonormal the typical row may be for a reading to fit.
const MOST_DEFECT: f64 = 0.1;
/// Below this, a defect is the rounding of printed numbers.
const ROUNDING: f64 = 1e-5;
/// The length of a measured direction is typically within this share of its usual one. That leaves room for an
/// accelerometer on a walker, and for a magnetometer that was never calibrated.
const MOST_UNSTEADY: f64 = 0.4;
/// Numbers that are never negative are positions from a corner, as in a picture, unless their length is this steady.
const MOST_UNSTEADY_UNSIGNED: f64 = 0.02;

#[derive(Clone)]
pub struct Reading {
    pub layout: Layout,
    /// The name of its format or convention, if it has one.
    pub title: &'static str,
    /// Angles are always rotations, and have none to be judged by.
    pub defect: f64,
    /// Why the user must be asked, even if it has no rival.
    pub doubt: Option<&'static str>,
    /// As [`base::layout::Choice::is_offered`].
    pub is_offered: bool,
}

impl Reading {
    pub fn new(sample: &Sample, layout: Layout) -> Self {
        let defect = match layout.validate(sample.table.width) {
            Ok(()) => sample
                .typical(&layout, &|values| if layout.holds_angles() { 0.0 } else { layout.defect(values) }),
            Err(_) => f64::INFINITY,
        };
        Self { defect, ..Self::given(layout) }
    }

    pub fn given(layout: Layout) -> Self {
        Self { layout, title: "", defect: 0.0, doubt: None, is_offered: true }
    }

    /// Whether its numbers could be measurements of what it says. Flags of 0 and 1 often have unit length, and any two
    /// coordinates make a direction.
    pub fn is_credible(&self, sample: &Sample) -> bool {
        let Self { layout, .. } = self;
        let all = || layout.columns.iter().flat_map(|&column| sample.column(column));
        if layout.holds_angles() || self.doubt.is_none() {
            return true;
        }
        // A body that never turns may have the quaternion 0 0 0 1. Flags have no decimals, and stand beside what they mark.
        let has_company = layout.columns.len() + usize::from(layout.time.is_some()) < sample.width;
        let is_binary = || all().all(|value| value == 0.0 || value == 1.0);
        if has_company && sample.resolution(&layout.columns) == 1.0 && is_binary() {
            return false;
        }
        let usual = sample.typical(layout, &length);
        let unsteadiness = sample.typical(layout, &|values| (length(values) / usual - 1.0).abs());
        let has_signs = all().any(|value| value < 0.0);
        layout.content != Content::Direction
            || unsteadiness < if has_signs { MOST_UNSTEADY } else { MOST_UNSTEADY_UNSIGNED }
    }

    pub fn doubted(self, doubt: &'static str) -> Self {
        Self { doubt: Some(doubt), ..self }
    }

    pub fn fits(&self) -> bool {
        self.defect < MOST_DEFECT
    }

    pub fn has_numbers(&self) -> bool {
        self.defect.is_finite()
    }

    /// Whether it explains some of the same columns far better.
    pub fn beats(&self, other: &Self) -> bool {
        self.layout.overlaps(&other.layout) && 10.0 * self.defect + ROUNDING < other.defect
    }

    /// Part of a rotation matrix has unit length too, and so has a unit vector with a zero beside it.
    fn contains(&self, other: &Self) -> bool {
        let rank = |layout: &Layout| {
            [Content::Direction, Content::Quaternion, Content::Matrix]
                .iter()
                .position(|&content| content == layout.content)
        };
        rank(&self.layout) > rank(&other.layout)
            && self.layout.overlaps(&other.layout)
            && !self.layout.has_columns_of(&other.layout)
            && !other.beats(self)
    }
}

/// Gives the readings that fit, less those that another explains away.
pub fn confirmed(mut readings: Vec<Reading>) -> Vec<Reading> {
    readings.retain(Reading::fits);
    let is_left = |(at, own): &(usize, &Reading)| {
        let is_repeated = readings[..*at].iter().any(|earlier| earlier.layout == own.layout);
        !is_repeated && !readings.iter().any(|other| other.beats(own) || other.contains(own))
    };
    readings.iter().enumerate().filter(is_left).map(|(_, reading)| reading.clone()).collect()
}

/// A matrix that is `k` wide, as a frame or as a pose. Of a pose only the rotation is taken.
pub fn of_matrix(sample: &Sample, columns: &[usize], k: usize) -> Vec<Reading> {
    let d = columns.len() / k;
    let whole = Layout::matrix(columns.to_vec(), k);
    let block = |side: usize, row: usize, column: usize| {
        let entries = (0..side * side).map(|at| columns[at / side * row + at % side * column]);
        Reading::new(sample, Layout::matrix(entries.collect(), side))
    };
    if d == k && (3..=4).contains(&d) {
        // Whether the last row, or with the two steps swapped the last column, is 0 … 0 1.
        let is_homogeneous = |row: usize, column: usize| {
            let off = |values: &[f64]| {
                (0..d).map(|at| (values[(d - 1) * row + at * column] - f64::from(at == d - 1)).abs()).sum()
            };
            sample.typical(&whole, &off) < ROUNDING
        };
        match (is_homogeneous(k, 1), is_homogeneous(1, k)) {
            // Turns about z look like poses in the plane that never move.
            (true, true) if d == 3 => {}
            (true, _) => return vec![block(d - 1, k, 1)],
            (_, true) => return vec![block(d - 1, 1, k)],
            _ => {}
        }
    }
    match (d, k) {
        (2, 3) | (3, 4) => vec![block(d, k, 1)],
        (4, 3) => vec![Reading::new(sample, whole), block(3, k, 1)],
        _ => vec![Reading::new(sample, whole)],
    }
}

/// The ways in which these columns, in this order, could be orthonormal.
pub fn of_columns(sample: &Sample, columns: &[usize]) -> Vec<Reading> {
    let count = columns.len();
    let mut readings = of_quaternion(sample, columns);
    readings.extend((count > 1).then(|| Reading::new(sample, Layout::direction(columns.to_vec()))));
    for k in (2..=count.isqrt().min(16)).filter(|k| count.is_multiple_of(*k)) {
        readings.extend(of_matrix(sample, columns, k));
        // A square matrix fits either way round, and denoising its transpose gives the same file.
        let d = count / k;
        let by_columns = (0..count).map(|at| columns[at % k * d + at / k]).collect();
        readings.extend((d != k).then(|| Reading::new(sample, Layout::matrix(by_columns, k))));
    }
    readings.extend(if count == 12 { of_matrix(sample, columns, 4) } else { Vec::new() });
    readings
}

/// Gives one reading with the scalar part first, and one with it last.
pub fn of_quaternion(sample: &Sample, columns: &[usize]) -> Vec<Reading> {
    let &[a, b, c, d] = columns else { return Vec::new() };
    let first = Reading::new(sample, Layout::quaternion([a, b, c, d]));
    let first = first.doubted("Nothing says whether the quaternion's scalar part comes first or last.");
    vec![first.clone(), Reading { layout: Layout::quaternion([d, a, b, c]), ..first }]
}
