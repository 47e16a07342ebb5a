//! How far an iterate is from optimal, and the rule that turns this into a status.

use crate::problem::Problem;
use crate::solve::report::Status;

/// Gaps are sums of non-negative local terms, not differences of large sums, so they stay exact at any scale.
#[derive(Debug, Clone, Copy, Default)]
pub struct Certificate {
    /// F at the rounding.
    pub objective: f64,
    /// `objective` minus the lower bound.
    pub gap: f64,
    /// The relaxed iterate's own gap at the nodes, which shows how good the duals are.
    pub node_gap: f64,
    /// The rest of the relaxed iterate's gap.
    pub edge_gap: f64,
}

impl Certificate {
    /// A gap below zero is an error of at least its size, and counts against the proof as one above does.
    pub fn lower_bound(&self) -> f64 {
        self.objective - self.gap.abs()
    }

    pub fn relaxed_gap(&self) -> f64 {
        self.node_gap + self.edge_gap
    }
}

impl std::ops::AddAssign for Certificate {
    fn add_assign(&mut self, other: Self) {
        self.objective += other.objective;
        self.gap += other.gap;
        self.node_gap += other.node_gap;
        self.edge_gap += other.edge_gap;
    }
}

/// Decides what a certificate proves.
pub struct Judge {
    tolerance: f64,
    /// With huge or tiny data F is mostly a constant, and any point is within the tolerance of it.
    /// So the gap must also be small beside the pull of the data, up to rounding error.
    widest_gap: f64,
}

impl Judge {
    pub fn new(problem: &Problem, total_pull: f64, tolerance: f64) -> Self {
        let rounding_error = 1e-12 * problem.total_coupling() * problem.size() as f64;
        let widest_gap = tolerance * total_pull + rounding_error;
        // Where nothing pulls and nothing is coupled, F is a constant and every point is optimal.
        Self { tolerance, widest_gap: if widest_gap > 0.0 { widest_gap } else { tolerance } }
    }

    pub fn allowed_gap(&self, certificate: &Certificate) -> f64 {
        (self.tolerance * certificate.objective.max(1.0)).min(self.widest_gap)
    }

    pub fn status(&self, certificate: &Certificate) -> Status {
        let allowed = self.allowed_gap(certificate);
        if certificate.gap.abs() <= allowed {
            Status::Certified
        // Rounding is to blame only once it costs far more than what is left to solve.
        } else if certificate.relaxed_gap().abs() <= allowed.min(0.01 * certificate.gap) {
            Status::Converged
        } else {
            Status::IterationLimit
        }
    }

    /// A rounding can be proven optimal early. The run goes on until the relaxed iterate has arrived too.
    pub fn is_final(&self, certificate: &Certificate) -> bool {
        self.status(certificate) != Status::IterationLimit
            && certificate.relaxed_gap() <= self.allowed_gap(certificate)
    }
}
