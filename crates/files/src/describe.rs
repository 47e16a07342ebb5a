//! Says in plain words how a table was read, and all that its owner should know before relying on it.

use super::copies::Copies;
use super::detect::rows_meant;
use super::nodes::Nodes;
use super::table::Table;
use crate::notation::LayoutRules;
use base::layout::{Content, Layout};
use base::words::counted;

const MOST_LISTED_LINES: usize = 12;

pub fn describe(
    table: &Table,
    layout: &Layout,
    nodes: &Nodes,
    copies: &Copies,
    unused_time: Option<String>,
) -> String {
    let missing = nodes.values.chunks_exact(layout.columns.len()).filter(|values| values[0].is_nan()).count();
    let missing = if missing > 0 { format!(" ({missing} missing)") } else { String::new() };
    let time =
        layout.time.map(|time| format!(", with time from {}", table.column_name(time))).unwrap_or_default();
    let rows = counted(nodes.rows.len(), "row");
    let mut text =
        format!("{rows}{missing} of {}{}{time}.", layout.describe(table), rows_meant(table, layout));

    if nodes.bodies > 1 {
        text += &format!(" It holds {} bodies, and nothing is smoothed from one to the next.", nodes.bodies);
    }
    if nodes.calms > 0 {
        let calms = counted(nodes.calms, "calm");
        text += &format!(" It holds {calms}, whose direction is no measurement and stays as it is.");
    }
    if nodes.unmeasured.len() > nodes.calms {
        let rows = counted(nodes.unmeasured.len() - nodes.calms, "row");
        text += &format!(" In {rows} a word or a mark stands for the orientation, and stays as it is.");
    }
    if layout.content == Content::Direction {
        text += " Each vector keeps its length.";
    }
    if nodes.edge_weights.iter().flatten().any(|weight| ![0.0, 1.0].contains(weight)) {
        text += " Uneven time steps weight the edges.";
    }
    if let Some(reason) = unused_time {
        text += &format!(" The time is not used, since {reason}: the rows count as evenly spaced.");
    }
    if let Some(first) = nodes.faults.first() {
        let lines: Vec<String> =
            nodes.faults.iter().take(MOST_LISTED_LINES).map(|fault| fault.line.to_string()).collect();
        let more = nodes.faults.len() - lines.len();
        let more = if more > 0 { format!(" and {more} more") } else { String::new() };
        text += &match &lines[..] {
            [line] => format!(" Line {line} is broken, and is not trusted: {}.", first.cause),
            _ => format!(
                " Lines {}{more} are broken, and are not trusted. In the first, {}.",
                lines.join(", "),
                first.cause
            ),
        };
    }
    let copied: Vec<String> =
        copies.notations.iter().map(|(copy, _)| table.column_list(&copy.layout.columns)).collect();
    if !copied.is_empty() {
        text += &format!(
            " The same orientation is rewritten in {}, unless the copies are kept.",
            copied.join("; and in ")
        );
    }
    if !copies.others.is_empty() {
        text += &format!(
            " Left as they are, and stale if they describe the same body: {}.",
            table.column_list(&copies.others)
        );
    }
    text
}
