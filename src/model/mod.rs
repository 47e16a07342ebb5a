//! The models. Each is one file that pairs a set with a penalty, and names its algorithms. All else asks a model's
//! [`Definition`], and never which model it is.

mod binary_tv;
pub mod facts;
mod stiefel_isotropic_tv;
mod stiefel_spline;
mod stiefel_tikhonov;
mod stiefel_tv;

use std::sync::OnceLock;

use crate::limits::{self, MAGNITUDE};
use crate::penalty::Penalty;
use crate::problem::graph::Graph;
use crate::problem::{Model, Problem};
use crate::set::Set;
use crate::solve::algorithm::{Algorithm, Start};
use base::error::{Result, check_length, check_number, check_numbers, invalid};

pub struct Definition {
    pub name: &'static str,
    /// The page shows this name.
    pub title: &'static str,
    pub set: Set,
    pub penalty: Penalty,
    /// A λ that suits the lab's data, and the range in which λ usually lies.
    pub lambda: f64,
    pub lambda_range: [f64; 2],
    pub fast: Recipe,
    pub admm: Option<Admm>,
}

/// What `method: "paper"` runs.
pub struct Admm {
    /// In the paper, if it is one of the paper's.
    pub number: Option<u8>,
    pub rho: f64,
    /// The largest d that it takes.
    pub most_rows: usize,
    pub recipe: Recipe,
}

pub struct Recipe {
    pub start: fn(&Problem, &Start) -> Box<dyn Algorithm>,
    /// Given d and k, it gives at least the bytes that a node and an edge take.
    pub bytes: fn(u64, u64) -> [u64; 2],
}

impl Recipe {
    /// An upper estimate, in bytes, for so many nodes and edges.
    pub fn memory(&self, [nodes, edges]: [usize; 2], [d, k]: [usize; 2]) -> u64 {
        let [per_node, per_edge] = (self.bytes)(d as u64, k as u64);
        nodes as u64 * per_node + edges as u64 * per_edge
    }
}

impl Model {
    /// Every model.
    pub const ALL: &[Self] = &[
        Self::BinaryTv,
        Self::StiefelTv,
        Self::StiefelTikhonov,
        Self::StiefelIsotropicTv,
        Self::StiefelSpline,
    ];

    pub(crate) fn definition(self) -> &'static Definition {
        match self {
            Self::BinaryTv => &binary_tv::MODEL,
            Self::StiefelTv => &stiefel_tv::MODEL,
            Self::StiefelTikhonov => &stiefel_tikhonov::MODEL,
            Self::StiefelIsotropicTv => &stiefel_isotropic_tv::MODEL,
            Self::StiefelSpline => &stiefel_spline::MODEL,
        }
    }

    pub(crate) fn check_shape(self, graph: &Graph, (d, k): (usize, usize)) -> Result<()> {
        graph.validate()?;
        self.definition().set.check_shape(d, k)?;
        if self.definition().penalty.needs_a_path() && !graph.is_path() {
            return Err(invalid("graph", "no path", format_args!("one for {}", self.definition().name)));
        }
        let values = graph.node_count() as u64 * (d * k) as u64;
        if values > limits::VALUES as u64 {
            return Err(invalid("nodes × d × k", values, format_args!("at most {}", limits::VALUES)));
        }
        Ok(())
    }
}

/// The part of a problem that depends on its model. The algorithms see only the rest.
impl Problem {
    /// A problem with all weights 1. `data` holds node after node, each d×k matrix column by column;
    /// binary data have k = 1.
    ///
    /// # Errors
    /// If a size is out of range or does not match `data`, a number is not finite, λ < 0, or the model needs another kind of graph.
    pub fn new(
        model: Model,
        graph: Graph,
        (d, k): (usize, usize),
        lambda: f64,
        data: Vec<f64>,
    ) -> Result<Self> {
        model.check_shape(&graph, (d, k))?;
        check_number("lambda", lambda, 0.0, MAGNITUDE)?;
        check_length("data", data.len(), graph.node_count() * d * k, "nodes × d × k")?;
        check_numbers("data", &data, -MAGNITUDE, MAGNITUDE)?;
        Ok(Self {
            model,
            graph,
            d,
            k,
            lambda,
            data,
            node_weights: None,
            edge_weights: None,
            are_rotations: OnceLock::new(),
        })
    }

    /// F at `point`, which is laid out like the data and need not be feasible.
    ///
    /// # Errors
    /// If `point` is not as long as the data.
    pub fn objective(&self, point: &[f64]) -> Result<f64> {
        check_length("point", point.len(), self.data.len(), "nodes × d × k")?;
        Ok(self.model.definition().penalty.objective(self, point))
    }
}
