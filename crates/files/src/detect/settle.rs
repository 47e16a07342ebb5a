//! Settles on one layout, or asks. A layout that is given is checked for several bodies like one that was worked out.

use super::bodies::{self, Bodies};
use super::question::{self, MOST_CHOICES};
use super::{Proposal, Reading, propose};
use crate::names::Header;
use crate::notation::LayoutRules;
use crate::table::{Row, Table};
use crate::time;
use base::error::Result;
use base::layout::Layout;

/// A table whose rows are still to be shared out among bodies.
struct Rows<'a> {
    table: &'a Table<'a>,
    header: &'a Header,
    all: Vec<&'a Row>,
    /// The columns of the likeliest orientation, which cannot be the time.
    taken: Vec<usize>,
    /// A layout that is given keeps its time column, or its lack of one.
    is_given: bool,
}

/// The layout, and the name of its format if it has one. `by` answers the question about bodies beforehand.
pub fn settle(
    table: &Table,
    header: &Header,
    given: Option<&Layout>,
    by: Option<&[usize]>,
) -> Result<(Layout, &'static str)> {
    given.map_or(Ok(()), |layout| layout.validate(table.width))?;
    let Proposal { mut readings, mut further, mut causes } = match given {
        Some(layout) if by.is_none() && (layout.by.is_some() || layout.only.is_some()) => {
            return Ok((layout.clone(), ""));
        }
        Some(layout) => Proposal { readings: vec![Reading::given(layout.clone())], ..Proposal::default() },
        None => propose(table, header)?,
    };
    let taken = readings[0].layout.columns.clone();
    let rows = Rows { table, header, all: table.rows_with(None), taken, is_given: given.is_some() };
    let time =
        given.and_then(|layout| layout.time).or_else(|| time::find(table, header, &rows.all, &rows.taken));
    readings.iter_mut().for_each(|reading| rows.set_time(&mut reading.layout, time));
    if !further.is_empty() {
        // The likeliest reading may have taken the column that is the time for these.
        let time = time::find(table, header, &rows.all, &[]);
        further.iter_mut().for_each(|reading| rows.set_time(&mut reading.layout, time));
    }

    if let Some(by) = by {
        readings = rows.apart(&[readings, further].concat(), by, time);
    } else if let Some(Bodies { column, labels }) =
        bodies::find(table, header, &rows.all, &readings[0].layout, time.or(readings[0].layout.time))
    {
        let time = time.or(readings[0].layout.time);
        let name = table.column_name(column);
        causes.push(if time == Some(column) {
            format!("The rows seem to belong to several bodies, since {name} starts again.")
        } else {
            format!("The rows seem to belong to several bodies, by {name}.")
        });
        // Scripts know the choices by their numbers, so new kinds of choice go to the end.
        let mut choices: Vec<Reading> =
            labels.iter().flat_map(|label| rows.only(&readings, column, label)).collect();
        choices.extend(rows.apart(&readings, &[], time));
        choices.truncate(MOST_CHOICES);
        choices.extend(rows.apart(&further, &[], time));
        choices.extend(rows.apart(&[readings, further].concat(), &[column], time));
        readings = choices;
    } else {
        readings.append(&mut further);
    }
    if !causes.is_empty() {
        return Err(question::ask(table, header, &causes.join(" "), &readings));
    }
    let Reading { layout, title, .. } = readings.swap_remove(0);
    layout.validate(table.width)?;
    Ok((layout, title))
}

impl Rows<'_> {
    fn set_time(&self, layout: &mut Layout, time: Option<usize>) {
        if !self.is_given {
            layout.time = time.or(layout.time).filter(|time| !layout.columns.contains(time));
        }
    }

    /// The readings for the rows of one body.
    fn only(&self, readings: &[Reading], column: usize, label: &str) -> Vec<Reading> {
        let only = Some((column, label.to_owned()));
        let taken = [&self.taken[..], &[column]].concat();
        let time = time::find(self.table, self.header, &self.table.rows_with(only.as_ref()), &taken);
        let mut readings = readings.to_vec();
        readings.iter_mut().for_each(|reading| reading.layout.only.clone_from(&only));
        readings.retain(|reading| reading.layout.validate(self.table.width).is_ok());
        readings.iter_mut().for_each(|reading| self.set_time(&mut reading.layout, time));
        readings
    }

    /// The readings for all rows, with the bodies that these columns tell apart. `time` is that of the whole table.
    fn apart(&self, readings: &[Reading], by: &[usize], time: Option<usize>) -> Vec<Reading> {
        let mut readings = readings.to_vec();
        readings.iter_mut().for_each(|reading| reading.layout.by = Some(by.to_vec()));
        if time.is_some_and(|time| by.contains(&time)) {
            readings.iter_mut().for_each(|reading| reading.layout.time = time);
        } else if let Some(first) = readings.first().filter(|_| !by.is_empty()) {
            // A time that goes back and forth in the file may run one way for each body.
            let rows = crate::bodies::grouped(self.table, &first.layout, &self.all);
            let time = time::find(self.table, self.header, &rows, &[&self.taken[..], by].concat());
            readings.iter_mut().for_each(|reading| self.set_time(&mut reading.layout, time));
        }
        readings
    }
}
