//! Total variation, and the one certificate of all the models that charge it.
//!
//! Give each edge a flow Pₑ within λcₑ in the dual norm, and let the excess be `Eₙ = wₙYₙ − (DᵀP)ₙ`. Then
//! `C − Σ‖Eₙ‖∗` is a lower bound, and a point X of the relaxed set exceeds it by
//!
//! ```text
//! Σ (‖Eₙ‖∗ − ⟨Eₙ, Xₙ⟩) + Σ (λcₑ‖Xₙ − Xₘ‖ − ⟨Pₑ, Xₙ − Xₘ⟩).
//! ```

use crate::problem::Problem;
use crate::problem::planes::{interleave, plane, plane_mut};
use crate::prox::clip;
use crate::prox::isotropic::clip_lengths;
use crate::set::Set;
use crate::solve::certificate::Certificate;

/// How a difference between neighbours is measured.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Norm {
    /// The sum of the absolute entries, as in the paper.
    Entrywise,
    Frobenius,
}

impl Norm {
    #[inline(always)]
    pub fn of(self, entries: impl Iterator<Item = f64>) -> f64 {
        match self {
            Self::Entrywise => entries.map(f64::abs).sum(),
            Self::Frobenius => entries.map(|entry| entry * entry).sum::<f64>().sqrt(),
        }
    }

    /// Stores `given` in `flows`, projected onto each edge's ball of radius λcₑ in the dual norm.
    fn store_feasible(self, problem: &Problem, mut given: impl Iterator<Item = f64>, flows: &mut [f64]) {
        let edges = problem.graph.edge_count();
        match self {
            Self::Entrywise if edges == flows.len() => {
                problem.zip_couplings(0, flows.iter_mut().zip(given), |(kept, flow), cap| {
                    *kept = clip(flow, cap)
                });
            }
            Self::Entrywise => flows.chunks_exact_mut(edges).for_each(|flows| {
                problem.zip_couplings(0, flows.iter_mut(), |kept, cap| {
                    *kept = clip(given.next().unwrap_or(0.0), cap)
                });
            }),
            Self::Frobenius => {
                flows.iter_mut().zip(given).for_each(|(kept, flow)| *kept = flow);
                clip_lengths(flows, edges, &|edge| problem.coupling(edge));
            }
        }
    }
}

/// Calls its argument with `(edge, tail, head)` for each edge whose ends may differ.
pub type Edges<'a> = &'a dyn Fn(&mut dyn FnMut(usize, usize, usize));

/// Flows and their excess, as planes. The cube's channels are separate problems, and may come one at a time.
pub struct TvDual {
    set: Set,
    norm: Norm,
    first_entry: usize,
    pub flows: Vec<f64>,
    pub excess: Vec<f64>,
}

impl TvDual {
    /// It works on this many of a node's entries at a time.
    pub fn new(problem: &Problem, set: Set, norm: Norm, entries: usize) -> Self {
        let [flows, excess] =
            [problem.graph.edge_count(), problem.nodes()].map(|count| vec![0.0; count * entries]);
        Self { set, norm, first_entry: 0, flows, excess }
    }

    /// Takes `flows`, made feasible, for the entries from `first_entry` on.
    pub fn load(&mut self, problem: &Problem, first_entry: usize, flows: impl Iterator<Item = f64>) {
        self.first_entry = first_entry;
        self.norm.store_feasible(problem, flows, &mut self.flows);
        self.update_excess(problem);
    }

    pub fn update_excess(&mut self, problem: &Problem) {
        for entry in 0..self.excess.len() / problem.nodes() {
            let excess = plane_mut(&mut self.excess, problem.nodes(), entry);
            problem.write_pulls(self.first_entry + entry, excess);
            problem.graph.add_outflow(excess, -1.0, plane(&self.flows, problem.graph.edge_count(), entry));
        }
    }

    /// Certifies a relaxed point and its rounding.
    pub fn certify<U, X>(&self, problem: &Problem, relaxed: &[U], rounded: &[X], edges: Edges) -> Certificate
    where
        U: Copy + Into<f64>,
        X: Copy + Into<f64>,
    {
        let [node_gap, gap] = self.set.support_gaps(problem, &self.excess, (relaxed, rounded));
        let mut proof = Certificate { node_gap, gap, ..Certificate::default() };
        for (entry, plane) in (self.first_entry..).zip(rounded.chunks_exact(problem.nodes())) {
            problem.zip_data(entry, plane.iter(), |&x, weight, y| {
                proof.objective += 0.5 * weight * (x.into() - y) * (x.into() - y);
            });
        }
        let is_rounded = std::ptr::addr_eq(relaxed, rounded);
        edges(&mut |edge, tail, head| {
            let (cost, gap) = self.edge_terms(problem, rounded, [edge, tail, head]);
            proof.objective += cost;
            proof.gap += gap;
            proof.edge_gap +=
                if is_rounded { gap } else { self.edge_terms(problem, relaxed, [edge, tail, head]).1 };
        });
        proof
    }

    /// An edge's cost, and its share of the gap.
    #[inline(always)]
    fn edge_terms<T: Copy + Into<f64>>(
        &self,
        problem: &Problem,
        point: &[T],
        [edge, tail, head]: [usize; 3],
    ) -> (f64, f64) {
        let nodes = problem.nodes();
        let edges = problem.graph.edge_count();
        let mut at = 0;
        let mut flow_at = edge;
        let mut work = 0.0;
        let jumps = std::iter::from_fn(|| {
            let jump = (*point.get(at + tail)?).into() - point[at + head].into();
            work += self.flows[flow_at] * jump;
            (at, flow_at) = (at + nodes, flow_at + edges);
            Some(jump)
        });
        let cost = problem.coupling(edge) * self.norm.of(jumps);
        (cost, cost - work)
    }
}

/// Rounds and certifies whole iterates.
pub struct TvCertifier {
    dual: TvDual,
    rounded: Vec<f64>,
}

impl TvCertifier {
    pub fn new(problem: &Problem, set: Set, norm: Norm) -> Self {
        Self { dual: TvDual::new(problem, set, norm, problem.size()), rounded: vec![0.0; problem.data.len()] }
    }

    /// Both are planes.
    pub fn certify(&mut self, problem: &Problem, relaxed: &[f64], flows: &[f64]) -> Certificate {
        self.dual.set.round_planes(problem, relaxed, &mut self.rounded);
        self.dual.load(problem, 0, flows.iter().copied());
        self.dual.certify(problem, relaxed, &self.rounded, &|visit| problem.graph.for_each_edge(visit))
    }

    /// Those of the last certificate, edge after edge.
    pub fn flows(&self, problem: &Problem) -> Vec<f64> {
        interleave(problem, &self.dual.flows)
    }
}
