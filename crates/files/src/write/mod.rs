//! Writes a solution into the cells of the table that it came from.

mod angles;

use crate::notation::LayoutRules;
use std::borrow::Cow;
use std::cell::LazyCell;
use std::f64::consts::TAU;

use nalgebra::{Matrix3, Rotation3, UnitQuaternion, Vector3};

use super::cell;
use super::names::is_bearing;
use super::nodes::{Nodes, is_whole};
use super::notation::{Notation, length};
use super::table::Table;
use base::euler::as_rotation;
use base::layout::{Content, Layout};
use base::order::{best_first, median};

/// A quaternion with so many decimals is exact to far less than any sensor resolves.
const DECIMALS: usize = 9;

pub fn rewrite(
    table: &Table,
    layout: &Layout,
    nodes: &Nodes,
    copies: &[(Notation, f64)],
    solution: &[f64],
) -> String {
    let own = Notation::plain(layout.clone());
    let mut blocks = vec![(&own, nodes.values.clone())];
    blocks.extend(copies.iter().map(|(copy, _)| (copy, values_of(table, &copy.layout, nodes))));
    let differences = differing(&own, nodes, copies, &blocks[1..]);
    let (d, k) = layout.shape();
    let mut is_solved: Vec<bool> =
        solution.chunks_exact(d * k).map(|frame| frame.iter().any(|&entry| entry != 0.0)).collect();
    nodes.unmeasured.iter().for_each(|&node| is_solved[node as usize] = false);
    let solution = without_zeros(solution, d * k, &is_solved);
    for (notation, values) in &mut blocks {
        encode(table, notation, values, &solution, (d, k));
    }
    let places = blocks.iter().enumerate().flat_map(|(block, (notation, _))| {
        notation.layout.columns.iter().enumerate().map(move |(at, &column)| (column, block, at))
    });
    let places = best_first(places, |&(column, ..)| -(column as f64));

    let decimal_comma = has_decimal_commas(table, layout, nodes);
    let mut text = String::with_capacity(table.text.len());
    let mut copied = 0;
    let mut rows: Vec<_> = nodes.rows.iter().enumerate().collect();
    if nodes.bodies > 1 {
        rows = best_first(rows, |(_, row)| -(row.line as f64));
    }
    for (node, row) in rows.into_iter().filter(|&(node, row)| is_solved[node] && is_whole(table, layout, row))
    {
        let was_missing = nodes.values[node * layout.columns.len()].is_nan();
        for &(column, block, at) in
            places.iter().filter(|place| place.1 == 0 || !differences[place.1 - 1][node])
        {
            // A copy that is logged less often than the orientation stays as sparse as it was.
            let Some(span) =
                table.span(row, column).filter(|span| block == 0 || was_missing || !span.is_empty())
            else {
                continue;
            };
            text += &table.text[std::mem::replace(&mut copied, span.end)..span.start];
            let (notation, values) = &blocks[block];
            let value = values[node * notation.layout.columns.len() + at];
            let needs_quotes =
                decimal_comma && table.separator == b',' && !text.trim_end_matches(' ').ends_with('"');
            text.extend(needs_quotes.then_some('"'));
            cell::push_decimal(&mut text, value, DECIMALS, if decimal_comma { ',' } else { '.' });
            text.extend(needs_quotes.then_some('"'));
        }
    }
    text + &table.text[copied..]
}

/// The encoders follow each row on from the one before. So a row that is not written takes its neighbour's value.
fn without_zeros<'a>(solution: &'a [f64], size: usize, is_solved: &[bool]) -> Cow<'a, [f64]> {
    let mut filled = Cow::Borrowed(solution);
    let Some(mut source) = is_solved.iter().position(|&is_solved| is_solved) else { return filled };
    for (node, &is_solved) in is_solved.iter().enumerate() {
        if is_solved {
            source = node;
        } else {
            filled.to_mut().copy_within(source * size..(source + 1) * size, node * size);
        }
    }
    filled
}

/// For each copy, the rows in which it says something else. That may be another sensor's word, and is not ours to
/// overwrite.
fn differing(
    own: &Notation,
    nodes: &Nodes,
    copies: &[(Notation, f64)],
    blocks: &[(&Notation, Vec<f64>)],
) -> Vec<Vec<bool>> {
    let mut differences = vec![Vec::new(); copies.len()];
    for (node, first) in nodes.values.chunks_exact(own.layout.columns.len()).enumerate() {
        let rotation = LazyCell::new(|| own.rotation(first));
        for (((copy, tolerance), (_, values)), differs) in copies.iter().zip(blocks).zip(&mut differences) {
            let width = copy.layout.columns.len();
            let second = &values[node * width..][..width];
            let are_given = !(first[0] + second[0]).is_nan();
            differs.push(are_given && copy.angle_from(second, &rotation) > 2.0 * tolerance);
        }
    }
    differences
}

/// The orientation's own cells decide, or else any others.
fn has_decimal_commas(table: &Table, layout: &Layout, nodes: &Nodes) -> bool {
    let own =
        nodes.rows.iter().flat_map(|row| layout.columns.iter().filter_map(|&column| table.cell(row, column)));
    let mut cells = own.chain(nodes.rows.iter().flat_map(|row| table.cells(row)));
    let is_fraction = |text: &&str| text.contains([',', '.']) && cell::finite(text).is_some();
    cells.find(is_fraction).map_or(table.separator == b';', |text| text.contains(','))
}

fn values_of(table: &Table, layout: &Layout, nodes: &Nodes) -> Vec<f64> {
    let mut values = Vec::new();
    for row in &nodes.rows {
        let start = values.len();
        values.extend(
            layout
                .columns
                .iter()
                .map(|&column| table.cell(row, column).and_then(cell::finite).unwrap_or(f64::NAN)),
        );
        if layout.is_missing(&values[start..]) {
            values[start..].fill(f64::NAN);
        }
    }
    values
}

/// Turns `values` from the file's numbers into the solution's. Where several would do, the file's choose.
fn encode(table: &Table, notation: &Notation, values: &mut [f64], solution: &[f64], (d, k): (usize, usize)) {
    let layout = &notation.layout;
    let frames = solution.chunks_exact(d * k);
    let rotation = |node: usize| as_rotation(&solution[node * d * k..][..d * k]);
    match layout.content {
        Content::Euler | Content::Angle => {
            angles::encode(notation, values, &rotation, &|at| {
                is_bearing(&table.column_name(layout.columns[at]))
            });
        }
        Content::Quaternion => {
            // Fixed-point quaternions keep their scale.
            let usual = median(values.chunks_exact(4).map(length).filter(|length| !length.is_nan()));
            let scale = usual.filter(|&usual| !(0.5..2.0).contains(&usual)).unwrap_or(1.0);
            follow(values, &|node, guide| {
                let q = quaternion(notation.facing(rotation(node)));
                let parts = [q.w, q.i, q.j, q.k];
                let agreement: f64 = parts.iter().zip(guide).map(|(a, b)| a * b).sum();
                parts.map(|part| if agreement < 0.0 { -scale * part } else { scale * part })
            });
        }
        Content::RotationVector => follow(values, &|node, guide: [f64; 3]| {
            let guide = Vector3::from(guide) * layout.radians();
            let shortest = quaternion(notation.facing(rotation(node))).scaled_axis();
            let axis = shortest.try_normalize(1e-9).or(guide.try_normalize(1e-9)).unwrap_or_default();
            let turns = ((guide - shortest).dot(&axis) / TAU).round();
            ((shortest + axis * turns * TAU) / layout.radians()).into()
        }),
        // Only the direction is cleaned, so a row keeps its length. A missing one takes that of the row before.
        Content::Direction => {
            let mut rows = values.chunks_exact(d).map(length);
            let mut scale = rows.find(|length| !length.is_nan()).unwrap_or(1.0);
            for (values, frame) in values.chunks_exact_mut(d).zip(frames) {
                scale = Some(length(values)).filter(|length| !length.is_nan()).unwrap_or(scale);
                for (at, (value, entry)) in values.iter_mut().zip(frame).enumerate() {
                    // The opposite turn of a direction in the plane is its mirror image.
                    *value = if notation.is_inverse && at == 1 { -scale } else { scale } * entry;
                }
            }
        }
        Content::Matrix if notation.is_inverse && k == 1 => {
            values
                .chunks_exact_mut(2)
                .zip(frames)
                .for_each(|(values, frame)| values.copy_from_slice(&[frame[0], -frame[1]]));
        }
        _ => {
            for (values, frame) in values.chunks_exact_mut(layout.columns.len()).zip(frames) {
                for (at, value) in values.iter_mut().enumerate() {
                    *value = frame[if notation.is_inverse { at } else { at % k * d + at / k }];
                }
            }
        }
    }
}

/// Replaces each row by `encode(node, guide)`. The guide is the row itself, or the one before if it is missing.
fn follow<const N: usize>(values: &mut [f64], encode: &dyn Fn(usize, [f64; N]) -> [f64; N]) {
    let rows = values.as_chunks_mut::<N>().0;
    let mut previous = rows.iter().copied().find(|row| !row[0].is_nan()).unwrap_or([0.0; N]);
    for (node, row) in rows.iter_mut().enumerate() {
        previous = encode(node, if row[0].is_nan() { previous } else { *row });
        *row = previous;
    }
}

fn quaternion(rotation: Matrix3<f64>) -> UnitQuaternion<f64> {
    UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(rotation))
}
