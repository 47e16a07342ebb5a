//! What to denoise. A [`Problem`] is validated once, so the solvers need no checks.

pub mod chains;
pub mod graph;
pub mod planes;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use crate::limits::MAGNITUDE;
use crate::problem::graph::Graph;
use base::error::{Result, check_length, check_numbers};

/// Where the unknowns lie, and how differences between neighbours are charged.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
pub enum Model {
    /// Vectors in {−1, 1}ᵈ; the sum of absolute differences.
    BinaryTv,
    /// d×k matrices with orthonormal columns; the sum of absolute differences.
    StiefelTv,
    /// d×k matrices with orthonormal columns; half the sum of squared differences.
    StiefelTikhonov,
    /// d×k matrices with orthonormal columns; the Frobenius norm of differences, which no choice of axes changes.
    StiefelIsotropicTv,
    /// d×k matrices with orthonormal columns, on a path; half the squared second differences.
    StiefelSpline,
}

/// Minimise `F(X) = ½ Σ wₙ‖Xₙ − Yₙ‖² + λ Σ cₑ R(Xₙ − Xₘ)` over the set that the [`Model`] names.
#[derive(Debug, Clone)]
pub struct Problem {
    pub(crate) model: Model,
    pub(crate) graph: Graph,
    pub(crate) d: usize,
    pub(crate) k: usize,
    pub(crate) lambda: f64,
    pub(crate) data: Vec<f64>,
    pub(crate) node_weights: Option<Vec<f64>>,
    pub(crate) edge_weights: Option<Vec<f64>>,
    /// Whether all known data have a positive determinant, once that has been asked.
    pub(crate) are_rotations: OnceLock<bool>,
}

impl Problem {
    /// Sets the weights wₙ. A node of weight 0 is missing, and is filled in from its neighbours.
    ///
    /// # Errors
    /// Unless there is one finite, non-negative weight for each node.
    pub fn with_node_weights(self, weights: Vec<f64>) -> Result<Self> {
        check_length("nodeWeights", weights.len(), self.nodes(), "one for each node")?;
        check_numbers("nodeWeights", &weights, 0.0, MAGNITUDE)?;
        Ok(Self { node_weights: Some(weights), are_rotations: OnceLock::new(), ..self })
    }

    /// Sets the weights cₑ, in the [`Graph`]'s order of edges.
    ///
    /// # Errors
    /// Unless there is one finite, non-negative weight for each edge.
    pub fn with_edge_weights(self, weights: Vec<f64>) -> Result<Self> {
        check_length("edgeWeights", weights.len(), self.graph.edge_count(), "one for each edge")?;
        check_numbers("edgeWeights", &weights, 0.0, MAGNITUDE)?;
        Ok(Self { edge_weights: Some(weights), ..self })
    }

    pub(crate) fn nodes(&self) -> usize {
        self.graph.node_count()
    }

    /// Numbers in a node.
    pub(crate) fn size(&self) -> usize {
        self.d * self.k
    }

    #[inline]
    pub(crate) fn datum(&self, node: usize) -> &[f64] {
        &self.data[node * self.size()..][..self.size()]
    }

    #[inline]
    pub(crate) fn weight(&self, node: usize) -> f64 {
        self.node_weights.as_ref().map_or(1.0, |weights| weights[node])
    }

    /// cₑ.
    #[inline]
    pub(crate) fn edge_weight(&self, edge: usize) -> f64 {
        self.edge_weights.as_ref().map_or(1.0, |weights| weights[edge])
    }

    /// λcₑ.
    #[inline]
    pub(crate) fn coupling(&self, edge: usize) -> f64 {
        self.lambda * self.edge_weight(edge)
    }

    pub(crate) fn has_edge_weights(&self) -> bool {
        self.edge_weights.is_some()
    }

    /// Calls `visit(item, λcₑ)` for the edges from `first` on. Choosing outside the loop lets it vectorise.
    #[inline(always)]
    pub(crate) fn zip_couplings<T>(
        &self,
        first: usize,
        items: impl Iterator<Item = T>,
        mut visit: impl FnMut(T, f64),
    ) {
        match &self.edge_weights {
            None => items.for_each(|item| visit(item, self.lambda)),
            Some(weights) => {
                items.zip(&weights[first..]).for_each(|(item, weight)| visit(item, self.lambda * weight))
            }
        }
    }

    /// Calls `visit(item, wₙ, Yₙ[entry])` for all nodes.
    #[inline(always)]
    pub(crate) fn zip_data<T>(
        &self,
        entry: usize,
        items: impl Iterator<Item = T>,
        mut visit: impl FnMut(T, f64, f64),
    ) {
        let pairs = items.zip(self.data.chunks_exact(self.size()));
        match &self.node_weights {
            None => pairs.for_each(|(item, y)| visit(item, 1.0, y[entry])),
            Some(weights) => {
                pairs.zip(weights).for_each(|((item, y), &weight)| visit(item, weight, y[entry]))
            }
        }
    }

    /// Writes one entry of every node's pull wₙYₙ, which is all that the relaxations see of the data.
    pub(crate) fn write_pulls(&self, entry: usize, plane: &mut [f64]) {
        self.zip_data(entry, plane.iter_mut(), |pull, weight, y| *pull = weight * y);
    }

    /// The sum of the pulls' absolute entries.
    pub(crate) fn total_pull(&self) -> f64 {
        let pull = |(node, y): (usize, &[f64])| self.weight(node) * y.iter().map(|y| y.abs()).sum::<f64>();
        self.data.chunks_exact(self.size()).enumerate().map(pull).sum()
    }

    /// The mean of λcₑ.
    pub(crate) fn mean_coupling(&self) -> f64 {
        self.total_coupling() / self.graph.edge_count().max(1) as f64
    }

    /// Σ λcₑ.
    pub(crate) fn total_coupling(&self) -> f64 {
        self.lambda * self.edge_weights.as_ref().map_or(self.graph.edge_count() as f64, |c| c.iter().sum())
    }
}
