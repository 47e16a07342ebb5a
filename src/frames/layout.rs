//! Which columns of a table hold the orientation, and in what form.

use nalgebra::{Matrix3, Quaternion, Rotation3, UnitQuaternion};
use serde::{Deserialize, Serialize};

use crate::error::{Result, check_count, check_length, invalid};
use crate::limits;
use crate::rank::best_first;

/// What the orientation columns of a table mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Content {
    /// w, x, y, z. Sign and length are ignored.
    Quaternion,
    /// The entries of a vector, whose length is ignored.
    Direction,
    /// The entries of a d×k matrix, row by row.
    Matrix,
}

/// How to read a table. Columns are counted from 0.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[must_use]
pub struct Layout {
    /// What `columns` mean.
    pub content: Content,
    /// Where the orientation's numbers are, in the order that `content` names.
    pub columns: Vec<usize>,
    /// The number of columns of each matrix. Only [`Content::Matrix`] uses it.
    pub k: usize,
    /// Where the timestamps are.
    pub time: Option<usize>,
}

/// One answer to the question that an ambiguous file raises.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// The answer in plain words.
    pub label: String,
    /// The layout that it stands for.
    pub layout: Layout,
}

impl Layout {
    /// Quaternions, from the columns of w, x, y and z.
    pub fn quaternion(columns: [usize; 4]) -> Self {
        Self { content: Content::Quaternion, columns: columns.to_vec(), k: 3, time: None }
    }

    /// Directions, from the columns of their entries.
    pub fn direction(columns: Vec<usize>) -> Self {
        Self { content: Content::Direction, columns, k: 1, time: None }
    }

    /// Matrices that are `k` wide, from the columns of their entries, row by row.
    pub fn matrix(columns: Vec<usize>, k: usize) -> Self {
        Self { content: Content::Matrix, columns, k, time: None }
    }

    /// With timestamps from this column, or with none.
    pub fn time(self, time: Option<usize>) -> Self {
        Self { time, ..self }
    }

    pub(super) fn shape(&self) -> (usize, usize) {
        match self.content {
            Content::Quaternion => (3, 3),
            Content::Direction => (self.columns.len(), 1),
            Content::Matrix => (self.columns.len() / self.k, self.k),
        }
    }

    pub(super) fn validate(&self, width: usize) -> Result<()> {
        let count = self.columns.len();
        match self.content {
            Content::Quaternion => check_length("layout.columns", count, 4, "w, x, y and z")?,
            Content::Matrix if self.k == 0 || !count.is_multiple_of(self.k) || count / self.k < self.k => {
                return Err(invalid(
                    "layout.k",
                    self.k,
                    format!("such that the {count} columns form a d×k matrix with k ≤ d"),
                ));
            }
            _ => check_count("d of the layout", self.shape().0, 1, limits::FRAME_ROWS)?,
        }
        self.columns
            .iter()
            .try_for_each(|&column| check_count("an entry of layout.columns", column, 0, width - 1))?;
        self.time.map_or(Ok(()), |time| check_count("layout.time", time, 0, width - 1))?;
        let sorted = best_first(self.columns.iter().copied().chain(self.time), |&column| column as f64);
        match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(invalid(format!("column {}", pair[0]), "in the layout twice", "used once")),
            None => Ok(()),
        }
    }

    /// Appends the matrix that a row's numbers stand for, column by column. They must not all be zero.
    pub(super) fn decode(&self, values: &[f64], data: &mut Vec<f64>) {
        let ((d, k), length) = (self.shape(), length(values));
        match self.content {
            Content::Quaternion => {
                let quaternion = Quaternion::new(values[0], values[1], values[2], values[3]) / length;
                data.extend(UnitQuaternion::new_unchecked(quaternion).to_rotation_matrix().matrix().iter());
            }
            Content::Direction => data.extend(values.iter().map(|value| value / length)),
            Content::Matrix => data.extend((0..d * k).map(|at| values[at % d * k + at / d])),
        }
    }

    /// The numbers that stand for a matrix. A quaternion takes the sign that is nearer to `like`.
    pub(super) fn encode(&self, matrix: &[f64], like: &[f64]) -> Vec<f64> {
        let (d, k) = self.shape();
        if self.content != Content::Quaternion {
            return (0..d * k).map(|at| matrix[at % k * d + at / k]).collect();
        }
        let q = UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(
            Matrix3::from_column_slice(matrix),
        ));
        let values = [q.w, q.i, q.j, q.k];
        let sign = values.iter().zip(like).map(|(a, b)| a * b).sum::<f64>().signum();
        values.map(|value| sign * value).to_vec()
    }

    /// How far a row's numbers are from a unit vector or an orthonormal matrix.
    pub(super) fn defect(&self, values: &[f64]) -> f64 {
        let k = if self.content == Content::Matrix { self.k } else { 1 };
        let product = |i: usize, j: usize| values.chunks_exact(k).map(|row| row[i] * row[j]).sum::<f64>();
        (0..k * k).map(|at| (product(at / k, at % k) - f64::from(at / k == at % k)).abs()).fold(0.0, f64::max)
    }

    pub(super) fn describe(&self, name: impl Fn(usize) -> String) -> String {
        let (d, k) = self.shape();
        let content = match self.content {
            Content::Quaternion => "quaternions (w, x, y, z)".to_owned(),
            Content::Direction => format!("directions in {d} dimensions"),
            Content::Matrix => format!("{d}×{k} matrices (row by row)"),
        };
        let columns: Vec<String> = self.columns.iter().take(12).map(|&column| name(column)).collect();
        let more = if self.columns.len() > 12 { ", …" } else { "" };
        let time = self.time.map(|time| format!(", with time from {}", name(time))).unwrap_or_default();
        let numbers: Option<Vec<&str>> = columns.iter().map(|name| name.strip_prefix("column ")).collect();
        let list =
            numbers.map_or_else(|| columns.join(", "), |numbers| format!("columns {}", numbers.join(", ")));
        format!("{content} from {list}{more}{time}")
    }
}

pub(super) fn length(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum::<f64>().sqrt()
}
