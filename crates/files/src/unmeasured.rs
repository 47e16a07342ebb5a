//! Finds the rows that hold no measurement where the orientation should be. They are neither used nor overwritten,
//! since a word, a mark or a calm tells its reader something that a filled-in direction would not.

use super::cell;
use super::names::all_words;
use super::nodes::Nodes;
use super::notation::LayoutRules;
use super::table::Table;
use base::layout::{Content, Layout};

/// The words that name a speed: of the wind in Campbell's, NOAA's and METAR tables, and over ground for ships.
const SPEEDS: [&str; 12] =
    ["speed", "spd", "ws", "wspd", "windspeed", "sknt", "ff", "sped", "velocity", "vel", "sog", "knots"];
const WINDS: [&str; 6] = ["wind", "wd", "wdir", "winddir", "winddirection", "drct"];
/// Phones and ships write these for a bearing that they do not have. Like an empty cell, they may be filled.
const NO_BEARING: [f64; 2] = [-1.0, 511.0];
/// A column has no more kinds of mark than this. More numbers outside its turn are angles that keep counting.
const MOST_MARKS: usize = 3;
/// In turns. An angle that is a little beyond a full turn may be one that was not wrapped.
const LEAST_MARK: f64 = 1.25;
/// A speed without a name is sought among this many columns.
const MOST_COLUMNS: usize = 200;

/// Takes the marks out of the `values` of angles, and gives the nodes of those that must stay. A *mark* is a number
/// outside the turn that the others keep to, as 990 stands for a variable wind.
pub fn take_marks(layout: &Layout, values: &mut [f64]) -> Vec<u32> {
    if !matches!(layout.content, Content::Angle | Content::Euler) {
        return Vec::new();
    }
    let width = layout.columns.len();
    let marks: Vec<Vec<f64>> =
        (0..width).map(|at| marks_among(values.iter().copied().skip(at).step_by(width), layout)).collect();
    let mut nodes = Vec::new();
    for (node, row) in (0..).zip(values.chunks_exact_mut(width)) {
        if let Some((mark, _)) = row.iter().zip(&marks).find(|(value, marks)| marks.contains(value)) {
            nodes.extend((!NO_BEARING.contains(mark)).then_some(node));
            row.fill(f64::NAN);
        }
    }
    nodes
}

fn marks_among(values: impl Iterator<Item = f64> + Clone, layout: &Layout) -> Vec<f64> {
    let turn = 2.0 * layout.half_turn();
    let kinds = |is_outside: &dyn Fn(f64) -> bool, most: usize| {
        let mut kinds = Vec::new();
        for value in values.clone().filter(|&value| is_outside(value)) {
            kinds.extend((!kinds.contains(&value)).then_some(value));
            if kinds.len() > most {
                return Vec::new();
            }
        }
        kinds
    };
    let is_far = |value: f64| value.abs() > LEAST_MARK * turn;
    let mut marks = kinds(&|value| value.abs() > 1.005 * turn, MOST_MARKS);
    if !marks.iter().all(|&mark| is_far(mark)) || !values.clone().any(|value| value.abs() <= turn) {
        marks.clear();
    }
    // A column that passes half a turn starts at zero, so its only negative number is no angle.
    if layout.content == Content::Angle && values.clone().any(|value| value > turn / 2.0 && !is_far(value)) {
        marks.extend(
            kinds(&|value| value < 0.0 && !is_far(value), 1).into_iter().filter(|&mark| mark <= -1.0),
        );
    }
    marks
}

/// The nodes that have text in a cell of their orientation.
pub fn words(table: &Table, layout: &Layout, nodes: &Nodes) -> Vec<u32> {
    let has_word = |&node: &usize| {
        let is_word = |&column: &usize| {
            table.cell(nodes.rows[node], column).is_some_and(|text| cell::number(text).is_none())
        };
        nodes.values[node * layout.columns.len()].is_nan() && layout.columns.iter().any(is_word)
    };
    (0..nodes.rows.len()).filter(has_word).map(|node| node as u32).collect()
}

/// The nodes of the calms. Still air has no direction, and stations write north or nothing.
pub fn calms(table: &Table, layout: &Layout, nodes: &Nodes) -> Vec<u32> {
    if layout.content != Content::Angle {
        return Vec::new();
    }
    let own = layout.columns[0];
    let is_named = |column: usize, names: &[&str]| {
        all_words(&table.column_name(column)).iter().any(|word| names.contains(&&word[..]))
    };
    let full_turn = 2.0 * layout.half_turn();
    let number = |node: usize, column: usize| table.cell(nodes.rows[node], column).and_then(cell::finite);
    let may_be_calm =
        |&node: &usize| nodes.values[node].is_nan() || [0.0, full_turn].contains(&nodes.values[node]);
    let suspects: Vec<usize> = (0..nodes.rows.len()).filter(may_be_calm).collect();

    // Whatever it is called, a speed is never negative, and is 0 again and again, but hardly ever beside a direction.
    // A flag that is 0 where a reading is missing does the same, but has only one other value.
    let acts_as_speed = |column: usize, calms: &[usize]| {
        let all = || (0..nodes.rows.len()).filter_map(|node| number(node, column));
        let moving = || all().filter(|&speed| speed != 0.0);
        calms.windows(2).any(|pair| pair[0] + 1 < pair[1])
            && 4 * all().filter(|&speed| speed == 0.0).count() <= 5 * calms.len()
            && moving().all(|speed| speed > 0.0)
            && moving().zip(moving().skip(1)).any(|(before, after)| before != after)
    };
    let calms_by = |column: usize| {
        let calms: Vec<usize> =
            suspects.iter().copied().filter(|&node| number(node, column) == Some(0.0)).collect();
        let is_speed = is_named(column, &SPEEDS) || acts_as_speed(column, &calms);
        is_speed.then_some(calms)
    };
    // A table may hold the speeds of several instruments. The vane's own is the one that is 0 most often when it is.
    let columns =
        (0..table.width.min(MOST_COLUMNS)).filter(|&column| column != own && layout.time != Some(column));
    let calms = columns.filter_map(calms_by).max_by_key(Vec::len).unwrap_or_else(|| {
        // Without a speed, the rule of the World Meteorological Organization decides: north is 360, and 0 is a calm.
        let follows_the_rule = is_named(own, &WINDS) && nodes.values.contains(&full_turn);
        suspects.iter().copied().filter(|&node| follows_the_rule && nodes.values[node] == 0.0).collect()
    });
    // If no row had wind, there would be nothing to clean, so the speed is more likely a dead sensor's.
    let is_measured = |&node: &usize| !nodes.values[node].is_nan();
    let has_wind =
        calms.iter().copied().filter(is_measured).count() < (0..nodes.rows.len()).filter(is_measured).count();
    if has_wind { calms.into_iter().map(|node| node as u32).collect() } else { Vec::new() }
}
