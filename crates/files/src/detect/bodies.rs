//! Finds out whether the rows belong to several bodies or sensors, and which column says so.

use std::cell::LazyCell;

use crate::cell;
use crate::names::Header;
use crate::notation::LayoutRules;
use crate::notation::Notation;
use crate::table::{Row, Table};
use crate::time::Times;
use base::layout::Layout;
use base::order::median;

/// More bodies than this are not offered one by one, and are found only if they follow each other.
const MOST_LISTED: usize = 80;
const MOST_COLUMNS: usize = 200;
/// Changes of the label at which the orientation is looked at.
const MOST_CHANGES: usize = 100;
/// A move is far longer than another if it is this many times as long, and beyond the rounding of printed numbers.
const FAR: f64 = 3.0;
const ROUNDING: f64 = 1e-3;

pub struct Bodies<'a> {
    pub column: usize,
    /// It is empty if there are too many, or if the column is a time that starts again.
    pub labels: Vec<&'a str>,
}

/// The rows under one reading.
struct Series<'a> {
    table: &'a Table<'a>,
    rows: &'a [&'a Row],
    notation: Notation,
    time: Option<usize>,
    times: &'a dyn Fn() -> Option<&'a Times>,
}

pub fn find<'a>(
    table: &Table<'a>,
    header: &Header,
    rows: &[&Row],
    layout: &Layout,
    time: Option<usize>,
) -> Option<Bodies<'a>> {
    let times = LazyCell::new(|| time.map(|column| Times::likeliest(table, header, rows, column)));
    let series =
        Series { table, rows, notation: Notation::plain(layout.clone()), time, times: &|| times.as_ref() };
    let columns = (0..table.width.min(MOST_COLUMNS)).filter(|&column| {
        !layout.columns.contains(&column) && time != Some(column) && !header.times().contains(&column)
    });
    let (named, others): (Vec<usize>, Vec<usize>) = columns.partition(|&column| header.may_identify(column));
    let by_label = named.into_iter().chain(others).find_map(|column| {
        let labels = labels(table, rows, column);
        let is_listed = !labels.is_empty();
        let separates = series.follow_each_other(column, is_listed)
            || (is_listed && series.take_turns(column, header.may_identify(column)));
        separates.then_some(Bodies { column, labels })
    });
    by_label.or_else(|| {
        time.filter(|_| series.starts_again()).map(|column| Bodies { column, labels: Vec::new() })
    })
}

/// The column's few different texts, leaving out any that a glitch made. There are none if it has many.
fn labels<'a>(table: &Table<'a>, rows: &[&Row], column: usize) -> Vec<&'a str> {
    let mut labels: Vec<(&str, usize)> = Vec::new();
    for text in rows.iter().filter_map(|row| table.cell(row, column)) {
        match labels.iter().position(|(label, _)| *label == text) {
            Some(at) => labels[at].1 += 1,
            None if labels.len() < MOST_LISTED && may_be_label(text) => labels.push((text, 1)),
            None => return Vec::new(),
        }
    }
    labels.retain(|&(label, count)| count > 1 && !label.is_empty());
    let covered: usize = labels.iter().map(|(_, count)| count).sum();
    let are_labels = labels.len() > 1 && 5 * covered > 4 * rows.len();
    labels.into_iter().filter(|_| are_labels).map(|(label, _)| label).collect()
}

fn may_be_label(text: &str) -> bool {
    cell::finite(text).is_none_or(|number| number.fract() == 0.0)
}

fn is_far(long: Option<f64>, short: Option<f64>) -> bool {
    long.zip(short).is_some_and(|(long, short)| long > FAR * short + ROUNDING)
}

impl Series<'_> {
    /// Whether one body ends where the next label starts. A flag or a note changes too, but the time and the
    /// orientation carry on across it.
    fn follow_each_other(&self, column: usize, is_listed: bool) -> bool {
        let label = |at: usize| self.table.cell(self.rows[at], column).unwrap_or_default();
        let changes: Vec<usize> = self.changes(column).take(MOST_CHANGES).collect();
        let is_new = |(count, &at): (usize, &usize)| {
            may_be_label(label(at))
                && changes[..=count].iter().all(|&earlier| label(earlier - 1) != label(at))
        };
        let are_blocks = changes.last().is_some_and(|&last| last >= 2 * changes.len())
            && changes.iter().enumerate().all(is_new);
        if !(is_listed || are_blocks) {
            return false;
        }
        let usual = self.usual_move(&|at| label(at) == label(at - 1));
        let jumps = changes.iter().filter(|&&at| is_far(self.step(at - 1, at), usual)).count();
        let Some(times) = (self.times)() else {
            // By chance, one move in ten or twenty is that long.
            return are_blocks && jumps >= 3 && 3 * jumps >= 2 * changes.len();
        };
        let restarts = changes.iter().filter(|&&at| times.between(at - 1, at) < 0.0).count();
        // Hours start again with each day, and milliseconds with each second. So clocks, and labels that go on and on,
        // count only if the orientation breaks off too.
        let is_plain =
            is_listed && changes.iter().all(|&at| self.time_cell(at).and_then(cell::number).is_some());
        2 * restarts > changes.len() && (is_plain || 3 * jumps >= changes.len() || self.has_dates())
    }

    /// Whether the rows of each label are far more alike than neighbouring rows, or several labels share each time.
    fn take_turns(&self, column: usize, is_named: bool) -> bool {
        let label = |at: usize| self.table.cell(self.rows[at], column);
        let changes: Vec<usize> = self.changes(column).take(MOST_CHANGES).collect();
        let changes_often = 4 * self.changes(column).count() > self.rows.len();
        let own_step = |at: usize| {
            let before = (at.saturating_sub(MOST_LISTED)..at).rfind(|&before| label(before) == label(at))?;
            self.step(before, at)
        };
        let first_rows = 1..self.rows.len().min(4 * MOST_CHANGES);
        let jumps = is_far(
            median(changes.iter().filter_map(|&at| self.step(at - 1, at))),
            median(first_rows.clone().filter_map(own_step)),
        );
        // A flag on outliers changes at jumps too, but its rows do not follow on from each other.
        let resumed = changes.iter().filter(|&&at| is_far(self.step(at - 1, at), own_step(at))).count();
        let interleaves = changes.len() >= 10 && 10 * resumed >= 8 * changes.len();
        let is_simultaneous =
            |at: usize| self.time_cell(at).is_some() && self.time_cell(at) == self.time_cell(at - 1);
        let shares_times = changes_often
            && 3 * changes.iter().filter(|&&at| is_simultaneous(at)).count() > changes.len()
            && first_rows.into_iter().all(|at| !is_simultaneous(at) || label(at) != label(at - 1));
        interleaves || shares_times || if is_named { changes_often || jumps } else { changes_often && jumps }
    }

    /// Whether the time goes back most of the way, and the orientation jumps there. A counter that overflows and the
    /// end of summer time do not do both.
    fn starts_again(&self) -> bool {
        let Some(times) = (self.times)() else { return false };
        let restarts = times.restarts();
        let runs = std::iter::once(&0).chain(&restarts).zip(&restarts);
        let whole =
            runs.filter(|&(&start, &at)| 2.0 * times.between(start, at) < times.between(start, at - 1));
        is_far(
            median(whole.take(MOST_CHANGES).filter_map(|(_, &at)| self.step(at - 1, at))),
            self.usual_move(&|_| true),
        )
    }

    fn changes(&self, column: usize) -> impl Iterator<Item = usize> {
        let label = move |at: usize| self.table.cell(self.rows[at], column);
        (1..self.rows.len()).filter(move |&at| label(at) != label(at - 1))
    }

    fn time_cell(&self, at: usize) -> Option<&str> {
        self.table.cell(self.rows[at], self.time?)
    }

    fn has_dates(&self) -> bool {
        self.time_cell(self.rows.len() / 2)
            .and_then(crate::time::stamp::Stamp::parse)
            .is_some_and(|stamp| stamp.date.is_some())
    }

    /// The median move into the rows that count, from all over the table. A value that is repeated is no move.
    fn usual_move(&self, counts: &dyn Fn(usize) -> bool) -> Option<f64> {
        let some = (1..self.rows.len()).step_by((self.rows.len() / (4 * MOST_CHANGES)) | 1);
        median(
            some.filter(|&at| counts(at)).filter_map(|at| self.step(at - 1, at)).filter(|&step| step > 0.0),
        )
    }

    fn step(&self, from: usize, to: usize) -> Option<f64> {
        Some(self.frame(from)?.iter().zip(self.frame(to)?).map(|(a, b)| (a - b).abs()).sum())
    }

    fn frame(&self, at: usize) -> Option<Vec<f64>> {
        let layout = &self.notation.layout;
        let number = |&column: &usize| cell::finite(self.table.cell(self.rows[at], column)?);
        let values: Vec<f64> = layout.columns.iter().map(number).collect::<Option<_>>()?;
        let mut frame = Vec::new();
        (!layout.is_missing(&values)).then(|| self.notation.decode(&values, &mut frame)).map(|()| frame)
    }
}
