//! What the numbers of a row stand for under a layout.

use std::f64::consts::PI;

use nalgebra::{Matrix3, Quaternion, UnitQuaternion, Vector3};

use super::table::Table;
use base::error::{Result, check_count, check_length, invalid};
use base::euler::{Axes, SEQUENCES, as_rotation, wrapped};
use base::layout::{Content, Layout, Unit};
use base::limits;
use base::order::best_first;

/// A layout, with the quirks that a second copy of the orientation may have.
#[derive(Clone)]
pub struct Notation {
    pub layout: Layout,
    /// It holds the opposite rotation.
    pub is_inverse: bool,
    /// The file has `sign · θ + offset` for each angle θ, with the offset in radians.
    pub signs: [f64; 3],
    pub offsets: [f64; 3],
    /// For a lone angle beside a rotation: which of the three about `layout.axes` it is.
    pub slot: usize,
}

impl Notation {
    pub fn plain(layout: Layout) -> Self {
        Self { layout, is_inverse: false, signs: [1.0; 3], offsets: [0.0; 3], slot: 0 }
    }

    /// The angle in radians that the file's number `at` stands for.
    pub fn angle(&self, at: usize, value: f64) -> f64 {
        self.signs[at] * (value * self.layout.radians() - self.offsets[at])
    }

    /// The reverse of [`Self::angle`].
    pub fn value(&self, at: usize, angle: f64) -> f64 {
        (self.signs[at] * angle + self.offsets[at]) / self.layout.radians()
    }

    /// What this notation spells out for a rotation, and the reverse.
    pub fn facing(&self, rotation: Matrix3<f64>) -> Matrix3<f64> {
        if self.is_inverse { rotation.transpose() } else { rotation }
    }

    /// The rotation that a row's numbers stand for. A direction in the plane is a turn about z.
    pub fn rotation(&self, values: &[f64]) -> Matrix3<f64> {
        let angles = || [0, 1, 2].map(|at| values.get(at).map_or(0.0, |&value| self.angle(at, value)));
        self.facing(match self.layout.content {
            Content::Quaternion => {
                let quaternion = Quaternion::new(values[0], values[1], values[2], values[3]) / length(values);
                UnitQuaternion::new_unchecked(quaternion).to_rotation_matrix().into_inner()
            }
            Content::Euler | Content::Angle => self.layout.euler_axes().rotation(angles()),
            Content::RotationVector => {
                UnitQuaternion::from_scaled_axis(Vector3::from(angles())).to_rotation_matrix().into_inner()
            }
            Content::Matrix if values.len() == 9 => Matrix3::from_row_slice(values),
            // What is left is a direction in the plane.
            _ => as_rotation(&[values[0], values[1]].map(|value| value / length(values))),
        })
    }

    /// How far a row's numbers are from this rotation.
    pub fn angle_from(&self, values: &[f64], rotation: &Matrix3<f64>) -> f64 {
        if self.layout.content != Content::Angle {
            return distance(&self.rotation(values), rotation);
        }
        let angles = self.layout.euler_axes().angles(&self.facing(*rotation), 0.0);
        wrapped(angles[self.slot] - self.angle(0, values[0])).abs()
    }

    /// Appends the matrix that a row's numbers stand for, column by column.
    pub fn decode(&self, values: &[f64], data: &mut Vec<f64>) {
        let (d, k) = self.layout.shape();
        let length = length(values);
        match self.layout.content {
            Content::Direction => data.extend(values.iter().map(|value| value / length)),
            Content::Matrix => data.extend((0..d * k).map(|at| values[at % d * k + at / d])),
            _ => data.extend(&self.rotation(values).as_slice()[..d * k]),
        }
    }
}

/// What the readers need to know of a layout. It is a trait, since `Layout` belongs to another crate.
pub trait LayoutRules {
    fn shape(&self) -> (usize, usize);
    /// Whether its frames can be taken as rotations, and so may have copies in other notations.
    fn is_rotation(&self) -> bool;
    fn holds_angles(&self) -> bool;
    fn radians(&self) -> f64;
    fn half_turn(&self) -> f64;
    fn euler_axes(&self) -> Axes;
    fn overlaps(&self, other: &Self) -> bool;
    fn has_columns_of(&self, other: &Self) -> bool;
    /// Whether a row's numbers give no orientation. Zero is an angle, and loggers mark a missing one as 999.
    fn is_missing(&self, values: &[f64]) -> bool;
    fn validate(&self, width: usize) -> Result<()>;
    /// How far a row's numbers are from a unit vector or an orthonormal matrix.
    fn defect(&self, values: &[f64]) -> f64;
    /// The orientation's columns and their meaning, in plain words.
    fn describe(&self, table: &Table) -> String;
}

impl LayoutRules for Layout {
    fn shape(&self) -> (usize, usize) {
        match self.content {
            Content::Quaternion | Content::Euler | Content::RotationVector => (3, 3),
            Content::Angle => (2, 1),
            Content::Matrix => (self.columns.len() / self.k, self.k),
            _ => (self.columns.len(), 1),
        }
    }

    fn is_rotation(&self) -> bool {
        [(3, 3), (2, 1)].contains(&self.shape())
    }

    fn holds_angles(&self) -> bool {
        matches!(self.content, Content::Euler | Content::RotationVector | Content::Angle)
    }

    fn radians(&self) -> f64 {
        PI / self.half_turn()
    }

    fn half_turn(&self) -> f64 {
        self.unit.map_or(PI, Unit::half_turn)
    }

    fn euler_axes(&self) -> Axes {
        self.axes.as_deref().and_then(Axes::parse).unwrap_or(Axes::ZYX)
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.columns.iter().any(|column| other.columns.contains(column))
    }

    fn has_columns_of(&self, other: &Self) -> bool {
        self.columns.len() == other.columns.len()
            && self.columns.iter().all(|column| other.columns.contains(column))
    }

    fn is_missing(&self, values: &[f64]) -> bool {
        let is_marker = |value: &f64| [999.0, 999.9, 9999.0, 9999.9, 99_999.0].contains(&value.abs());
        if self.holds_angles() {
            values.iter().any(|value| value.is_nan() || is_marker(value))
        } else {
            length(values).partial_cmp(&0.0).is_none_or(|order| order.is_eq())
        }
    }

    fn validate(&self, width: usize) -> Result<()> {
        let count = self.columns.len();
        match self.content {
            Content::Quaternion => check_length("layout.columns", count, 4, "w, x, y and z")?,
            Content::Euler | Content::RotationVector => {
                check_length("layout.columns", count, 3, "three angles")?
            }
            Content::Angle => check_length("layout.columns", count, 1, "one angle")?,
            Content::Matrix if self.k == 0 || !count.is_multiple_of(self.k) || count / self.k < self.k => {
                return Err(invalid(
                    "layout.k",
                    self.k,
                    format!("such that the {count} columns form a d×k matrix with k ≤ d"),
                ));
            }
            _ => check_count("d of the layout", self.shape().0, 1, limits::FRAME_ROWS)?,
        }
        if self.holds_angles() && self.unit.is_none() {
            return Err(invalid("layout.unit", "missing", r#""degrees", "radians" or "tens-of-degrees""#));
        }
        let axes = self.axes.as_deref();
        if self.content == Content::Euler && axes.and_then(Axes::parse).is_none() {
            let given: String = axes.unwrap_or("missing").chars().take(40).collect();
            return Err(invalid("layout.axes", given, format!("one of {}", SEQUENCES.join(", "))));
        }
        if self.content != Content::Euler && axes.is_some() {
            return Err(invalid("layout.axes", "given", "left out unless the content is Euler angles"));
        }
        self.columns
            .iter()
            .try_for_each(|&column| check_count("an entry of layout.columns", column, 0, width - 1))?;
        self.time.map_or(Ok(()), |time| check_count("layout.time", time, 0, width - 1))?;
        let filter = self.only.as_ref().map(|(column, _)| *column);
        filter.map_or(Ok(()), |column| check_count("the column of layout.only", column, 0, width - 1))?;
        let labels = self.by.iter().flatten().copied().filter(|&column| self.time != Some(column));
        labels.clone().try_for_each(|column| check_count("an entry of layout.by", column, 0, width - 1))?;
        let used = self.columns.iter().copied().chain(self.time).chain(filter).chain(labels);
        let sorted = best_first(used, |&column| column as f64);
        match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(invalid(format!("column {}", pair[0]), "in the layout twice", "used once")),
            None => Ok(()),
        }
    }

    fn defect(&self, values: &[f64]) -> f64 {
        let k = if self.content == Content::Matrix { self.k } else { 1 };
        let product = |i: usize, j: usize| values.chunks_exact(k).map(|row| row[i] * row[j]).sum::<f64>();
        (0..k * k).map(|at| (product(at / k, at % k) - f64::from(at / k == at % k)).abs()).fold(0.0, f64::max)
    }

    fn describe(&self, table: &Table) -> String {
        let (d, k) = self.shape();
        let unit = self.unit.map_or("", Unit::name);
        let content = match self.content {
            Content::Quaternion => "quaternions (w, x, y, z)".to_owned(),
            Content::Matrix => format!("{d}×{k} matrices (row by row)"),
            Content::RotationVector => format!("rotation vectors in {unit}"),
            Content::Angle => format!("angles in {unit}"),
            Content::Euler => {
                let turns = self.columns.iter().zip(self.axes.iter().flat_map(|axes| axes.chars()));
                let turn = |(&column, axis): (&usize, char)| {
                    format!("{} about {}", table.column_name(column), axis.to_ascii_lowercase())
                };
                return format!(
                    "Euler angles in {unit} ({})",
                    turns.map(turn).collect::<Vec<_>>().join(", then ")
                );
            }
            _ => format!("directions in {d} dimensions"),
        };
        format!("{content} from {}", table.column_list(&self.columns))
    }
}

/// The angle between two rotations in radians, as long as it is small.
pub fn distance(a: &Matrix3<f64>, b: &Matrix3<f64>) -> f64 {
    (0.5 * (a - b).norm_squared()).sqrt()
}

pub fn length(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum::<f64>().sqrt()
}
