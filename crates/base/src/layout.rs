//! Which columns of a table hold the orientation, and in what form.

use serde::{Deserialize, Serialize};

/// What the orientation columns of a table mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
pub enum Content {
    /// w, x, y, z. Sign and length are ignored.
    Quaternion,
    /// The entries of a vector, whose length is ignored.
    Direction,
    /// The entries of a d×k matrix, row by row.
    Matrix,
    /// Three angles, in the order in which the body turns about its own [`Layout::axes`].
    Euler,
    /// An axis whose length is the angle.
    RotationVector,
    /// One angle θ, which stands for the direction (cos θ, sin θ).
    Angle,
}

/// The unit of a table's angles.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
pub enum Unit {
    /// 360 to the turn.
    Degrees,
    /// 2π to the turn.
    Radians,
    /// 36 to the turn, as weather services write the wind.
    TensOfDegrees,
}

/// How to read a date such as 01/02/03.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
pub enum DateOrder {
    /// Day, month, year.
    DayFirst,
    /// Month, day, year.
    MonthFirst,
    /// Year, month, day.
    YearFirst,
}

/// How to read a table. Columns are counted from 0.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[must_use]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
pub struct Layout {
    /// What `columns` mean.
    pub content: Content,
    /// Where the orientation's numbers are, in the order that `content` names.
    pub columns: Vec<usize>,
    /// The number of columns of each matrix. Only [`Content::Matrix`] uses it.
    #[serde(default)]
    pub k: usize,
    /// Where the timestamps are.
    pub time: Option<usize>,
    /// The axis of each Euler angle, such as `"ZYX"` for yaw, pitch and roll.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub axes: Option<String>,
    /// Needed wherever `content` is made of angles.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<Unit>,
    /// Needed only where the dates fit several orders.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dates: Option<DateOrder>,
    /// A column and a text. Only the rows that have this text there are read, as of one sensor among several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub only: Option<(usize, String)>,
    /// The columns that tell several bodies apart, each of which is then a series of its own. The time column does so by
    /// starting again. An empty list says that all rows are one series, however they look.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub by: Option<Vec<usize>>,
}

/// One answer to the question that an ambiguous file raises.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// The answer in plain words.
    pub label: String,
    /// The layout that it stands for.
    pub layout: Layout,
    /// False if the values speak against it. Callers never see such a choice, but it keeps its place in the command's
    /// numbering, on which scripts rely.
    #[doc(hidden)]
    #[serde(skip)]
    pub is_offered: bool,
}

/// Makes a [`Choice`], which other crates cannot do themselves.
pub fn choice(label: String, layout: Layout) -> Choice {
    Choice { label, layout, is_offered: true }
}

impl Layout {
    /// Quaternions, from the columns of w, x, y and z.
    pub fn quaternion(columns: [usize; 4]) -> Self {
        Self::new(Content::Quaternion, &columns, 3)
    }

    /// Directions, from the columns of their entries.
    pub fn direction(columns: Vec<usize>) -> Self {
        Self::new(Content::Direction, &columns, 1)
    }

    /// Matrices that are `k` wide, from the columns of their entries, row by row.
    pub fn matrix(columns: Vec<usize>, k: usize) -> Self {
        Self::new(Content::Matrix, &columns, k)
    }

    /// Euler angles. With `"ZYX"` the rotation is `Rz(first) Ry(second) Rx(third)`.
    pub fn euler(columns: [usize; 3], axes: &str, unit: Unit) -> Self {
        Self { axes: Some(axes.to_owned()), unit: Some(unit), ..Self::new(Content::Euler, &columns, 3) }
    }

    /// Rotation vectors, from the columns of x, y and z.
    pub fn rotation_vector(columns: [usize; 3], unit: Unit) -> Self {
        Self { unit: Some(unit), ..Self::new(Content::RotationVector, &columns, 3) }
    }

    /// A single angle, such as a heading.
    pub fn angle(column: usize, unit: Unit) -> Self {
        Self { unit: Some(unit), ..Self::new(Content::Angle, &[column], 1) }
    }

    /// Takes the timestamps from this column, or from none.
    pub fn time(self, time: Option<usize>) -> Self {
        Self { time, ..self }
    }

    /// Other crates cannot write `Layout { field, ..self }`, so ours change a field with this.
    #[doc(hidden)]
    pub fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    fn new(content: Content, columns: &[usize], k: usize) -> Self {
        Self {
            content,
            columns: columns.to_vec(),
            k,
            time: None,
            axes: None,
            unit: None,
            dates: None,
            only: None,
            by: None,
        }
    }
}

impl Unit {
    #[doc(hidden)]
    pub const BOTH: [Self; 2] = [Self::Radians, Self::Degrees];

    #[doc(hidden)]
    pub const ALL: [Self; 3] = [Self::Radians, Self::Degrees, Self::TensOfDegrees];

    #[doc(hidden)]
    pub fn half_turn(self) -> f64 {
        [180.0, std::f64::consts::PI, 18.0][self as usize]
    }

    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        ["degrees", "radians", "tens of degrees"][self as usize]
    }
}

impl DateOrder {
    #[doc(hidden)]
    pub const ALL: [Self; 3] = [Self::DayFirst, Self::MonthFirst, Self::YearFirst];

    #[doc(hidden)]
    pub fn first_part(self) -> &'static str {
        ["day", "month", "year"][self as usize]
    }
}
