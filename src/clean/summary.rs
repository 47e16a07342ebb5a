//! Says what cleaning did.

use super::changes::{Change, ChangeKind, Comparison};
use crate::frames::Frames;
use base::words::counted;

/// In degrees. A smaller change is the rounding of printed numbers.
const NEGLIGIBLE: f64 = 0.001;

/// What a solution has changed.
pub struct Report {
    pub changes: Vec<Change>,
    /// It reads like "Removed 14 spikes and 0.4° of jitter".
    pub summary: String,
    /// The degrees by which each node moved, or NaN where it had no datum.
    pub moved: Vec<f64>,
}

/// Without a list of `outliers` none were sought, so a row that moved far was merely smoothed.
pub fn report(
    frames: &Frames,
    outliers: Option<&[u32]>,
    steps: &[u32],
    motion_rows: usize,
    solution: &[f64],
) -> Report {
    let comparison = Comparison::new(frames, solution);
    let changes = comparison.changes(outliers, steps);
    let (noun, step) = if frames.graph.is_path() { ("row", "sudden step") } else { ("node", "sharp edge") };
    let spikes = nodes_in(&changes, ChangeKind::Spike);
    let filled = nodes_in(&changes, ChangeKind::Gap);
    let unmeasured = frames.unmeasured_nodes().len();
    let left_empty = comparison.moved.iter().filter(|moved| moved.is_nan()).count() - filled - unmeasured;

    let mut others = comparison.moved.clone();
    for spike in of_kind(&changes, ChangeKind::Spike) {
        others[spike.first as usize..=spike.last as usize].fill(f64::NAN);
    }
    others.retain(|moved| !moved.is_nan());
    let jitter = (others.iter().map(|moved| moved * moved).sum::<f64>() / others.len().max(1) as f64).sqrt();

    let spikes = if spikes == 0 { "no spikes".to_owned() } else { counted(spikes, "spike") };
    let missing = format!("missing {noun}");
    let parts = [
        Some(match outliers {
            Some(_) => format!("Removed {spikes} and {}", amount(jitter, "jitter")),
            None => format!("Trusted every {noun}, and made {}", amount(jitter, "change on average")),
        }),
        (filled > 0).then(|| format!("filled in {}", counted(filled, &missing))),
        (left_empty > 0).then(|| format!("left {} empty", counted(left_empty, &missing))),
        (unmeasured > 0).then(|| format!("left {} without a measurement alone", counted(unmeasured, noun))),
        (!steps.is_empty()).then(|| format!("kept {}", counted(steps.len(), step))),
    ];
    let mut text = parts.into_iter().flatten().collect::<Vec<_>>().join("; ") + ".";

    let moved = comparison.moved.iter().copied().enumerate().filter(|(_, moved)| *moved >= NEGLIGIBLE);
    if let Some((node, degrees)) = moved.max_by(|a, b| a.1.total_cmp(&b.1)) {
        text += &largest_change(degrees, &place(frames, node));
    }
    if motion_rows > 0 {
        text += &format!(
            " {motion_rows} rows look like spikes. That is too many for faults, so they were taken for motion."
        );
    }
    let doubts: Vec<&Change> = of_kind(&changes, ChangeKind::Doubt).collect();
    if let Some(largest) = doubts.iter().max_by(|a, b| a.degrees.total_cmp(&b.degrees)) {
        let start = place(frames, largest.first as usize);
        text += &match doubts.len() {
            1 => format!(
                " 1 doubt is left for you: a run that begins and ends abruptly was kept, from {start}."
            ),
            count => format!(
                " {count} doubts are left for you: runs that begin and end abruptly were kept, the largest from {start}."
            ),
        };
    }
    Report { changes, summary: text, moved: comparison.moved }
}

/// `noise` is in degrees, and `largest` is the column and row of the pixel that moved most, with its degrees.
pub fn of_map(changes: &[Change], grains: usize, noise: f64, largest: Option<([usize; 2], f64)>) -> String {
    let mut text = format!(
        "In {}, removed {} and {}; filled in {}.",
        counted(grains, "grain"),
        counted(nodes_in(changes, ChangeKind::Spike), "wild pixel"),
        amount(noise, "noise"),
        counted(nodes_in(changes, ChangeKind::Gap), "pixel")
    );
    if let Some(([column, row], degrees)) = largest.filter(|&(_, degrees)| degrees >= NEGLIGIBLE) {
        text += &largest_change(degrees, &format!("column {}, row {}", column + 1, row + 1));
    }
    let doubts = nodes_in(changes, ChangeKind::Doubt);
    if doubts > 0 {
        text += &format!(" Kept {} as doubts.", counted(doubts, "wild pixel"));
    }
    text
}

fn of_kind(changes: &[Change], kind: ChangeKind) -> impl Iterator<Item = &Change> {
    changes.iter().filter(move |change| change.kind == kind)
}

fn nodes_in(changes: &[Change], kind: ChangeKind) -> usize {
    of_kind(changes, kind).map(|change| (change.last - change.first + 1) as usize).sum()
}

/// A node as its owner would look it up.
fn place(frames: &Frames, node: usize) -> String {
    if frames.lines.len() == frames.graph.node_count() {
        format!("line {}", frames.lines[node])
    } else {
        format!("{} {node}", if frames.graph.is_path() { "row" } else { "node" })
    }
}

fn largest_change(degrees: f64, place: &str) -> String {
    format!(" The largest change is {}, at {place}.", angle(degrees))
}

fn amount(degrees: f64, noun: &str) -> String {
    if degrees < NEGLIGIBLE {
        format!("no {noun} worth the name")
    } else {
        format!("{} of {noun}", angle(degrees))
    }
}

/// It has one or two significant digits, or whole degrees.
fn angle(degrees: f64) -> String {
    format!("{degrees:.*}°", (0.5 - degrees.log10()).ceil().max(0.0) as usize)
}
