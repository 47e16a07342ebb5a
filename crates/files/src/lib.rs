//! Reads orientations from tables, crystal maps and JSON, and writes results back into the same file. Use it through
//! `relaxed_denoise::frames`.
//!
//! [`open`] decodes the text and tells the three kinds apart. A table then goes through four stages:
//!
//! 1. `table/` cuts the text into cells, and finds the header and the rows of numbers.
//! 2. `names/` proposes what the columns could mean, from their names.
//! 3. `detect/` checks those proposals against the numbers. If more than one fits, it asks instead of guessing.
//! 4. `nodes.rs` reads the rows under the layout that was settled, and `time/` their timestamps. `bodies.rs` puts each
//!    body's rows together, and `unmeasured.rs` finds those that must not be touched.
//!
//! Every cell is kept as a span of the text. So `write/` replaces only the cells of the orientation, and all else
//! stays as it was, byte for byte. `map/` does all of this for .ctf and .ang files.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod bodies;
mod cell;
mod copies;
mod describe;
mod detect;
mod foreign;
pub mod json;
mod log;
mod map;
mod names;
mod nodes;
mod notation;
mod sample;
#[cfg(feature = "save")]
pub mod save;
mod table;
mod text;
mod time;
mod unmeasured;
mod write;

use base::crystal::Map;
use base::error::{Error, Result, check_length, check_numbers};
use base::layout::Layout;
use base::limits::MAGNITUDE;
use serde::de::DeserializeOwned;

use self::json::Document;
use self::log::Log;
use self::map::MapFile;
use self::table::Table;
use self::text::Text;
pub use self::time::edge_weights_of;

/// A file that has been parsed. `G` is the caller's type for the graph in a JSON file.
pub struct File<'a, G> {
    text: &'a Text<'a>,
    kind: Kind<'a, G>,
}

enum Kind<'a, G> {
    Json(Document<G>),
    Map(MapFile<'a>),
    Log(Log<'a>),
}

/// What to do with the columns that hold the orientation a second time, in another notation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Copies {
    /// They get the solution too, so that the file agrees with itself.
    Rewrite,
    /// They stay as they are, and so keep the raw data beside the result.
    Keep,
}

/// How a file's nodes are arranged.
pub enum Nodes<G> {
    /// They are this many rows of a table.
    Rows(usize),
    /// They are the pixels of a map, row by row.
    #[allow(missing_docs)]
    Pixels { width: usize, height: usize },
    /// They lie on the graph that a JSON file states.
    Graph(G),
}

/// What a file holds. `relaxed_denoise::frames::Frames` has the same fields, and describes them.
#[allow(missing_docs)]
pub struct Contents<G> {
    pub nodes: Nodes<G>,
    pub d: usize,
    pub k: usize,
    pub data: Vec<f64>,
    pub node_weights: Option<Vec<f64>>,
    pub edge_weights: Option<Vec<f64>>,
    pub time_step: Option<f64>,
    pub layout: Option<Layout>,
    pub column_names: Vec<String>,
    pub description: String,
    pub broken_lines: Vec<usize>,
    pub lines: Vec<u32>,
    pub unmeasured: Vec<u32>,
    pub copy_columns: Vec<usize>,
    pub map: Option<Map>,
}

impl<G> Contents<G> {
    /// Contents with nothing but their data.
    fn new(nodes: Nodes<G>, (d, k): (usize, usize), data: Vec<f64>) -> Self {
        Self {
            nodes,
            d,
            k,
            data,
            node_weights: None,
            edge_weights: None,
            time_step: None,
            layout: None,
            column_names: Vec::new(),
            description: String::new(),
            broken_lines: Vec::new(),
            lines: Vec::new(),
            unmeasured: Vec::new(),
            copy_columns: Vec::new(),
            map: None,
        }
    }
}

/// Parses a file, and lends it to `work`. It cannot be returned, since its cells point into the decoded text.
///
/// # Errors
/// If the file is broken or can be read in several ways, or as `work`.
pub fn open<G: DeserializeOwned, T>(
    bytes: &[u8],
    layout: Option<&Layout>,
    work: impl FnOnce(&File<G>) -> Result<T>,
) -> Result<T> {
    let text = &Text::decode(bytes)?;
    let table;
    let kind = if json::is_json(&text.content) {
        Kind::Json(json::read(&text.content)?)
    } else if let Some(vendor) = map::vendor(&text.content).filter(|_| layout.is_none()) {
        Kind::Map(MapFile::read(&text.content, vendor)?)
    } else {
        foreign::refuse_text(&text.content)?;
        table = Table::split(&text.content)?;
        Kind::Log(Log::read(&table, layout).map_err(detect::with_offers_alone)?)
    };
    work(&File { text, kind })
}

/// The layout under which [`open`] would read a table, or none for another kind of file. `by` says beforehand which
/// columns tell bodies apart.
///
/// # Errors
/// As [`open`]. A question has all its choices in their lasting order, with those that are not offered.
pub fn layout_of(bytes: &[u8], given: Option<&Layout>, by: Option<&[usize]>) -> Result<Option<Layout>> {
    let text = Text::decode(bytes)?;
    if json::is_json(&text.content) || (given.is_none() && map::vendor(&text.content).is_some()) {
        return Ok(None);
    }
    foreign::refuse_text(&text.content)?;
    let table = Table::split(&text.content)?;
    let header = names::Header::new(&table.names, &table.units);
    let (layout, _) = detect::settle(&table, &header, given, by)?;
    // The order of the dates may be a question too.
    nodes::Nodes::read(&table, &header, &layout)?;
    Ok(Some(layout))
}

/// The name of each column of a table, or "column 1" and so on.
///
/// # Errors
/// If the file is no table.
pub fn column_names(bytes: &[u8]) -> Result<Vec<String>> {
    let text = Text::decode(bytes)?;
    let table = Table::split(&text.content)?;
    Ok((0..table.width).map(|column| table.column_name(column)).collect())
}

impl<G: Clone> File<'_, G> {
    /// The orientations as matrices, and how they were read.
    pub fn contents(&self) -> Contents<G> {
        match &self.kind {
            Kind::Json(document) => {
                let Document { graph, d, k, data, node_weights, edge_weights } = document.clone();
                Contents { node_weights, edge_weights, ..Contents::new(Nodes::Graph(graph), (d, k), data) }
            }
            Kind::Map(map) => map.contents(),
            Kind::Log(log) => log.contents(),
        }
    }

    /// The file in its own encoding, with its orientations replaced by `solution`.
    ///
    /// # Errors
    /// If `solution` does not match the file.
    pub fn rewritten(&self, solution: &[f64], copies: Copies) -> Result<Vec<u8>> {
        let length = match &self.kind {
            Kind::Json(document) => document.data.len(),
            Kind::Map(map) => 9 * map.nodes(),
            Kind::Log(log) => log.value_count(),
        };
        check_length("solution", solution.len(), length, "nodes × d × k of the file")?;
        check_numbers("solution", solution, -MAGNITUDE, MAGNITUDE)?;
        Ok(self.text.encode(&match &self.kind {
            Kind::Json(_) => json::replace_data(&self.text.content, solution)?,
            Kind::Map(map) => map.rewritten(solution),
            Kind::Log(log) => log.rewritten(solution, copies == Copies::Rewrite),
        }))
    }
}

/// Whether so many broken rows are glitches in a table that is understood. A tenth of the rows may be broken. In a short
/// table three may be, as long as they are under a fifth.
fn is_few(broken: usize, rows: usize) -> bool {
    broken == 0 || (5 * broken < rows && broken <= (rows / 10).max(3))
}

fn unreadable(line: impl Into<Option<usize>>, cause: impl ToString) -> Error {
    Error::Unreadable { line: line.into(), cause: cause.to_string() }
}
