//! What a model charges for being rough.

pub mod bends;
pub mod tv;

use self::tv::Norm;
use crate::problem::Problem;
use crate::solve::algorithm::squared_distance;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Penalty {
    /// `Σ λcₑ ‖Xₙ − Xₘ‖`.
    Tv(Norm),
    /// `½ Σ λcₑ ‖Xₙ − Xₘ‖²`.
    SquaredDifferences,
    /// `½ Σ λ ‖Bₙ‖²`, with the second differences B.
    SquaredBends,
}

impl Penalty {
    pub fn needs_a_path(self) -> bool {
        self == Self::SquaredBends
    }

    /// F at a point that is laid out like the data: the data term and this penalty.
    pub fn objective(self, problem: &Problem, point: &[f64]) -> f64 {
        let at = |node: usize| &point[node * problem.size()..][..problem.size()];
        let fit = |node: usize| problem.weight(node) * 0.5 * squared_distance(at(node), problem.datum(node));
        let mut total: f64 = (0..problem.nodes()).map(fit).sum();
        if self == Self::SquaredBends {
            return total + bends::value(problem, point);
        }
        problem.graph.for_each_edge(|edge, tail, head| {
            total += problem.coupling(edge) * self.of_edge(at(tail), at(head));
        });
        total
    }

    /// R at the difference of two neighbours. Bends are not charged edge by edge.
    #[inline]
    pub fn of_edge(self, tail: &[f64], head: &[f64]) -> f64 {
        match self {
            Self::Tv(norm) => norm.of(tail.iter().zip(head).map(|(tail, head)| tail - head)),
            Self::SquaredDifferences => 0.5 * squared_distance(tail, head),
            Self::SquaredBends => 0.0,
        }
    }
}
