//! Works out a table's layout. Names propose readings and the numbers confirm them. One is taken without a
//! question only if it is confirmed and has no rival.

mod angles;
mod bodies;
pub mod named;
mod question;
mod reading;
mod settle;
pub mod unnamed;

pub use self::question::{rows_meant, with_offers_alone};
pub use self::reading::Reading;
use self::reading::confirmed;
pub use self::settle::settle;
use super::copies::Matcher;
use super::names::{Family, Header, Triple};
use super::nodes::Nodes;
use super::sample::Sample;
use super::table::Table;
use super::{time, unreadable};
use crate::notation::LayoutRules;
use base::error::{Error, Result};
use base::layout::{Content, Layout, Unit};

/// A table in which more columns than this have the range of an angle holds something else, such as pixels.
const MOST_BY_RANGE: usize = 12;

/// A table and what is known of it before any reading.
struct Evidence<'a> {
    sample: Sample<'a>,
    header: &'a Header,
    /// The first column rises, as a time without a name would.
    is_timed: bool,
}

/// What a table could hold.
#[derive(Default)]
struct Proposal {
    /// There is at least one, and the likeliest comes first.
    readings: Vec<Reading>,
    /// Those with the least evidence. They come last in a question, after the versions of the others for each body.
    further: Vec<Reading>,
    /// Why the user must be asked, in whole sentences.
    causes: Vec<String>,
}

const NOTHING_FITS: &str = "hold quaternions, angles, unit vectors or orthonormal matrices, with one bare number a cell; name them in a header (qw, qx, qy, qz, or yaw, pitch, roll, or r11 … r33) or say which columns they are (a layout, or --columns)";

fn propose(table: &Table, header: &Header) -> Result<Proposal> {
    let rows = table.rows_with(None);
    let evidence = Evidence {
        sample: Sample::new(table, &rows),
        header,
        is_timed: time::rises(table, header, &rows, 0),
    };
    let frames = named::frames(&evidence.sample, header);
    let mut readings = evidence.confirmed_frames(&frames);
    let mut further = Vec::new();
    let mut remark = None;
    if readings.is_empty() {
        remark = evidence.useless_quaternion(&frames);
        readings = evidence.other_readings(&frames, remark.is_some())?;
        if remark.is_none() && (readings.is_empty() || rivalry(&readings).is_some()) {
            further = evidence.further_readings(&readings);
            readings
                .iter_mut()
                .for_each(|reading| reading.is_offered = reading.is_credible(&evidence.sample));
        }
    } else if rivalry(&readings).is_some() {
        readings.extend(evidence.euler_readings(&[]));
    }
    if readings.is_empty() {
        readings.append(&mut further);
    }
    if readings.is_empty() {
        let nothing = || format!("none of the {} columns were found to {NOTHING_FITS}", table.width);
        return Err(unreadable(None, remark.unwrap_or_else(nothing)));
    }
    let mut causes: Vec<String> =
        remark.map(|remark| format!("In this file {remark}.")).into_iter().collect();
    if let Some(cause) = rivalry(&readings) {
        let offered: Vec<Reading> =
            readings.iter().chain(&further).filter(|reading| reading.is_offered).cloned().collect();
        let is_first_offered = readings[0].is_offered;
        let other_cause =
            || rivalry(&offered).unwrap_or("Nothing says for sure which columns hold the orientation.");
        causes.push(if is_first_offered { cause } else { other_cause() }.to_owned());
    }
    Ok(Proposal { readings, further, causes })
}

impl Evidence<'_> {
    /// The named quaternions and matrices that fit, with copies of one orientation counted once.
    fn confirmed_frames(&self, frames: &[Reading]) -> Vec<Reading> {
        let mut readings = self.without_copies(confirmed(frames.to_vec()));
        // A header that is out of line with its numbers can fit by chance, and so can a name that says little.
        let is_doubtful = rivalry(&readings).is_some();
        if is_doubtful || readings.iter().any(|reading| reading.defect > 1e-4) {
            let mut rivals = unnamed::rotations(&self.sample);
            let is_elsewhere =
                |part: &Reading| !readings.iter().any(|reading| part.layout.overlaps(&reading.layout));
            rivals.retain(|part| {
                readings.iter().any(|reading| part.beats(reading)) || (is_doubtful && is_elsewhere(part))
            });
            readings.append(&mut rivals);
        }
        readings
    }

    fn other_readings(&self, frames: &[Reading], lacks_quaternion: bool) -> Result<Vec<Reading>> {
        let sample = &self.sample;
        let header = self.header;
        let mut vectors = named::vectors(sample, header);
        let directions = named::directions(sample, header);
        let euler = self.euler_readings(&directions);
        if lacks_quaternion && frames.iter().any(|frame| sample.is_zero(&frame.layout.columns)) {
            return Ok([euler, directions].concat());
        }
        let is_free = |column: &usize| {
            !euler.iter().any(|triple| triple.layout.columns.contains(column))
                && !header.times().contains(column)
        };
        let columns: Vec<_> = header.named_angles().filter(|(column, _)| is_free(column)).take(100).collect();
        // A lone angle that can be read may be one of several that cannot.
        let of_single =
            |&(column, is_named)| angles::of_single(sample, header, column, is_named && columns.len() == 1);
        let singles: Vec<Reading> = columns.iter().flat_map(of_single).collect();
        if let [(column, true), ..] = columns[..]
            && singles.is_empty()
            && euler.is_empty()
            && directions.is_empty()
            && !lacks_quaternion
            && unnamed::rotations(sample).is_empty()
        {
            Nodes::read(sample.table, header, &Layout::angle(column, Unit::Degrees))?;
        }

        let has_named = !(euler.is_empty() && directions.is_empty() && singles.is_empty());
        if !has_named {
            unnamed::refuse_lookalikes(sample)?;
        }
        let mut found = unnamed::readings(sample, self.is_timed);
        found.retain(|own| {
            !directions.iter().any(|unit| unit.layout.overlaps(&own.layout) && !own.beats(unit))
        });
        found.retain(|own| !has_named || own.defect < 1e-2);
        let found = self.without_copies(found);

        let noisy: Vec<Reading> =
            frames.iter().filter(|frame| named::is_noisy_frame(frame)).cloned().collect();
        // A named angle is as good a reading as a direction.
        let rivals = if !directions.is_empty() && columns.iter().any(|column| column.1) {
            singles.clone()
        } else {
            Vec::new()
        };
        let mut likely = [found, euler, directions, rivals].concat();
        if likely.is_empty() {
            likely = if noisy.is_empty() { singles.clone() } else { noisy };
        }
        if rivalry(&likely).is_none() && !likely.is_empty() || lacks_quaternion {
            return Ok(likely);
        }
        // Since the user is asked anyway, all that could be meant is offered.
        vectors.retain(|vector| !likely.iter().any(|reading| reading.layout.overlaps(&vector.layout)));
        let doubted = |readings: &[Reading], doubt| {
            readings.iter().map(|reading| reading.clone().doubted(doubt)).collect::<Vec<_>>()
        };
        let may_be_angles = |vector: &Reading| {
            let columns = <[usize; 3]>::try_from(&vector.layout.columns[..]).ok()?;
            (vector.doubt.is_none() && angles::are_in_range(sample, &columns))
                .then(|| Triple::by_axis(columns))
        };
        let as_angles: Vec<Reading> = vectors
            .iter()
            .filter(|_| likely.is_empty())
            .filter_map(may_be_angles)
            .flat_map(|triple| angles::of_triple(sample, header, &triple))
            .collect();
        let not_unit =
            "No set of columns has unit length. These could be positions, directions or Euler angles.";
        let unlikely = [
            singles,
            doubted(
                frames,
                "The columns that are named like a quaternion or a matrix are far from orthonormal.",
            ),
            doubted(&vectors, not_unit),
            doubted(&as_angles, not_unit),
        ];
        for reading in unlikely.concat().into_iter().filter(Reading::has_numbers) {
            if !likely.iter().any(|earlier| {
                earlier.layout.has_columns_of(&reading.layout)
                    && earlier.layout.content != Content::Euler
                    && earlier.doubt.is_none()
                    || earlier.layout == reading.layout
            }) {
                likely.push(reading);
            }
        }
        Ok(if likely.is_empty() { self.last_columns() } else { likely })
    }

    fn euler_readings(&self, directions: &[Reading]) -> Vec<Reading> {
        let is_unit = |triple: &Triple| {
            directions
                .iter()
                .any(|unit| unit.defect < 1e-3 && unit.layout.columns.contains(&triple.columns[0]))
        };
        let triples = self.header.triples().into_iter().filter(|triple| !is_unit(triple)).take(85);
        triples.flat_map(|triple| angles::of_triple(&self.sample, self.header, &triple)).collect()
    }

    /// Angles that only their initials or their range suggest, in columns that are not read as angles already.
    fn further_readings(&self, readings: &[Reading]) -> Vec<Reading> {
        let Self { sample, header, .. } = self;
        let mut further: Vec<Reading> = header
            .triples_by_initials()
            .take(4)
            .flat_map(|triple| angles::of_triple(sample, header, &triple))
            .collect();
        further.retain(|own| readings.iter().all(|other| other.layout.columns != own.layout.columns));
        let triples: Vec<Triple> = header.triples().into_iter().chain(header.triples_by_initials()).collect();
        let is_free = |&column: &usize| {
            triples.iter().all(|triple| !triple.columns.contains(&column))
                && readings.iter().all(|reading| reading.layout.columns != [column])
        };
        let columns = (0..sample.width).filter(is_free).filter_map(|column| angles::by_range(sample, column));
        let singles: Vec<Reading> = columns
            .filter(|reading| header.may_be_angle(reading.layout.columns[0]))
            .take(MOST_BY_RANGE)
            .collect();
        [further, singles].concat()
    }

    /// A narrow table without telling names may end in three angles, or in one.
    fn last_columns(&self) -> Vec<Reading> {
        let sample = &self.sample;
        let width = self.sample.width;
        let first = usize::from(
            width > 1 && width != 3 && width != 6 && (self.is_timed || sample.column(0).next().is_none()),
        );
        let mut readings = match width - first {
            1 => angles::of_single(sample, self.header, first, false),
            3 | 6
                if width - first == 3 || angles::are_in_range(sample, &[width - 3, width - 2, width - 1]) =>
            {
                let columns = [width - 3, width - 2, width - 1];
                let mut readings = angles::of_triple(sample, self.header, &Triple::unnamed(columns));
                readings.extend(
                    Some(Reading::new(sample, Layout::direction(columns.to_vec())))
                        .filter(Reading::has_numbers),
                );
                let doubt = "The last three columns are not of unit length. They could be Euler angles, or directions.";
                readings.into_iter().map(|reading| reading.doubted(doubt)).collect()
            }
            _ => Vec::new(),
        };
        readings
            .iter_mut()
            .for_each(|reading| reading.layout.time = (first == 1 && self.is_timed).then_some(0));
        readings
    }

    /// Why a quaternion that the header promises cannot be read.
    fn useless_quaternion(&self, frames: &[Reading]) -> Option<String> {
        let table = self.sample.table;
        let empty =
            frames.iter().find(|frame| frame.layout.content == Content::Quaternion && !frame.has_numbers());
        let empty = empty.map(|Reading { layout, .. }| {
            let columns = table.column_list(&layout.columns);
            match Nodes::read(table, self.header, layout) {
                Err(error @ Error::Unreadable { line: Some(_), .. }) => {
                    format!("the quaternions in {columns} cannot be read ({error})")
                }
                _ if self.sample.is_zero(&layout.columns) => format!("every quaternion in {columns} is zero"),
                _ => format!("every quaternion in {columns} is zero or has an empty cell"),
            }
        });
        let is_direction =
            |columns: &[usize]| Reading::new(&self.sample, Layout::direction(columns.to_vec())).defect < 1e-3;
        let lacking = self
            .header
            .families
            .iter()
            .filter_map(Family::lacking_part)
            .find(|(columns, _)| !is_direction(columns));
        empty.or(lacking.map(|(columns, part)| {
            format!(
                "the quaternion has {}, but its {part} part (q{part}) is absent",
                table.column_list(&columns)
            )
        }))
    }

    /// A copy in another form is no rival. It also tells where a quaternion's scalar part is.
    fn without_copies(&self, mut readings: Vec<Reading>) -> Vec<Reading> {
        let is_unordered =
            |reading: &Reading| reading.doubt.is_some() && reading.layout.content == Content::Quaternion;
        let others: Vec<Layout> = readings
            .iter()
            .filter(|reading| !is_unordered(reading))
            .map(|reading| reading.layout.clone())
            .collect();
        let is_borne_out = |reading: &Reading| {
            is_unordered(reading)
                && Matcher::new(&self.sample, &reading.layout)
                    .is_some_and(|matcher| matcher.has_plain_copy(self.header, &others))
        };
        let borne_out: Vec<Reading> =
            readings.iter().take(16).filter(|reading| is_borne_out(reading)).cloned().collect();
        for reading in &borne_out {
            if borne_out.iter().filter(|other| unnamed::differ_in_order(reading, other)).count() == 1 {
                readings.retain(|other| {
                    !unnamed::differ_in_order(reading, other) || other.layout == reading.layout
                });
                readings
                    .iter_mut()
                    .filter(|other| other.layout == reading.layout)
                    .for_each(|other| other.doubt = None);
            }
        }
        let mut at = 0;
        while let Some(Reading { layout, doubt, .. }) = readings.get(at).cloned() {
            if let Some(matcher) = Matcher::new(&self.sample, &layout).filter(|_| doubt.is_none()) {
                let is_copy = |other: &Reading| {
                    other.layout.content != layout.content && matcher.copy_in(&other.layout).is_some()
                };
                let later: Vec<Reading> = readings.drain(at + 1..).filter(|other| !is_copy(other)).collect();
                readings.extend(later);
            }
            at += 1;
        }
        readings
    }
}

/// Why these readings need a question, if they do.
fn rivalry(readings: &[Reading]) -> Option<&'static str> {
    let (first, others) = readings.split_first()?;
    let is_elsewhere = |other: &&Reading| !other.layout.overlaps(&first.layout) && other.doubt == first.doubt;
    match others.iter().find(is_elsewhere) {
        Some(other) if other.layout.content != first.layout.content => {
            Some("Several sets of columns hold orientations.")
        }
        Some(_) => Some(match first.layout.content {
            Content::Quaternion => "Several sets of columns hold quaternions.",
            Content::Euler => {
                "Several sets of columns hold Euler angles, which do not say in which order they are applied."
            }
            _ => "Several sets of columns could hold the orientation.",
        }),
        None => first.doubt.or((!others.is_empty()).then_some("The numbers fit more than one reading.")),
    }
}
