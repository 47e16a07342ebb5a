//! Reads orientations from TUM, KITTI and EuRoC trajectories, from tables and from JSON, and writes results
//! back into the file that they came from.
//!
//! ```
//! use relaxed_denoise::{Model, Options, denoise, frames};
//!
//! let file = b"time,qw,qx,qy,qz\n0,1,0,0,0\n1,,,,\n2,0.8,0.6,0,0\n";
//! let read = frames::read(file, None)?;
//! let answer = denoise(read.problem(Model::StiefelTikhonov, 0.5)?, Options::default())?;
//! let smoothed = frames::write(file, None, &answer.solution)?;
//! assert!(String::from_utf8_lossy(&smoothed).contains("\n1,0.94868"));
//! # Ok::<(), relaxed_denoise::Error>(())
//! ```

mod cell;
mod detect;
mod foreign;
mod json;
mod layout;
mod names;
mod rows;
mod table;
mod text;

pub use json::to_json;
pub use layout::{Choice, Content, Layout};

use self::table::Table;
use self::text::Text;
use crate::error::{Error, Result, check_length, check_numbers};
use crate::{Graph, Model, Problem};

/// The frames in a file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Frames {
    /// A path, unless the file is JSON.
    pub graph: Graph,
    /// Rows of each matrix.
    pub d: usize,
    /// Columns of each matrix.
    pub k: usize,
    /// Node after node, each matrix column by column. A quaternion becomes its rotation matrix.
    pub data: Vec<f64>,
    /// 0 at the missing nodes, if there are any.
    pub node_weights: Option<Vec<f64>>,
    /// The typical time step over each edge's own, if the steps are uneven.
    pub edge_weights: Option<Vec<f64>>,
    /// How a table was read. JSON has none.
    pub layout: Option<Layout>,
    /// The names of a table's columns, or "column 1" and so on.
    pub column_names: Vec<String>,
    /// How the file was read, in plain words. The wording may change.
    pub description: String,
}

impl Frames {
    /// The problem of denoising these frames, with their weights.
    ///
    /// # Errors
    /// As [`Problem::new`].
    pub fn problem(&self, model: Model, lambda: f64) -> Result<Problem> {
        let mut problem =
            Problem::new(model, self.graph.clone(), (self.d, self.k), lambda, self.data.clone())?;
        if let Some(weights) = &self.node_weights {
            problem = problem.with_node_weights(weights.clone())?;
        }
        if let Some(weights) = &self.edge_weights {
            problem = problem.with_edge_weights(weights.clone())?;
        }
        Ok(problem)
    }
}

/// Reads a file. Without a `layout`, a table's is worked out from its header and its numbers.
///
/// # Errors
/// [`Error::Ambiguous`], with the layouts to choose from, if the file can be read in several ways.
/// [`Error::Unreadable`] if it is broken or holds no orientations.
pub fn read(bytes: &[u8], layout: Option<&Layout>) -> Result<Frames> {
    let text = Text::decode(bytes)?;
    if json::is_json(&text.content) {
        return json::read(&text.content);
    }
    foreign::refuse_text(&text.content)?;
    let table = Table::split(&text.content)?;
    let (layout, name) = choose_layout(&table, layout)?;
    rows::read(&table, layout, name)
}

/// The file with its orientations replaced by `solution`, which is laid out like [`Frames::data`].
/// All else in a table stays as it was, byte for byte.
///
/// # Errors
/// As [`read`], or if `solution` does not match the file.
pub fn write(bytes: &[u8], layout: Option<&Layout>, solution: &[f64]) -> Result<Vec<u8>> {
    let frames = read(bytes, layout)?;
    check_length("solution", solution.len(), frames.data.len(), "nodes × d × k of the file")?;
    check_numbers("solution", solution, -crate::limits::MAGNITUDE, crate::limits::MAGNITUDE)?;
    let text = Text::decode(bytes)?;
    let content = match &frames.layout {
        None => json::replace_data(&text.content, solution)?,
        Some(layout) => rows::rewrite(&Table::split(&text.content)?, layout, solution)?,
    };
    Ok(text.encode(&content))
}

fn choose_layout(table: &Table, given: Option<&Layout>) -> Result<(Layout, Option<&'static str>)> {
    let Some(layout) = given else { return detect::detect(table) };
    layout.validate(table.width)?;
    Ok((layout.clone(), None))
}

fn unreadable(line: impl Into<Option<usize>>, cause: impl ToString) -> Error {
    Error::Unreadable { line: line.into(), cause: cause.to_string() }
}
