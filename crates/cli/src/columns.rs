//! The flags that name a table's columns, where they cannot be worked out.

use anyhow::{Context, Result, bail, ensure};
use relaxed_denoise::frames::{Content, Layout, Unit};

use crate::named;

#[derive(clap::Args)]
pub struct Columns {
    /// The columns of the orientation, by name or by number from 1: w,x,y,z for a quaternion, Euler angles in the order of their turns, a matrix row by row
    #[arg(long, value_delimiter = ',', requires = "content")]
    columns: Vec<String>,
    /// What they hold: quaternion, direction, matrix, euler, rotation-vector or angle
    #[arg(long, requires = "columns", value_parser = named::<Content>)]
    content: Option<Content>,
    /// For Euler angles: the axis of each turn, as in ZYX
    #[arg(long, requires = "columns", required_if_eq("content", "euler"))]
    axes: Option<String>,
    /// For angles: degrees, radians or tens-of-degrees
    #[arg(long, requires = "columns", value_parser = named::<Unit>)]
    #[arg(required_if_eq_any([("content", "euler"), ("content", "angle"), ("content", "rotation-vector")]))]
    unit: Option<Unit>,
    /// For a matrix that is not square: the number of its columns
    #[arg(long, requires = "columns")]
    width: Option<usize>,
    /// The column of the timestamps
    #[arg(long, requires = "columns")]
    time: Option<String>,
}

impl Columns {
    /// Refuses what no file could make right.
    pub fn check(&self) -> Result<()> {
        let count = self.columns.len();
        let needed = match self.content {
            Some(Content::Quaternion) => 4,
            Some(Content::Euler | Content::RotationVector) => 3,
            Some(Content::Angle) => 1,
            Some(Content::Matrix) => {
                let fits = self
                    .width
                    .map_or(count.isqrt().pow(2) == count, |width| width > 0 && count.is_multiple_of(width));
                ensure!(fits, "{count} columns make no matrix that is square, or as wide as --width says");
                count
            }
            _ => count,
        };
        ensure!(count == needed, "--columns names {count}, but this --content has {needed}");
        Ok(())
    }

    /// There is none unless the flags are given.
    pub fn layout(&self, file: &[u8]) -> Result<Option<Layout>> {
        let Some(content) = self.content else { return Ok(None) };
        let mut columns = numbers_of(&[&self.columns[..], self.time.as_slice()].concat(), file)?;
        let time = self.time.as_ref().and_then(|_| columns.pop());
        let width = self.width.unwrap_or(columns.len().isqrt());
        let mut layout = Layout::matrix(columns, width).time(time);
        layout.content = content;
        layout.axes.clone_from(&self.axes);
        layout.unit = self.unit;
        Ok(Some(layout))
    }
}

/// The columns, counted from 0, that are `wanted` by name or by number from 1.
pub fn numbers_of(wanted: &[String], file: &[u8]) -> Result<Vec<usize>> {
    let names = files::column_names(file)?;
    let find = |wanted: &String| {
        let matches: Vec<usize> = (0..names.len()).filter(|&column| names[column] == *wanted).collect();
        match matches[..] {
            [column] => Ok(column),
            [] => wanted.parse::<usize>().ok().and_then(|number| number.checked_sub(1)).with_context(|| {
                let names = names[..names.len().min(40)].join(", ");
                format!("no column is called \"{wanted}\"; the columns are {names}")
            }),
            _ => bail!("several columns are called \"{wanted}\"; give its number"),
        }
    };
    wanted.iter().map(find).collect()
}
