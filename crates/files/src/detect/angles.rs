//! Readings as angles. Any numbers make a rotation, so they can only rank these, and tell their unit.

use crate::notation::LayoutRules;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::reading::Reading;
use crate::cell;
use crate::names::{Header, Triple};
use crate::sample::Sample;
use crate::table::SAMPLE_ROWS;
use base::euler::wrapped;
use base::layout::{Layout, Unit};
use base::order::quantile;

/// A sample of an angle that goes all the way round spans at least this share of a turn.
const LEAST_OF_A_TURN: f64 = 0.9;

/// Every order and likely unit of three angles, the likeliest first.
pub fn of_triple(sample: &Sample, header: &Header, triple: &Triple) -> Vec<Reading> {
    let mut readings: Vec<Reading> = Vec::new();
    for unit in units(sample, header, &triple.columns) {
        let order = |&(turns, axes, title): &([usize; 3], &str, &'static str)| Reading {
            title,
            ..Reading::new(sample, Layout::euler(turns.map(|at| triple.columns[at]), axes, unit))
        };
        let (usual, unusual): (Vec<_>, Vec<_>) =
            triple.orders.iter().map(order).partition(|reading| has_usual_middle(sample, &reading.layout));
        readings.extend(usual.into_iter().chain(unusual));
        let vector = Reading::new(sample, Layout::rotation_vector(triple.columns, unit));
        readings.extend(
            triple
                .is_vector
                .then_some(Reading { title: "robot arms and OpenCV: an axis times its angle", ..vector }),
        );
    }
    let doubted =
        |reading: Reading| reading.doubted("Euler angles do not say in which order they are applied.");
    readings.into_iter().filter(Reading::has_numbers).map(doubted).collect()
}

/// `is_named` says that the header leaves no doubt that this is an angle.
pub fn of_single(sample: &Sample, header: &Header, column: usize, is_named: bool) -> Vec<Reading> {
    let mut units = units(sample, header, &[column]);
    if !units.contains(&Unit::TensOfDegrees) && goes_round_in_tens(sample, column) {
        units.push(Unit::TensOfDegrees);
    }
    let reading = |&unit: &Unit| {
        let reading = Reading::new(sample, Layout::angle(column, unit));
        match (units.len(), is_named) {
            (1, true) => reading,
            (1, false) => reading.doubted("Nothing says for sure that this one angle is the orientation."),
            _ => reading.doubted("Neither the header nor the range makes the unit of the angles certain."),
        }
    };
    units.iter().map(reading).filter(Reading::has_numbers).collect()
}

/// The reading of a column that nothing but its numbers makes an angle: they reach both ends of a turn, or pass half a
/// turn in degrees, and do not merely count up.
pub fn by_range(sample: &Sample, column: usize) -> Option<Reading> {
    let values: Vec<f64> = sample.column(column).collect();
    let of_unit = |unit: Unit| {
        let all = values.iter().map(|value| value / unit.half_turn());
        let places: Vec<f64> = all.filter(|place| (-1.002..=2.002).contains(place)).collect();
        let [least, most] = [0.0, 1.0].map(|share| quantile(places.iter().copied(), share).unwrap_or(0.0));
        let fills_a_turn = (LEAST_OF_A_TURN..=1.002).contains(&((most - least) / 2.0));
        let is_bearing = unit == Unit::Degrees && least >= 0.0 && most > 1.0 && most > least;
        // The few that lie outside may be marks.
        10 * places.len() > 9 * values.len() && (fills_a_turn || is_bearing)
    };
    let has_fractions = values.iter().any(|value| value.fract() != 0.0);
    let unit =
        Unit::BOTH.into_iter().find(|&unit| of_unit(unit) && (has_fractions || unit == Unit::Degrees))?;
    let reading = Reading::new(sample, Layout::angle(column, unit));
    (!values.is_sorted()).then(|| reading.doubted("Only its numbers suggest that a column holds an angle."))
}

/// Whole numbers up to 36 that pass from one end of that range to the other.
fn goes_round_in_tens(sample: &Sample, column: usize) -> bool {
    let is_within = |value: &f64| value.fract() == 0.0 && (0.0..=36.0).contains(value);
    let values: Vec<f64> = sample.column(column).filter(is_within).collect();
    10 * values.len() > 9 * sample.column(column).count()
        && values.windows(2).any(|pair| (pair[1] - pair[0]).abs() >= 36.0 * LEAST_OF_A_TURN)
}

/// Whether the numbers of these columns stay within a turn, in degrees.
pub fn are_in_range(sample: &Sample, columns: &[usize]) -> bool {
    columns.iter().all(|&column| {
        sample.column(column).next().is_some() && sample.column(column).all(|value| value.abs() <= 360.0)
    })
}

/// The one that the header states, or else those that the range allows.
fn units(sample: &Sample, header: &Header, columns: &[usize]) -> Vec<Unit> {
    match header.units(columns)[..] {
        [] => {}
        // "10s" may also be the ten seconds of an average.
        [Unit::TensOfDegrees]
            if sample.typical(&Layout::angle(columns[0], Unit::Degrees), &|row| row[0].abs()) > 36.0 =>
        {
            return vec![Unit::Degrees];
        }
        [unit] => return vec![unit],
        // No layout has both, so the angles can be read only one at a time.
        _ => return Vec::new(),
    }
    let known = |column: usize| {
        sample.column(column).filter(|&value| !Layout::angle(0, Unit::Degrees).is_missing(&[value]))
    };
    let all = || columns.iter().flat_map(|&column| known(column));
    // All but a few, which may be glitches.
    let are_within =
        |limit: f64| 10 * all().filter(|value| value.abs() > 1.002 * limit).count() < all().count();
    let wraps_in_degrees = |&column: &usize| {
        known(column).zip(known(column).skip(1)).any(|(a, b)| ((a - b).abs() / 360.0 - 1.0).abs() < 0.1)
    };
    let goes_round = |&column: &usize| goes_round_in_radians(&known(column).collect::<Vec<_>>());
    if are_within(TAU) && columns.iter().any(goes_round) && all().any(|value| value.fract() != 0.0) {
        vec![Unit::Radians]
    } else if are_within(TAU) {
        vec![Unit::Radians, Unit::Degrees]
    } else if are_within(360.0)
        && (columns.iter().any(wraps_in_degrees) || !runs_on_from_zero(sample, columns))
    {
        vec![Unit::Degrees]
    } else {
        vec![Unit::Degrees, Unit::Radians]
    }
}

/// A spike or noise of a few degrees has steps of 2π too. A real wrap joins the ends of a range that is travelled.
fn goes_round_in_radians(values: &[f64]) -> bool {
    let travels = |centre: f64| {
        let places = || values.iter().map(move |value| (value - centre) / PI);
        let within = |reach: f64| places().filter(|place| place.abs() <= reach).count();
        let wraps =
            places().zip(places().skip(1)).any(|(a, b)| (a - b).abs() > 1.8 && a.abs().max(b.abs()) <= 1.002);
        wraps && 50 * within(1.002) >= 49 * values.len() && 10 * within(0.5) >= values.len()
    };
    let leaps = values.windows(2).filter(|pair| wrapped(pair[1] - pair[0]).abs() > FRAC_PI_2).count();
    20 * leaps < values.len() && (travels(0.0) || travels(PI))
}

/// Radians pass 2π only where they were unwrapped: from within the first turn, and in small steps. The steps are
/// those of the first rows, since a sample's are longer.
fn runs_on_from_zero(sample: &Sample, columns: &[usize]) -> bool {
    let runs_on = |values: Vec<f64>| {
        values.first().is_some_and(|first| first.abs() <= TAU)
            && values.windows(2).all(|pair| (pair[1] - pair[0]).abs() < TAU / 4.0)
    };
    columns.iter().all(|&column| {
        let first = sample.table.rows.iter().take(SAMPLE_ROWS);
        runs_on(first.filter_map(|row| cell::finite(sample.table.cell(row, column)?)).collect())
            || runs_on(sample.column(column).collect())
    })
}

fn has_usual_middle(sample: &Sample, layout: &Layout) -> bool {
    let centre = if layout.euler_axes().is_proper() { FRAC_PI_2 } else { 0.0 };
    let is_outside = |value: &f64| wrapped(value * layout.radians() - centre).abs() > 1.002 * FRAC_PI_2;
    50 * sample.column(layout.columns[1]).filter(is_outside).count() <= sample.rows.len()
}
