//! What the headers of .ctf and .ang files say about phases and columns. Their grids are often wrong, and are ignored.

use super::symmetry_codes::{Context, symmetry};
use crate::{cell, unreadable};
use base::crystal::Phase;
use base::error::Result;

/// The column of the phases is told from this many rows.
const SAMPLE_ROWS: usize = 2000;
/// EDAX puts the phase in this column, counted from 0. Other programs put it later.
const USUAL_PHASE_COLUMN: usize = 7;
/// In radians. The angles of neighbours in one grain differ by less, which is the usual boundary angle of 5°.
const WITHIN_A_GRAIN: f64 = 0.087;
/// The trigonal space groups whose twofold axes lie between the a axes.
const TURNED_TRIGONAL: [&str; 7] = ["149", "151", "153", "157", "159", "162", "163"];

#[derive(Clone, Copy, PartialEq)]
pub enum Vendor {
    /// .ctf, in degrees. The crystal's x is along a* and its z along c.
    Oxford,
    /// .ang, in radians. The crystal's x is along a and its z along c*.
    Edax,
}

pub struct Header {
    pub vendor: Vendor,
    /// Lines that it takes.
    pub length: usize,
    /// Each with the number that stands for it in the rows.
    pub phases: Vec<(f64, Phase)>,
    /// What each column holds, up to the last one that matters.
    roles: Vec<Option<Role>>,
    /// Whether the rows give each phase by its name, and not by its number.
    pub has_named_phases: bool,
    /// Whether the rows' numbers are one less than the header's, as EMSphInx writes them.
    pub counts_phases_from_zero: bool,
}

/// What a column of a map holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// One of the three Bunge angles, from 0.
    Angle(usize),
    X,
    Y,
    Phase,
    /// An error code in a .ctf file, and a confidence index in an .ang file.
    Quality,
    /// The Kikuchi bands that a .ctf file's pixel was indexed from. A pixel that was not measured has none.
    Bands,
}

const CTF_COLUMNS: [(&str, Role); 7] = [
    ("Euler1", Role::Angle(0)),
    ("Euler2", Role::Angle(1)),
    ("Euler3", Role::Angle(2)),
    ("X", Role::X),
    ("Y", Role::Y),
    ("Phase", Role::Phase),
    ("Error", Role::Quality),
];
/// The sixth column is the image quality, which is of no use here.
const ANG_COLUMNS: [Option<Role>; USUAL_PHASE_COLUMN] = [
    Some(Role::Angle(0)),
    Some(Role::Angle(1)),
    Some(Role::Angle(2)),
    Some(Role::X),
    Some(Role::Y),
    None,
    Some(Role::Quality),
];

pub fn vendor(text: &str) -> Option<Vendor> {
    let lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    let comments = lines.clone().take_while(|line| line.starts_with('#')).map(|line| entry(line).0);
    if lines.take(1).any(|line| line.starts_with("Channel Text File")) {
        Some(Vendor::Oxford)
    } else {
        // Any table's comment may hold one of these words.
        let keys = ["Symmetry", "TEM_PIXperUM", "LatticeConstants", "MaterialName", "GRID", "XSTEP"];
        (keys.iter().filter(|&&key| comments.clone().any(|own| own == key)).count() > 1)
            .then_some(Vendor::Edax)
    }
}

impl Header {
    #[inline]
    pub fn role(&self, column: usize) -> Option<Role> {
        *self.roles.get(column)?
    }

    /// The text of a row's cell with this role.
    pub fn cell<'a>(&self, line: &'a str, role: Role) -> Option<&'a str> {
        line.split_ascii_whitespace().nth(self.roles.iter().position(|&own| own == Some(role))?)
    }

    /// The number of the phase that a cell names. A name that the header does not know marks an unindexed pixel.
    pub fn phase_named(&self, name: &str) -> f64 {
        self.phases.iter().find(|(_, phase)| phase.name == name).map_or(-1.0, |(number, _)| *number)
    }

    pub fn read<'a>(vendor: Vendor, lines: impl Iterator<Item = &'a str> + Clone) -> Result<Self> {
        let header = if vendor == Vendor::Oxford { ctf(lines) } else { ang(lines) }?;
        match header.phases.len() {
            1..255 => Ok(header),
            count => Err(unreadable(
                None,
                format!("this map names {count} phases with a symmetry, but must name 1 to 254"),
            )),
        }
    }
}

fn ctf<'a>(lines: impl Iterator<Item = &'a str>) -> Result<Header> {
    let mut phases = Vec::new();
    let mut has_begun = false;
    for (at, line) in lines.enumerate() {
        let words: Vec<&str> = line.split_ascii_whitespace().collect();
        if words.contains(&"Euler1") {
            let mut roles = vec![None; words.len()];
            for (name, role) in CTF_COLUMNS {
                let found = words.iter().position(|word| word.eq_ignore_ascii_case(name));
                roles[found.ok_or_else(|| unreadable(at + 1, format!("this map has no column {name}")))?] =
                    Some(role);
            }
            if let Some(column) = words.iter().position(|word| word.eq_ignore_ascii_case("Bands")) {
                roles[column] = Some(Role::Bands);
            }
            return Ok(Header {
                vendor: Vendor::Oxford,
                length: at + 1,
                phases,
                roles,
                has_named_phases: false,
                counts_phases_from_zero: false,
            });
        }
        if has_begun && !words.is_empty() {
            let cells: Vec<&str> =
                if line.contains('\t') { line.split('\t').map(str::trim).collect() } else { words.clone() };
            let laue_class =
                cells.get(3).and_then(|class| class.parse().ok()).filter(|class| (1..=11).contains(class));
            let laue_class = laue_class
                .ok_or_else(|| unreadable(at + 1, "a phase must have a Laue class from 1 to 11"))?;
            let is_turned = cells.get(4).is_some_and(|group| TURNED_TRIGONAL.contains(group));
            let twofold_axis = if laue_class == 2 {
                unique_axis(cells[1].split(';')).unwrap_or(1)
            } else {
                u8::from(!is_turned)
            };
            phases.push((
                phases.len() as f64 + 1.0,
                Phase::new(cell::brief(cells[2]), laue_class, twofold_axis),
            ));
        }
        has_begun |= words.first() == Some(&"Phases");
    }
    Err(unreadable(None, "this map ends before the line that names its columns"))
}

fn ang<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> Result<Header> {
    let is_comment = |line: &&str| line.is_empty() || line.starts_with('#');
    let comments: Vec<&str> = lines.clone().map(str::trim).take_while(is_comment).collect();
    let is_from_orix = comments.iter().any(|line| line.contains("orix"));
    let mut phases = Vec::<(f64, Phase)>::new();
    let mut number = None;
    let mut name = "";
    for (at, line) in comments.iter().enumerate() {
        match entry(line) {
            ("Phase", value) => number = cell::finite(value),
            ("MaterialName", value) => name = value,
            ("Symmetry", code) => {
                let own = comments[at + 1..]
                    .iter()
                    .map(|line| entry(line))
                    .take_while(|(key, _)| *key != "Symmetry");
                let cell = own.filter(|(key, _)| *key == "LatticeConstants").find_map(|(_, value)| {
                    let angles = value.split_ascii_whitespace().skip(3).map(cell::finite);
                    angles.collect::<Option<Vec<f64>>>()?.try_into().ok()
                });
                let (class, twofold_axis) = symmetry(code, &Context { is_from_orix, angles: cell })
                    .ok_or_else(|| {
                        unreadable(at + 1, format!("the symmetry code \"{}\" is unknown", cell::brief(code)))
                    })?;
                let phase = Phase::new(cell::brief(name), class, twofold_axis);
                phases.push((number.take().unwrap_or(phases.len() as f64 + 1.0), phase));
            }
            _ => {}
        }
    }
    let rows = lines.skip(comments.len()).map(str::trim).filter(|line| !is_comment(line));
    let stride = rows.clone().count() / SAMPLE_ROWS + 1;
    let sample: Vec<Vec<&str>> =
        rows.clone().step_by(stride).map(|row| row.split_ascii_whitespace().take(20).collect()).collect();
    let found = phase_column(&phases, &sample);
    let mut roles = ANG_COLUMNS.to_vec();
    if let Some((column, _)) = found {
        roles.resize(column, None);
        roles.push(Some(Role::Phase));
    } else if phases.len() > 1 {
        return Err(unreadable(
            None,
            "this map has several phases, but no column holds their numbers or names",
        ));
    }
    let has_named_phases = found.is_some_and(|(_, is_named)| is_named);
    let counts_phases_from_zero = found.is_some_and(|(column, _)| counts_from_zero(&phases, rows, column));
    phases.iter_mut().for_each(|(number, _)| *number -= f64::from(counts_phases_from_zero));
    Ok(Header {
        vendor: Vendor::Edax,
        length: comments.len(),
        phases,
        roles,
        has_named_phases,
        counts_phases_from_zero,
    })
}

/// Phase 0 usually marks a pixel that is not indexed, whose angles are noise or all alike. It is the first phase if no
/// row has the last one's number, and its pixels agree with their neighbours as those of a crystal do.
fn counts_from_zero<'a>(phases: &[(f64, Phase)], rows: impl Iterator<Item = &'a str>, column: usize) -> bool {
    if phases.len() < 2 || !phases.iter().zip(1..).all(|((number, _), place)| *number == f64::from(place)) {
        return false;
    }
    let mut previous = None;
    let (mut pairs, mut agreeing) = (0, 0);
    for row in rows {
        let number = |column: usize| row.split_ascii_whitespace().nth(column).and_then(cell::finite);
        let phase = number(column);
        if phase == Some(phases.len() as f64) {
            return false;
        }
        let angles = (phase == Some(0.0)).then(|| [0, 1, 2].map(|column| number(column).unwrap_or(f64::NAN)));
        if let Some((before, own)) = std::mem::replace(&mut previous, angles).zip(angles) {
            let is_mark = own[0] == own[1] && own[1] == own[2];
            pairs += 1;
            agreeing +=
                usize::from(!is_mark && (0..3).all(|at| (before[at] - own[at]).abs() < WITHIN_A_GRAIN));
        }
    }
    2 * agreeing > pairs
}

/// The column that holds the phases, and whether it names them. A column of fits must never pass for it, since it would
/// be overwritten.
fn phase_column(phases: &[(f64, Phase)], rows: &[Vec<&str>]) -> Option<(usize, bool)> {
    let cells = |column: usize| rows.iter().map(move |row| row.get(column).copied().unwrap_or_default());
    let mostly = |column: usize, test: &dyn Fn(&str) -> bool| {
        5 * cells(column).filter(|text| test(text)).count() > 4 * rows.len()
    };
    let columns = USUAL_PHASE_COLUMN..rows.iter().map(Vec::len).max()?;
    let is_name =
        |text: &str| cell::number(text).is_none() && phases.iter().any(|(_, phase)| phase.name == text);
    let is_word = |text: &str| cell::number(text).is_none();
    if let Some(column) =
        columns.clone().find(|&column| mostly(column, &is_word) && cells(column).any(is_name))
    {
        return Some((column, true));
    }
    let is_listed = |text: &str| {
        cell::finite(text)
            .is_some_and(|own| own == 0.0 || own == -1.0 || phases.iter().any(|(number, _)| *number == own))
    };
    let is_whole = |text: &str| text.parse::<i32>().is_ok();
    // A fit or a signal may be 0 or 1 throughout. But it is written with decimals, and does not tell phases apart.
    let likeliest = columns.rev().filter(|&column| mostly(column, &is_listed)).max_by_key(|&column| {
        let varies = phases.len() > 1
            && cells(column).any(|text| Some(text) != cells(column).next() && is_listed(text));
        (mostly(column, &is_whole), varies)
    });
    // Numbers that the header does not list are then refused row by row.
    let usual = Some(USUAL_PHASE_COLUMN).filter(|&column| mostly(column, &is_whole));
    let is_later = |&column: &usize| usual.is_none() || column == USUAL_PHASE_COLUMN || phases.len() > 1;
    likeliest.filter(is_later).or(usual).map(|column| (column, false))
}

/// The key and the value of a comment.
fn entry(line: &str) -> (&str, &str) {
    let line = line.trim_start_matches('#').trim();
    line.split_once([' ', '\t', ':']).map_or((line, ""), |(key, value)| (key, value.trim()))
}

/// A monoclinic cell's twofold axis stands across the one angle that is not right.
fn unique_axis<'a>(angles: impl Iterator<Item = &'a str>) -> Option<u8> {
    angles
        .take(3)
        .position(|angle| cell::finite(angle).is_some_and(|angle| (angle - 90.0).abs() > 0.01))
        .map(|axis| axis as u8)
}
