//! Works out a table's layout from its header, or else from its width and its numbers. It never guesses:
//! a layout is taken only if it is the one that fits.

use super::layout::{Choice, Content, Layout};
use super::names::Header;
use super::table::Table;
use super::{cell, unreadable};
use crate::error::{Error, Result};

/// How far from orthonormal the typical row may be for a layout to fit.
const MOST_DEFECT: f64 = 0.1;
const MOST_CHOICES: usize = 8;

type Detected = (Layout, Option<&'static str>);

pub fn detect(table: &Table) -> Result<Detected> {
    let header = Header::new(&table.names);
    let time = header.time().filter(|&column| holds_times(table, column));
    let timed = |layouts: Vec<Layout>| -> Vec<Layout> {
        layouts
            .into_iter()
            .map(|layout| layout.time(time))
            .filter(|layout| layout.validate(table.width).is_ok())
            .collect()
    };
    for (named, what) in [(header.quaternions(), "quaternions"), (header.matrices(), "matrices")] {
        if let Some(detected) = settle(table, timed(named), &format!("Several sets of columns hold {what}."))
        {
            return detected;
        }
    }

    let vectors = timed(header.vectors());
    let units: Vec<Layout> = vectors.iter().filter(|layout| fits(table, layout)).cloned().collect();
    let mut found =
        timed(side_by_side(&units).filter(|frame| fits(table, frame)).map_or(units, |frame| vec![frame]));
    found.extend(timed(header.numbered().iter().flat_map(|columns| readings(table, columns)).collect()));
    if found.is_empty() && header.has_euler_angles() {
        return Err(unreadable(
            None,
            "the file has only Euler angles, which do not say their order of axes or their unit; export quaternions or rotation matrices",
        ));
    }
    if found.is_empty() && !vectors.is_empty() {
        return Err(ask(
            table,
            "No set of columns has unit length. These could be positions or angles, or directions.",
            vectors,
        ));
    }
    if found.is_empty() {
        if let Some(standard) = standard_format(table) {
            return Ok(standard);
        }
        found = unnamed(table);
    }
    let cause = if found.iter().any(|layout| layout.content == Content::Quaternion) {
        "Nothing says whether the quaternion's scalar part comes first or last."
    } else {
        "The numbers fit more than one shape."
    };
    settle(table, found, cause).unwrap_or_else(|| Err(nothing_fits(table)))
}

fn settle(table: &Table, mut layouts: Vec<Layout>, cause: &str) -> Option<Result<Detected>> {
    if layouts.len() > 1 {
        Some(Err(ask(table, cause, layouts)))
    } else {
        layouts.pop().map(|layout| Ok((layout, None)))
    }
}

fn ask(table: &Table, cause: &str, layouts: Vec<Layout>) -> Error {
    let choice =
        |layout: Layout| Choice { label: layout.describe(|column| table.column_name(column)), layout };
    let choices = layouts.into_iter().take(MOST_CHOICES).map(choice).collect();
    Error::Ambiguous { question: format!("{cause} Which layout is meant?"), choices }
}

fn nothing_fits(table: &Table) -> Error {
    let first = usize::from(table.width == 4 && rises(table, 0));
    if table.width - first == 3 {
        let layout = Layout::direction((first..first + 3).collect()).time((first == 1).then_some(0));
        return ask(
            table,
            "The three columns are not of unit length. They could be Euler angles, which cannot be read, or directions.",
            vec![layout],
        );
    }
    let cause = "hold quaternions, unit vectors or orthonormal matrices; name them in a header (qw, qx, qy, qz or r11 … r33) or give a layout";
    unreadable(None, format!("none of the {} columns were found to {cause}", table.width))
}

fn standard_format(table: &Table) -> Option<Detected> {
    let (layout, name) = match (table.width, table.separator) {
        (8, b' ' | b'\t') => (Layout::quaternion([7, 4, 5, 6]).time(Some(0)), "TUM trajectory"),
        (12, _) => (Layout::matrix(vec![0, 1, 2, 4, 5, 6, 8, 9, 10], 3), "KITTI poses"),
        (17, _) => (Layout::quaternion([4, 5, 6, 7]).time(Some(0)), "EuRoC trajectory"),
        _ => return None,
    };
    fits(table, &layout).then_some((layout, Some(name)))
}

/// All columns; or all after a rising first one; or a quaternion after a position.
fn unnamed(table: &Table) -> Vec<Layout> {
    let (width, time) = (table.width, rises(table, 0).then_some(0));
    let from = |first: usize| readings(table, &(first..width).collect::<Vec<_>>());
    let mut layouts = from(0);
    if layouts.is_empty() && time.is_some() {
        layouts = from(1).into_iter().map(|layout| layout.time(time)).collect();
    }
    if layouts.is_empty() && width > 5 {
        let quaternions = from(width - 4).into_iter().filter(|layout| layout.content == Content::Quaternion);
        layouts = quaternions.map(|layout| layout.time(time.filter(|_| width != 7))).collect();
    }
    layouts
}

/// The ways in which these columns, in this order, are orthonormal.
fn readings(table: &Table, columns: &[usize]) -> Vec<Layout> {
    let count = columns.len();
    let mut layouts = Vec::new();
    if let &[a, b, c, d] = columns {
        layouts.extend([[a, b, c, d], [d, a, b, c]].map(Layout::quaternion));
    }
    layouts.extend((count > 1).then(|| Layout::direction(columns.to_vec())));
    for k in (2..=count.isqrt()).filter(|k| count.is_multiple_of(*k)) {
        layouts.push(Layout::matrix(columns.to_vec(), k));
        // A square matrix fits either way round, and denoising its transpose gives the same file.
        let d = count / k;
        layouts.extend(
            (d != k).then(|| Layout::matrix((0..count).map(|at| columns[at % k * d + at / k]).collect(), k)),
        );
    }
    layouts.retain(|layout| layout.validate(table.width).is_ok() && fits(table, layout));
    layouts
}

/// The matrix whose columns are these vectors.
fn side_by_side(vectors: &[Layout]) -> Option<Layout> {
    let (d, k) = (vectors.first()?.columns.len(), vectors.len());
    let columns = (0..d * k).map(|at| vectors[at % k].columns.get(at / k).copied()).collect::<Option<_>>()?;
    (2..=d).contains(&k).then(|| Layout::matrix(columns, k))
}

fn fits(table: &Table, layout: &Layout) -> bool {
    let values = table.numeric_rows().filter_map(|row| {
        let values = layout
            .columns
            .iter()
            .map(|&column| cell::number(table.cell(row, column)?).filter(|value| value.is_finite()));
        values.collect::<Option<Vec<f64>>>().filter(|values| values.iter().any(|&value| value != 0.0))
    });
    let verdicts: Vec<bool> = values.map(|values| layout.defect(&values) < MOST_DEFECT).collect();
    5 * verdicts.iter().filter(|&&fits| fits).count() > 3 * verdicts.len()
}

fn times(table: &Table, column: usize) -> Vec<f64> {
    table
        .numeric_rows()
        .filter_map(|row| cell::time(table.cell(row, column)?))
        .filter(|time| time.is_finite())
        .collect()
}

fn holds_times(table: &Table, column: usize) -> bool {
    2 * times(table, column).len() > table.numeric_rows().count()
}

fn rises(table: &Table, column: usize) -> bool {
    let times = times(table, column);
    holds_times(table, column) && 10 * times.windows(2).filter(|pair| pair[1] < pair[0]).count() < times.len()
}
