//! Turns a table's rows into nodes. A few broken rows become missing nodes, since those are what a log's owner
//! wants repaired. More than a few mean that the table is misunderstood, and are refused.

use super::names::{Header, all_words};
use super::notation::length;
use super::table::{Row, Table};
use super::time::Times;
use super::{bodies, cell, is_few, unmeasured, unreadable};
use crate::notation::LayoutRules;
use base::error::{Error, Result};
use base::layout::{Content, Layout};
use base::limits;
use base::order::{best_first, median};
use base::words::counted;

/// A quaternion or matrix whose length is off the usual one by this share has lost a digit or a cell.
const LENGTH_TOLERANCE: f64 = 0.25;
const SUMMARIES: [&str; 14] = [
    "total", "totals", "sum", "mean", "average", "avg", "median", "min", "minimum", "max", "maximum", "std",
    "sd", "count",
];
const A_TIME: &str = "a number or a clock time";

#[derive(Default)]
pub struct Nodes<'a> {
    /// They come body after body, and within each in the order of the file.
    pub rows: Vec<&'a Row>,
    pub bodies: usize,
    /// The layout's numbers, node after node. Those of a missing node are NaN.
    pub values: Vec<f64>,
    pub time_step: Option<f64>,
    pub edge_weights: Option<Vec<f64>>,
    /// The nodes that hold a word, a mark or a calm, in order.
    pub unmeasured: Vec<u32>,
    /// How many of those are calms.
    pub calms: usize,
    /// They are in the order of the file.
    pub faults: Vec<Fault>,
}

pub struct Fault {
    pub line: usize,
    pub cause: String,
}

impl<'a> Nodes<'a> {
    pub fn read(table: &'a Table, header: &Header, layout: &Layout) -> Result<Self> {
        let mut nodes = Self::default();
        let rows = rows_of(table, layout);
        // Rows at the end that begin with a word, as in "Total", are a summary, which must not be overwritten.
        let column = layout.time.unwrap_or(0);
        // Without a time the first column may hold any label, so there the word must be one for a summary.
        let is_summary = |text: &str| {
            layout.time.is_some() || all_words(text).iter().any(|word| SUMMARIES.contains(&&word[..]))
        };
        let is_labelled = |row: &&&Row| {
            let is_word = |text: &&str| !cell::is_value(text) && !text.contains(char::is_numeric);
            table.cell(row, column).filter(is_word).is_some_and(is_summary)
        };
        let summary = if rows.iter().take(3).any(|row| !is_labelled(&row)) {
            rows.iter().rev().take_while(is_labelled).count()
        } else {
            0
        };
        let (samples, summary) = rows.split_at(rows.len() - summary);
        bodies::grouped(table, layout, samples).iter().for_each(|row| nodes.add(table, layout, row));
        nodes.faults.extend(summary.iter().map(|row| bad_cell(table, row, column, A_TIME)));
        nodes.set_aside_unmeasured(table, layout);
        nodes.drop_odd_lengths(layout);
        let mut starts = bodies::starts(table, layout, &nodes.rows);
        if let Some(column) = layout.time {
            let times = Times::read(table, header, &nodes.rows, layout, column)
                .map_err(|error| readable_choices(table, header, error))?;
            let faults = times.broken.iter().map(|&at| bad_cell(table, nodes.rows[at], column, A_TIME));
            nodes.faults.extend(faults);
            (nodes.time_step, nodes.edge_weights) =
                times.spacing().map_or((None, None), |(step, weights)| (Some(step), weights));
            if layout.by.as_ref().is_some_and(|by| by.contains(&column)) {
                starts.extend(times.restarts());
            }
        }
        nodes.part_bodies(&starts)?;
        nodes.faults = best_first(nodes.faults, |fault| -(fault.line as f64));
        nodes.faults.dedup_by_key(|fault| fault.line);
        if !is_few(nodes.faults.len(), rows.len()) {
            return Err(too_many(&nodes.faults));
        }
        match &layout.only {
            Some((column, text)) if rows.is_empty() => Err(unreadable(
                None,
                format!("no row has \"{}\" in {}", cell::brief(text), table.column_name(*column)),
            )),
            _ if nodes.values.iter().all(|value| value.is_nan()) => {
                Err(unreadable(None, "the orientation is empty, zero or NaN in every row"))
            }
            _ => Ok(nodes),
        }
    }

    fn add(&mut self, table: &Table, layout: &Layout, row: &'a Row) {
        let start = self.values.len();
        let number = |&column: &usize| {
            let in_range = |value: &f64| value.is_nan() || value.abs() <= limits::MAGNITUDE;
            let value = table.cell(row, column).and_then(cell::number).filter(in_range);
            self.values.push(
                value.ok_or_else(|| bad_cell(table, row, column, "a number below 1e30, NaN or empty"))?,
            );
            Ok(())
        };
        let outcome =
            check_cells(table, layout, row).and_then(|()| layout.columns.iter().try_for_each(number));
        if outcome.is_err() || layout.is_missing(&self.values[start..]) {
            self.values.truncate(start);
            // A line of text, such as a logger's message, is no sample at all.
            if table.numbers_in(row) == 0 && !is_whole(table, layout, row) {
                return self.faults.extend(outcome.err());
            }
            self.values.resize(start + layout.columns.len(), f64::NAN);
        }
        self.faults.extend(outcome.err());
        self.rows.push(row);
    }

    fn set_aside_unmeasured(&mut self, table: &Table, layout: &Layout) {
        let marks = unmeasured::take_marks(layout, &mut self.values);
        let calms = unmeasured::calms(table, layout, self);
        self.calms = calms.len();
        let all = [marks, calms, unmeasured::words(table, layout, self)].concat();
        self.unmeasured = best_first(all, |&node| -f64::from(node));
        self.unmeasured.dedup();
    }

    /// An edge without weight leads to each node that `starts` a body, so that nothing is smoothed across it.
    fn part_bodies(&mut self, starts: &[usize]) -> Result<()> {
        let edges = self.rows.len().saturating_sub(1);
        for start in starts {
            self.edge_weights.get_or_insert_with(|| vec![1.0; edges])[start - 1] = 0.0;
        }
        self.bodies = 1 + self.edge_weights.iter().flatten().filter(|&&weight| weight == 0.0).count();
        if !starts.is_empty() && self.bodies == self.rows.len() {
            return Err(unreadable(
                None,
                "each row would be a body of its own; name a column whose text the rows of one body share",
            ));
        }
        Ok(())
    }

    /// Quaternions may be scaled, but all alike. Matrices may be noisy, and are then left as they are.
    fn drop_odd_lengths(&mut self, layout: &Layout) {
        let known = || self.values.chunks_exact(layout.columns.len()).filter(|values| !values[0].is_nan());
        let usual = median(known().map(length)).unwrap_or(1.0);
        let name = match layout.content {
            Content::Quaternion => "quaternion",
            Content::Matrix if median(known().map(|values| layout.defect(values))) < Some(0.01) => "matrix",
            _ => return,
        };
        for (values, row) in self.values.chunks_exact_mut(layout.columns.len()).zip(&self.rows) {
            let length = length(values);
            if (length / usual - 1.0).abs() > LENGTH_TOLERANCE {
                let cause = format!("this {name} has length {length:.3}, but the others have {usual:.3}");
                self.faults.push(Fault { line: row.line, cause });
                values.fill(f64::NAN);
            }
        }
    }
}

/// A cell too many or too few may have shifted the others, so such a row is neither read nor written.
pub fn is_whole(table: &Table, layout: &Layout, row: &Row) -> bool {
    let cells = table.cells(row).count();
    layout.columns.iter().chain(&layout.time).all(|&column| column < cells)
        && table.filled(row) <= table.width
        && cells >= table.least_cells
}

/// A question without the choices that would fail, or why they all do.
fn readable_choices(table: &Table, header: &Header, error: Error) -> Error {
    let Error::Ambiguous { question, mut choices } = error else { return error };
    let mut failure = None;
    choices.retain(|choice| {
        Nodes::read(table, header, &choice.layout).map_err(|error| failure = Some(error)).is_ok()
    });
    failure.filter(|_| choices.is_empty()).unwrap_or(Error::Ambiguous { question, choices })
}

fn rows_of<'a>(table: &'a Table, layout: &Layout) -> Vec<&'a Row> {
    if table.width > layout.columns.len() {
        return table.rows_with(layout.only.as_ref());
    }
    // Where a table has nothing but orientations, a row of bare separators is the only way to leave one out.
    let end = table.rows.iter().rposition(|row| table.filled(row) > 0).map_or(0, |last| last + 1);
    table.rows[..end]
        .iter()
        .filter(|row| table.filled(row) > 0 || table.cells(row).count() >= table.width)
        .collect()
}

fn check_cells(table: &Table, layout: &Layout, row: &Row) -> std::result::Result<(), Fault> {
    if is_whole(table, layout, row) {
        return Ok(());
    }
    let cause = format!(
        "this row has {}, but the table has {}",
        counted(table.cells(row).count(), "cell"),
        counted(table.width, "column")
    );
    Err(Fault { line: row.line, cause })
}

fn bad_cell(table: &Table, row: &Row, column: usize, allowed: &str) -> Fault {
    let text = cell::brief(table.cell(row, column).unwrap_or_default());
    Fault {
        line: row.line,
        cause: format!("{} is \"{text}\", but must be {allowed}", table.column_name(column)),
    }
}

fn too_many(faults: &[Fault]) -> Error {
    let others = if faults.len() > 1 {
        format!("; {} rows are broken, too many to fill in", faults.len())
    } else {
        String::new()
    };
    unreadable(faults[0].line, format!("{}{others}", faults[0].cause))
}
