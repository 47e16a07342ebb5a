//! Arranges the rows of a table that holds several bodies, so that each is a series of its own.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::table::{Row, Table};
use base::layout::Layout;
use base::order::best_first;

/// The rows body after body, in the order in which the bodies first appear.
pub fn grouped<'a, 'r>(table: &Table, layout: &Layout, rows: &'r [&'a Row]) -> Cow<'r, [&'a Row]> {
    if label_columns(layout).next().is_none() {
        return Cow::Borrowed(rows);
    }
    let mut places = BTreeMap::new();
    let with_place = |&row: &&'a Row| {
        let label: Vec<_> = label_columns(layout).map(|column| table.cell(row, column)).collect();
        let next = places.len();
        (*places.entry(label).or_insert(next), row)
    };
    let sorted = best_first(rows.iter().map(with_place), |&(place, _)| -(place as f64));
    sorted.into_iter().map(|(_, row)| row).collect()
}

/// The places among `grouped` rows at which another label starts.
pub fn starts(table: &Table, layout: &Layout, grouped: &[&Row]) -> Vec<usize> {
    let differs = |&at: &usize| {
        label_columns(layout)
            .any(|column| table.cell(grouped[at], column) != table.cell(grouped[at - 1], column))
    };
    (1..grouped.len()).filter(differs).collect()
}

/// The time tells bodies apart by starting again, and not by its text.
fn label_columns(layout: &Layout) -> impl Iterator<Item = usize> {
    layout.by.iter().flatten().copied().filter(|&column| layout.time != Some(column))
}
