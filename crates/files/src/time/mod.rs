//! Turns a table's times into the weights of its edges.

mod packed;
pub mod stamp;

use self::stamp::Stamp;
use super::names::Header;
use super::table::{Row, Table};
use super::{cell, is_few};
use base::error::{Error, Result};
use base::layout::{DateOrder, Layout};
use base::order::median;

/// Timestamps that nearly coincide must not weld two nodes together.
const HEAVIEST_EDGE: f64 = 10.0;
/// Columns that are tried as the time, since each costs a pass over the file.
const MOST_CANDIDATES: usize = 6;

/// One time for each row, NaN where it has none.
pub struct Times {
    values: Vec<f64>,
    /// It is −1 in a log that has its newest row first, and otherwise 1.
    sense: f64,
    /// The rows whose cell is neither a time nor empty.
    pub broken: Vec<usize>,
}

/// The column that tells the time best: the first that is about as fine as any.
pub fn find(table: &Table, header: &Header, rows: &[&Row], taken: &[usize]) -> Option<usize> {
    let usable =
        |column| Some((column, Times::likeliest(table, header, rows, column).advancing_share().ok()?));
    let shares: Vec<(usize, f64)> = candidates(table, header, rows, taken).filter_map(usable).collect();
    let finest = shares.iter().fold(0.0, |most: f64, &(_, share)| most.max(share));
    shares.into_iter().find(|&(_, share)| share >= 0.8 * finest).map(|(column, _)| column)
}

/// The weights of the edges between rows that have these times, unless all are alike. NaN stands for no time.
///
/// # Errors
/// If the times do not run one way.
pub fn edge_weights_of(values: Vec<f64>) -> Result<Option<Vec<f64>>> {
    let times = Times::new(values, Vec::new());
    times.advancing_share().map_err(|fault| super::unreadable(None, format!("the list of times {fault}")))?;
    Ok(times.spacing().and_then(|(_, weights)| weights))
}

/// Why a table that seems to have times is read without.
pub fn why_unused(table: &Table, header: &Header, rows: &[&Row], taken: &[usize]) -> Option<String> {
    let Some(column) = candidates(table, header, rows, taken).next() else {
        return header.splits_the_time().then(|| "it is spread over several columns".to_owned());
    };
    let fault = Times::likeliest(table, header, rows, column).advancing_share().err()?;
    Some(format!("{} {fault}", table.column_name(column)))
}

/// Whether a column without a name could be a time.
pub fn rises(table: &Table, header: &Header, rows: &[&Row], column: usize) -> bool {
    let times = Times::likeliest(table, header, rows, column);
    let falls = times.known_steps().filter(|&step| step < 0.0).count();
    times.advancing_share().is_ok() && 10 * falls < rows.len()
}

fn candidates(table: &Table, header: &Header, rows: &[&Row], taken: &[usize]) -> impl Iterator<Item = usize> {
    let middle = rows.get(rows.len() / 2).into_iter().flat_map(|row| table.cells(row).take(table.width));
    let stamped = middle.enumerate().filter(|(_, text)| cell::number(text).is_none() && cell::is_value(text));
    let mut columns = header.times();
    columns.extend(stamped.map(|(column, _)| column));
    columns.extend(header.packet_counter());
    columns.retain(|column| !taken.contains(column));
    columns.into_iter().take(MOST_CANDIDATES)
}

impl Times {
    fn new(values: Vec<f64>, broken: Vec<usize>) -> Self {
        let times = Self { values, sense: 1.0, broken };
        let balance: i64 =
            times.known_steps().map(|step| i64::from(step > 0.0) - i64::from(step < 0.0)).sum();
        Self { sense: if balance < 0 { -1.0 } else { 1.0 }, ..times }
    }

    /// Asks if the dates can be read in orders that give different gaps.
    pub fn read(
        table: &Table,
        header: &Header,
        rows: &[&Row],
        layout: &Layout,
        column: usize,
    ) -> Result<Self> {
        let orders = layout.dates.as_ref().map_or(&DateOrder::ALL[..], std::slice::from_ref);
        let mut readings = Self::readings(table, header, rows, column, orders);
        if readings.len() == 1 {
            return Ok(readings.remove(0).1);
        }
        let choice = |&(order, _): &(DateOrder, _)| {
            let label = format!("dates with the {} first", order.first_part());
            base::layout::choice(label, layout.clone().with(|layout| layout.dates = Some(order)))
        };
        Err(Error::Ambiguous {
            question: format!(
                "The dates in {} can be read in more than one order. Which is meant?",
                table.column_name(column)
            ),
            choices: readings.iter().map(choice).collect(),
        })
    }

    pub fn likeliest(table: &Table, header: &Header, rows: &[&Row], column: usize) -> Self {
        Self::readings(table, header, rows, column, &DateOrder::ALL).swap_remove(0).1
    }

    /// The orders of the dates that fit best, one for each result.
    fn readings(
        table: &Table,
        header: &Header,
        rows: &[&Row],
        column: usize,
        orders: &[DateOrder],
    ) -> Vec<(DateOrder, Self)> {
        let moments: Vec<Option<Stamp>> = rows.iter().map(|row| moment(table, header, row, column)).collect();
        let mut readings: Vec<(DateOrder, Self)> = Vec::new();
        let has_dates = moments.iter().flatten().any(|moment| moment.date.is_some());
        for &order in if has_dates { orders } else { &orders[..1] } {
            let times = Self::in_order(&moments, order);
            let is_same = |other: &Self| {
                other.broken == times.broken
                    && other.known_steps().zip(times.known_steps()).all(|(a, b)| (a - b).abs() < 1e-4)
            };
            if !readings.iter().any(|(_, other)| is_same(other)) {
                readings.push((order, times));
            }
        }
        let turns = |times: &Self| {
            let signs: Vec<bool> =
                times.known_steps().filter(|&step| step != 0.0).map(|step| step > 0.0).collect();
            signs.chunk_by(bool::eq).count()
        };
        // In the wrong order, a log that runs through midnight leaps by a month.
        let leaps = |times: &Self| {
            let dates = moments.iter().zip(&times.values).filter(|(_, time)| !time.is_nan());
            let dates: Vec<_> = dates.map(|(moment, _)| moment.and_then(|moment| moment.date)).collect();
            let mut changes =
                dates.windows(2).zip(times.known_steps()).filter(|(pair, _)| pair[0] != pair[1]);
            changes.any(|(_, step)| step.abs() > 1.5 * 86_400.0)
        };
        let is_dotted = moments.iter().flatten().any(|moment| moment.date.is_some_and(|date| date.is_dotted));
        let faults = |(order, times): &(DateOrder, Self)| {
            (times.broken.len(), is_dotted && *order != DateOrder::DayFirst, turns(times), leaps(times))
        };
        let fewest = readings.iter().map(faults).min();
        readings.retain(|reading| Some(faults(reading)) == fewest);
        readings
    }

    fn in_order(moments: &[Option<Stamp>], order: DateOrder) -> Self {
        // Days count from the first, so that fractions of a second keep their digits.
        let mut first_day = None;
        let (mut values, mut broken) = (Vec::new(), Vec::new());
        for (at, moment) in moments.iter().enumerate() {
            let time = moment.and_then(|Stamp { date, clock }| {
                let day = date.map_or(Some(0), |date| {
                    date.day_number(order).map(|day| day - *first_day.get_or_insert(day))
                })?;
                Some(86_400.0 * day as f64 + clock.unwrap_or(0.0))
            });
            broken.extend(time.is_none().then_some(at));
            values.push(time.unwrap_or(f64::NAN));
        }
        if moments.iter().flatten().all(|moment| moment.date.is_none()) {
            packed::unpack(&mut values);
            unwrap(&mut values);
        }
        Self::new(values, broken)
    }

    fn known_steps(&self) -> impl Iterator<Item = f64> {
        let known = || self.values.iter().filter(|time| !time.is_nan());
        known().zip(known().skip(1)).map(|(earlier, later)| later - earlier)
    }

    /// The share of the rows at which time moves on, or why these are no times.
    fn advancing_share(&self) -> std::result::Result<f64, &'static str> {
        let rows = self.values.len();
        let known = self.values.iter().filter(|time| !time.is_nan()).count();
        let [rises, falls] =
            [1.0, -1.0].map(|sign| self.known_steps().filter(|step| sign * step > 0.0).count());
        if known == 0 || (2 * known <= rows && !is_few(self.broken.len(), rows)) {
            Err("holds no numbers, dates or clock times that can be read")
        } else if rises + falls == 0 && rows > 1 {
            Err("never changes")
        } else if 3 * rises.min(falls) > rises.max(falls) + 2 {
            Err("goes back and forth")
        } else {
            // One that keeps starting again, as milliseconds beside a clock do, is the last resort.
            Ok(rises.max(falls) as f64 / rows as f64
                * if rises.min(falls) > 1 + rows / 1000 { 1e-6 } else { 1.0 })
        }
    }

    /// How far the time moves on from one row to another. It is NaN if either has none.
    pub fn between(&self, from: usize, to: usize) -> f64 {
        self.sense * (self.values[to] - self.values[from])
    }

    /// The rows at which the time goes back and runs on from there. A single wrong time does not do that.
    pub fn restarts(&self) -> Vec<usize> {
        let known: Vec<usize> = (0..self.values.len()).filter(|&at| !self.values[at].is_nan()).collect();
        let starts_again = |rows: &&[usize]| {
            self.between(rows[1], rows[2]) < 0.0
                && self.between(rows[0], rows[2]) <= 0.0
                && self.between(rows[1], rows[3]) <= 0.0
        };
        known.windows(4).filter(starts_again).map(|rows| rows[2]).collect()
    }

    /// The typical step, and that over each edge's own unless all are alike.
    pub fn spacing(&self) -> Option<(f64, Option<Vec<f64>>)> {
        let steps = self.steps();
        let is_usable = |step: &f64| *step > 0.0 && step.is_finite();
        let typical = median(steps.iter().copied().filter(is_usable))?;
        // A clock that is coarser than the rows stands still for most. Only skipped ticks are gaps then.
        let rows_a_tick = median(steps.split(is_usable).map(|still| 1.0 + still.len() as f64))?;
        let weight = |step: &f64| match step {
            // A step that is zero, backwards or unknown says nothing about the motion, so it counts as typical.
            step if !is_usable(step) => 1.0,
            step if rows_a_tick > 1.0 => 1.0 / (1.0 + rows_a_tick * (step / typical - 1.0).round().max(0.0)),
            step => (typical / step).min(HEAVIEST_EDGE),
        };
        let weights: Vec<f64> = steps.iter().map(weight).collect();
        Some((
            typical / rows_a_tick,
            weights.iter().any(|weight| (weight - 1.0).abs() > 1e-3).then_some(weights),
        ))
    }

    /// Rows without a time share the interval between their neighbours.
    fn steps(&self) -> Vec<f64> {
        let mut steps = vec![f64::NAN; self.values.len().saturating_sub(1)];
        let known = || (0..self.values.len()).filter(|&at| !self.values[at].is_nan());
        for (from, to) in known().zip(known().skip(1)) {
            steps[from..to].fill(self.between(from, to) / (to - from) as f64);
        }
        steps
    }
}

/// A number counts as a clock. A date or nanoseconds in the next column complete the time.
fn moment(table: &Table, header: &Header, row: &Row, column: usize) -> Option<Stamp> {
    let text = table.cell(row, column).unwrap_or_default();
    if let Some(number) = cell::number(text) {
        let nanoseconds = table.cell(row, column + 1).filter(|_| header.holds_nanoseconds(column + 1));
        return Some(Stamp {
            date: None,
            clock: Some(number + 1e-9 * nanoseconds.and_then(cell::finite).unwrap_or(0.0)),
        });
    }
    let own = Stamp::parse(text)?;
    if own.date.is_some() == own.clock.is_some() {
        return Some(own);
    }
    let beside = [column.wrapping_sub(1), column + 1].into_iter().filter_map(|at| table.cell(row, at));
    let mut halves = beside.filter(|text| cell::number(text).is_none());
    let joined = halves.find_map(|half| {
        let [date, clock] = if own.date.is_some() { [text, half] } else { [half, text] };
        Stamp::parse(&format!("{date} {clock}")).filter(|both| both.date.is_some() && both.clock.is_some())
    });
    joined.or(Some(own))
}

/// Clocks start again each hour or day, and counters overflow.
fn unwrap(times: &mut [f64]) {
    const PERIODS: [f64; 5] = [1440.0, 3600.0, 65_536.0, 86_400.0, 4_294_967_296.0];
    let mut last = f64::NEG_INFINITY;
    let mut shift = 0.0;
    for time in times.iter_mut().filter(|time| !time.is_nan()) {
        shift += PERIODS
            .iter()
            .find(|&&period| last < period && *time >= 0.0 && last - *time > 0.98 * period)
            .unwrap_or(&0.0);
        last = *time;
        *time += shift;
    }
}
