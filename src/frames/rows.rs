//! Turns a table's rows into nodes, and nodes back into the table's cells.

use super::layout::{Content, Layout, length};
use super::table::{Row, Table};
use super::{Frames, cell, unreadable};
use crate::error::Result;
use crate::problem::check_shape;
use crate::rank::{best_first, median};
use crate::{Graph, Model, limits};

/// Timestamps that nearly coincide must not weld two nodes together.
const HEAVIEST_EDGE: f64 = 10.0;

struct Node<'a> {
    row: &'a Row,
    /// `None` if it is missing.
    values: Option<Vec<f64>>,
}

pub fn read(table: &Table, layout: Layout, format: Option<&str>) -> Result<Frames> {
    let (nodes, (d, k)) = (nodes(table, &layout)?, layout.shape());
    let graph = Graph::Path { length: nodes.len() };
    check_lengths(&nodes, &layout)?;
    check_shape(Model::StiefelTv, &graph, (d, k))?;
    let mut data = Vec::with_capacity(nodes.len() * d * k);
    for node in &nodes {
        match &node.values {
            Some(values) => layout.decode(values, &mut data),
            None => data.resize(data.len() + d * k, 0.0),
        }
    }
    let missing = nodes.iter().filter(|node| node.values.is_none()).count();
    let node_weights =
        (missing > 0).then(|| nodes.iter().map(|node| f64::from(node.values.is_some())).collect());
    let edge_weights = layout.time.map(|column| edge_weights(table, &nodes, column)).transpose()?.flatten();

    let rows = match (nodes.len(), missing) {
        (1, _) => "1 row".to_owned(),
        (rows, 0) => format!("{rows} rows"),
        (rows, missing) => format!("{rows} rows ({missing} missing)"),
    };
    let format = format.map(|format| format!("{format}: ")).unwrap_or_default();
    let uneven = if edge_weights.is_some() { " Uneven time steps weight the edges." } else { "" };
    let description =
        format!("{format}{rows} of {}.{uneven}", layout.describe(|column| table.column_name(column)));
    let column_names = (0..table.width).map(|column| table.column_name(column)).collect();
    Ok(Frames {
        graph,
        d,
        k,
        data,
        node_weights,
        edge_weights,
        layout: Some(layout),
        column_names,
        description,
    })
}

pub fn rewrite(table: &Table, layout: &Layout, solution: &[f64]) -> Result<String> {
    let (nodes, (d, k)) = (nodes(table, layout)?, layout.shape());
    let mut cells = nodes
        .iter()
        .flat_map(|node| layout.columns.iter().filter_map(|&column| table.cell(node.row, column)));
    let decimal_comma = cells
        .find(|cell| cell.contains([',', '.']))
        .map_or(table.separator == b';', |cell| cell.contains(','));
    let (mut text, mut copied, mut previous) = (String::with_capacity(table.text.len()), 0, Vec::new());
    for (node, matrix) in nodes.iter().zip(solution.chunks_exact(d * k)) {
        previous = layout.encode(matrix, node.values.as_ref().unwrap_or(&previous));
        let spans = layout.columns.iter().filter_map(|&column| table.span(node.row, column));
        for (span, value) in best_first(spans.zip(&previous), |(span, _)| -(span.start as f64)) {
            text += &table.text[std::mem::replace(&mut copied, span.end)..span.start];
            // Adding zero turns −0 into 0.
            let number = format!("{:.9}", value + 0.0).replace('.', if decimal_comma { "," } else { "." });
            let needs_quotes =
                decimal_comma && table.separator == b',' && !text.trim_end_matches(' ').ends_with('"');
            text += &if needs_quotes { format!("\"{number}\"") } else { number };
        }
    }
    Ok(text + &table.text[copied..])
}

fn nodes<'a>(table: &'a Table, layout: &Layout) -> Result<Vec<Node<'a>>> {
    // Where a table has nothing but orientations, a row of bare separators is the only way to leave one out.
    let is_gap = |row: &Row| table.width == layout.columns.len() && table.cells(row).count() >= table.width;
    let end = table.rows.iter().rposition(|row| table.filled(row) > 0).map_or(0, |last| last + 1);
    let rows = table.rows[..end].iter().filter(|row| table.filled(row) > 0 || is_gap(row));
    let least_cells = layout.columns.iter().chain(&layout.time).max().map_or(0, |last| last + 1);
    rows.map(|row| {
        let (cells, width) = (table.cells(row).count(), table.width);
        // A cell too many or too few may have shifted the others.
        if cells < least_cells || table.filled(row) > width || (table.separator == b' ' && cells < width) {
            let plural = if cells == 1 { "" } else { "s" };
            return Err(unreadable(
                row.line,
                format!("this row has {cells} cell{plural}, but the table has {width} columns"),
            ));
        }
        let number = |&column: &usize| {
            let cell = table.cell(row, column).unwrap_or_default();
            let in_range = |value: &f64| value.is_nan() || value.abs() <= limits::MAGNITUDE;
            cell::number(cell)
                .filter(in_range)
                .ok_or_else(|| bad_cell(table, row, column, "a number below 1e30, NaN or empty"))
        };
        let values: Vec<f64> = layout.columns.iter().map(number).collect::<Result<_>>()?;
        Ok(Node { row, values: Some(values).filter(|values| length(values) > 0.0) })
    })
    .collect()
}

fn bad_cell(table: &Table, row: &Row, column: usize, allowed: &str) -> crate::Error {
    let cell: String = table.cell(row, column).unwrap_or_default().chars().take(40).collect();
    unreadable(row.line, format!("{} is \"{cell}\", but must be {allowed}", table.column_name(column)))
}

/// Quaternions may be scaled, but all alike. One of another length has lost a digit or a cell.
fn check_lengths(nodes: &[Node], layout: &Layout) -> Result<()> {
    let lengths = || nodes.iter().filter_map(|node| Some((length(node.values.as_ref()?), node.row.line)));
    let usual = median(lengths().map(|(length, _)| length))
        .ok_or_else(|| unreadable(None, "the orientation is empty, zero or NaN in every row"))?;
    match lengths()
        .find(|(length, _)| layout.content == Content::Quaternion && (length / usual - 1.0).abs() > 0.25)
    {
        Some((length, line)) => Err(unreadable(
            line,
            format!("this quaternion has length {length:.3}, but the others have {usual:.3}"),
        )),
        None => Ok(()),
    }
}

/// A step that is zero, backwards or unknown says nothing about the motion, so it counts as typical.
fn edge_weights(table: &Table, nodes: &[Node], column: usize) -> Result<Option<Vec<f64>>> {
    let time = |node: &Node| {
        table
            .cell(node.row, column)
            .and_then(cell::time)
            .ok_or_else(|| bad_cell(table, node.row, column, "a number or a clock time"))
    };
    let times: Vec<f64> = nodes.iter().map(time).collect::<Result<_>>()?;
    let steps = || {
        times.windows(2).map(|pair| Some(pair[1] - pair[0]).filter(|step| *step > 0.0 && step.is_finite()))
    };
    let Some(typical) = median(steps().flatten()) else { return Ok(None) };
    let weights: Vec<f64> =
        steps().map(|step| step.map_or(1.0, |step| (typical / step).min(HEAVIEST_EDGE))).collect();
    Ok(weights.iter().any(|weight| (weight - 1.0).abs() > 1e-3).then_some(weights))
}
