//! Puts rival readings to the user. Only those that can be read are offered.

use super::reading::Reading;
use crate::names::Header;
use crate::nodes::Nodes;
use crate::notation::LayoutRules;
use crate::table::Table;
use crate::{cell, unreadable};
use base::error::Error;
use base::layout::{Choice, Layout, choice};

pub const MOST_CHOICES: usize = 600;

pub fn ask(table: &Table, header: &Header, cause: &str, readings: &[Reading]) -> Error {
    let mut choices = Vec::<Choice>::new();
    let mut tried = Vec::<(&Layout, Option<Error>)>::new();
    for reading in readings.iter().take(2 * MOST_CHOICES) {
        let layout = &reading.layout;
        // The order of the columns has no bearing on whether the rows can be read.
        let is_alike = |other: &Layout| {
            other.has_columns_of(layout)
                && (other.content, &other.only, &other.by) == (layout.content, &layout.only, &layout.by)
        };
        let at = tried.iter().position(|(other, _)| is_alike(other)).unwrap_or_else(|| {
            let read = layout.validate(table.width).and_then(|()| Nodes::read(table, header, layout));
            tried.push((layout, read.err()));
            tried.len() - 1
        });
        let label = label(table, reading);
        let earlier = choices.len();
        match &tried[at].1 {
            None => choices.push(choice(label, layout.clone())),
            Some(Error::Ambiguous { choices: orders, .. }) => choices.extend(orders.iter().map(|order| {
                let layout = layout.clone().with(|layout| layout.dates = order.layout.dates);
                choice(format!("{label}; {}", order.label), layout)
            })),
            Some(_) => {}
        }
        choices[earlier..].iter_mut().for_each(|choice| choice.is_offered = reading.is_offered);
    }
    tell_apart(&mut choices);
    match tried.into_iter().next() {
        Some((_, Some(error))) if choices.is_empty() => error,
        _ => Error::Ambiguous { question: format!("{cause} Which is meant?"), choices },
    }
}

/// Columns may share a name, and then only their numbers say which is meant.
fn tell_apart(choices: &mut [Choice]) {
    let labels: Vec<String> = choices.iter().map(|choice| choice.label.clone()).collect();
    for choice in choices {
        if labels.iter().filter(|&label| *label == choice.label).count() > 1 {
            let numbers: Vec<String> =
                choice.layout.columns.iter().map(|column| (column + 1).to_string()).collect();
            choice.label +=
                &format!(" (column{} {})", if numbers.len() > 1 { "s" } else { "" }, numbers.join(", "));
        }
    }
}

fn label(table: &Table, Reading { layout, title, .. }: &Reading) -> String {
    let title = if layout.holds_angles() && !title.is_empty() { format!("{title}; ") } else { String::new() };
    title + &layout.describe(table) + &rows_meant(table, layout)
}

/// Which rows a layout reads, and how they are shared out. It is empty if there is nothing to say.
pub fn rows_meant(table: &Table, layout: &Layout) -> String {
    let only = |(column, text): &(usize, String)| {
        format!(", where {} is {}", table.column_name(*column), cell::brief(text))
    };
    let by = |columns: &Vec<usize>| match columns[..] {
        [] => ", all rows as one series".to_owned(),
        _ => format!(", each body apart by {}", table.column_list(columns)),
    };
    layout.only.iter().map(only).chain(layout.by.iter().map(by)).collect()
}

/// The question as callers see it, without the choices that the values speak against.
pub fn with_offers_alone(error: Error) -> Error {
    let Error::Ambiguous { question, mut choices } = error else { return error };
    choices.retain(|choice| choice.is_offered);
    if choices.is_empty() {
        return unreadable(None, format!("no columns were found to {}", super::NOTHING_FITS));
    }
    Error::Ambiguous { question, choices }
}
