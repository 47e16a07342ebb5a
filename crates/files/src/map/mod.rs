//! Crystal orientation maps in .ctf and .ang files. Both hold Bunge angles, which take the crystal's axes to the sample's.

mod header;
mod places;
mod symmetry_codes;
mod write;

use std::f64::consts::TAU;

pub use self::header::vendor;
use self::header::{Header, Role, Vendor};
use self::places::Places;
use super::{Contents, Nodes, cell, is_few, unreadable};
use base::crystal::symmetry::LAUE_NAMES;
use base::crystal::{ABSENT, Map};
use base::error::Result;
use base::euler::Axes;
use base::limits;
use base::words::counted;

/// A row that could be read.
struct Pixel<'a> {
    line: &'a str,
    /// The angles are in radians.
    angles: [f64; 3],
}

pub struct MapFile<'a> {
    text: &'a str,
    header: Header,
    places: Places,
    pixels: Vec<Pixel<'a>>,
    map: Map,
    broken_lines: Vec<usize>,
}

impl<'a> MapFile<'a> {
    pub fn read(text: &'a str, vendor: Vendor) -> Result<Self> {
        // A header that one program wrote may end its lines in another way than the rows that a second one added.
        let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
        let header = Header::read(vendor, lines.clone())?;
        let mut pixels = Vec::new();
        let mut points = Vec::new();
        let mut phases = Vec::new();
        let mut faults = Vec::new();
        let rows = (1..)
            .zip(lines)
            .skip(header.length)
            .filter(|(_, line)| !matches!(line.trim_start().bytes().next(), None | Some(b'#')));
        let mut width = None;
        for (count, (number, line)) in rows.enumerate() {
            if count == limits::MAP_PIXELS {
                return Err(unreadable(number, format!("a map may have {count} pixels at most")));
            }
            match read_row(&header, line, &mut width) {
                Ok((angles, point, phase)) => {
                    pixels.push(Pixel { line, angles });
                    points.push(point);
                    phases.push(phase);
                }
                Err(cause) => faults.push((number, if faults.is_empty() { cause } else { String::new() })),
            }
        }
        if let Some((line, cause)) =
            faults.first().filter(|_| !is_few(faults.len(), faults.len() + pixels.len()))
        {
            return Err(unreadable(*line, cause));
        }
        if phases.iter().all(|&phase| phase == 0) {
            return Err(unreadable(None, "this map has no indexed pixel"));
        }
        let places = places::find(&points)?;
        let mut phase_of = vec![ABSENT; places.width * places.height];
        for ((&node, phase), [x, y]) in places.nodes.iter().zip(phases).zip(points) {
            if std::mem::replace(&mut phase_of[node as usize], phase) != ABSENT {
                return Err(unreadable(
                    None,
                    format!("two pixels lie at {x}, {y}; export one slice or one map at a time"),
                ));
            }
        }
        let phases = header.phases.iter().map(|(_, phase)| phase.clone()).collect();
        let map = Map::new(places.steps, places.stagger, phases, phase_of);
        Ok(Self {
            text,
            header,
            places,
            pixels,
            map,
            broken_lines: faults.iter().map(|fault| fault.0).collect(),
        })
    }

    pub fn nodes(&self) -> usize {
        self.map.phase_of.len()
    }

    pub fn contents<G>(&self) -> Contents<G> {
        let mut data = vec![0.0; 9 * self.nodes()];
        let mut weights = vec![0.0; self.nodes()];
        for (pixel, node) in self.pixels.iter().zip(self.places.nodes.iter().map(|&node| node as usize)) {
            if self.map.phase(node).is_some() {
                data[9 * node..][..9].copy_from_slice(Axes::ZXZ.rotation(pixel.angles).as_slice());
                weights[node] = 1.0;
            }
        }
        let Places { width, height, .. } = self.places;
        Contents {
            description: self.describe(),
            node_weights: weights.contains(&0.0).then_some(weights),
            broken_lines: self.broken_lines.clone(),
            map: Some(self.map.clone()),
            ..Contents::new(Nodes::Pixels { width, height }, (3, 3), data)
        }
    }

    fn describe(&self) -> String {
        let Places { width, height, stagger, .. } = self.places;
        let phases = self
            .map
            .phases
            .iter()
            .map(|phase| format!("{} ({})", phase.name, LAUE_NAMES[usize::from(phase.laue_class) - 1]));
        let grid = if stagger == 0 { "square" } else { "hexagonal" };
        let phases = phases.collect::<Vec<_>>().join(", ");
        let unindexed = self.map.phase_of.iter().filter(|&&phase| phase == 0).count();
        let mut text =
            format!("A {grid} map of {width} × {height} pixels, {unindexed} of them unindexed: {phases}.");
        if let Some(first) = self.broken_lines.first() {
            text +=
                &format!(" {} left out, from line {first}.", counted(self.broken_lines.len(), "broken row"));
        }
        if self.header.counts_phases_from_zero {
            text += " Its rows count the phases from 0, and its header from 1.";
        }
        if self.header.vendor == Vendor::Oxford
            && self.pixels.iter().flat_map(|pixel| pixel.angles).all(|angle| angle.to_degrees() < TAU)
        {
            text += " All its angles are under 2π. They were read as degrees, as the format says.";
        }
        text
    }
}

/// The numbers of a row, as far as it has them.
#[derive(Default)]
struct Row {
    angles: [Option<f64>; 3],
    x: Option<f64>,
    y: Option<f64>,
    phase: Option<f64>,
    quality: Option<f64>,
}

impl Row {
    /// There is none for a column that is only written.
    fn field(&mut self, role: Role) -> Option<&mut Option<f64>> {
        match role {
            Role::Angle(at) => Some(&mut self.angles[at]),
            Role::X => Some(&mut self.x),
            Role::Y => Some(&mut self.y),
            Role::Phase => Some(&mut self.phase),
            Role::Quality => Some(&mut self.quality),
            Role::Bands => None,
        }
    }
}

/// The angles, the place, and the phase from 1, or 0. The first good row sets the `width`.
///
/// A browser optimises a function only between calls, so the work on a row must not be inlined into the one long loop.
#[inline(never)]
fn read_row(
    header: &Header,
    line: &str,
    width: &mut Option<usize>,
) -> std::result::Result<([f64; 3], [f64; 2], u8), String> {
    let is_ctf = header.vendor == Vendor::Oxford;
    let mut row = Row::default();
    let mut cells = 0;
    for (column, text) in line.split_ascii_whitespace().enumerate() {
        if header.has_named_phases && header.role(column) == Some(Role::Phase) {
            row.phase = Some(header.phase_named(text));
        } else if let Some(field) = header.role(column).and_then(|role| row.field(role)) {
            *field =
                Some(cell::number(text).ok_or_else(|| format!("\"{}\" is no number", cell::brief(text)))?);
        }
        cells += 1;
    }
    let wrong_width = || format!("this row has {}, which is too few or too many", counted(cells, "cell"));
    let Row { angles: [Some(first), Some(middle), Some(last)], x: Some(x), y: Some(y), phase, quality } = row
    else {
        return Err(wrong_width());
    };
    if width.is_some_and(|width| width != cells) {
        return Err(wrong_width());
    }
    if !(x + y).is_finite() || (is_ctf && phase.zip(quality).is_none()) {
        return Err("this pixel has no place or no phase".to_owned());
    }
    let angles = [first, middle, last].map(|angle| if is_ctf { angle.to_radians() } else { angle });
    if !is_ctf && angles.iter().any(|angle| angle.abs() > 4.1 * TAU) {
        return Err("these angles are too large for radians, which an .ang file must hold".to_owned());
    }
    // With one phase, an .ang file may call it 0.
    let number = phase
        .filter(|&number| is_ctf || header.phases.len() > 1 || number < 0.0)
        .unwrap_or(header.phases[0].0);
    let is_marked = !is_ctf && quality.is_some_and(|confidence| confidence < 0.0);
    let known = header.phases.iter().position(|(own, _)| *own == number);
    let phase = match known {
        None if number > 0.0 => return Err(format!("the header names no phase {number}")),
        Some(at) if !is_marked && angles.iter().all(|angle| angle.abs() < 1.99 * TAU) => at as u8 + 1,
        _ => 0,
    };
    *width = Some(cells);
    Ok((angles, [x, y], phase))
}
