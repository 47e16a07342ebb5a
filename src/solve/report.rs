//! What a solver tells its caller.

use serde::Serialize;

/// What is proven about a solution.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
pub enum Status {
    /// The solution is within the tolerance of the global optimum.
    Certified,
    /// The relaxation is solved but not tight. The lower bound says how good the solution is.
    Converged,
    /// Neither holds after the iterations taken so far.
    IterationLimit,
}

/// A feasible solution, with a proof of how far from optimal it can be.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// What is proven.
    pub status: Status,
    /// Iterations taken.
    pub iterations: usize,
    /// The rounding of `relaxed`, or a better point that was found from it. It is always feasible, and laid out like the data.
    pub solution: Vec<f64>,
    /// The iterate of the relaxation, in the cube or the spectral ball.
    pub relaxed: Vec<f64>,
    /// F at `solution`.
    pub objective: f64,
    /// No feasible point has a smaller F.
    pub lower_bound: f64,
    /// Unless certified, the nodes at which `relaxed` is off the feasible set.
    pub loose_nodes: Vec<u32>,
    /// With [`Options::dual`](crate::Options::dual), the point from which anybody can compute `lower_bound` again. Each
    /// matrix is given column by column, and `docs/mathematics.md` has the formulas.
    ///
    /// - The kinds of TV give a d×k flow for each edge.
    /// - Tikhonov gives a factor V of d + 2k rows for each edge, whose semidefinite block is VVᵀ.
    /// - The spline gives a k×k multiplier for each node.
    pub dual: Option<Vec<f64>>,
    /// With `dual`, the two ends of each edge. A flow runs from the first to the second.
    pub edges: Option<Vec<[u32; 2]>>,
}

/// The figures of the current iterate.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
pub struct Progress {
    /// What is proven so far.
    pub status: Status,
    /// Whether the solver has stopped. A new λ or ρ starts it again.
    pub done: bool,
    /// Iterations taken.
    pub iterations: usize,
    /// F at the solution.
    pub objective: f64,
    /// No feasible point has a smaller F.
    pub lower_bound: f64,
    /// The root mean square by which the split variables disagree.
    pub primal_residual: f64,
    /// The root mean square by which stationarity fails.
    pub dual_residual: f64,
    /// The penalty in use.
    pub rho: f64,
}

/// ADMM's three variables, laid out like the data.
///
/// The fast methods keep no second copy. They give their iterate as `u`, its multiplier as `z`, and `u + z`,
/// the point that is projected, as `x`.
/// In the paper's Tikhonov algorithm `u` and `z` hold a (d + 2k)² block for each edge.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Iterates {
    /// The variable that fits the data and the regulariser.
    pub x: Vec<f64>,
    /// The variable that meets the constraint.
    pub u: Vec<f64>,
    /// The scaled multiplier, which makes them agree.
    pub z: Vec<f64>,
}

impl Iterates {
    pub(crate) fn of_projection(x: Vec<f64>, u: Vec<f64>) -> Self {
        let z = x.iter().zip(&u).map(|(x, u)| x - u).collect();
        Self { x, u, z }
    }
}
