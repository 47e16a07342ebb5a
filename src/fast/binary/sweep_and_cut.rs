//! The fast binary method. Cheap sweeps settle nearly every node; the duals are a flow, and completing it
//! to a maximum flow settles the rest exactly.

use super::borders::for_each_border;
use super::halving::Halving;
use super::max_flow::Forest;
use super::sweep::{Channel, Sweeper};
use crate::penalty::tv::{Norm, TvDual};
use crate::problem::Problem;
use crate::problem::graph::Adjacency;
use crate::problem::planes::{interleave, plane, plane_mut};
use crate::prox::clip;
use crate::set::Set;
use crate::set::threshold::{best_threshold, corner};
use crate::solve::algorithm::{Algorithm, root_mean_square, squared_distance, typical_pull};
use crate::solve::certificate::Certificate;
use crate::solve::report::Iterates;

const SWEEPS_PER_STEP: usize = 3;
const MOST_STEPS: usize = 30;
/// The cut is cheaper than more sweeps once fewer nodes than this share are off the corners.
const UNSETTLED_SHARE: f64 = 0.05;
/// From this coupling on, in units of the typical pull, a picture starts from the solution at half its size.
const LEAST_COUPLING_TO_HALVE: f64 = 2.0;
const FEWEST_NODES_TO_HALVE: usize = 1024;

pub struct SweepAndCut {
    /// Pulls and flows are stored in this unit, to stay within single precision's range.
    unit: f64,
    rho: f64,
    /// The mean λc that the flows were found for.
    coupling: f64,
    /// An upper bound on ‖D‖².
    stiffness: f64,
    pulls: Vec<f32>,
    u: Vec<f32>,
    flows: Vec<f32>,
    sweeper: Sweeper,
    /// One channel's flows in double precision, and its rounding.
    dual: TvDual,
    corners: Vec<i8>,
    forest: Forest,
    adjacency: Option<Adjacency>,
    steps_before_cut: usize,
    /// Kept from the cut, whose flows are more precise than the stored ones.
    exact: Option<Certificate>,
}

impl SweepAndCut {
    pub fn new(problem: &Problem, unit: f64, rho: Option<f64>) -> Self {
        let graph = &problem.graph;
        let coupling = problem.mean_coupling();
        // First, so that the smaller solver's memory is free again for this one.
        let (u, flows) = solve_halved(problem, unit).unwrap_or_else(|| zero_iterate(problem));
        let adjacency = graph.lattice().is_none().then(|| Adjacency::new(graph));
        let degree = adjacency.as_ref().map_or(4, |adjacency| {
            (0..problem.nodes()).map(|node| adjacency.links(node).len()).fold(1, usize::max)
        });
        let mut pulls = vec![0.0; problem.data.len()];
        let per_unit = 1.0 / unit;
        for (channel, pulls) in pulls.chunks_exact_mut(problem.nodes()).enumerate() {
            problem.zip_data(channel, pulls.iter_mut(), |pull, weight, y| {
                *pull = clip(weight * y * per_unit, 1e15) as f32
            });
        }
        let mut algorithm = Self {
            unit,
            rho: 0.0,
            coupling,
            stiffness: 2.0 * degree as f64,
            u,
            pulls,
            flows,
            sweeper: Sweeper::new(graph),
            dual: TvDual::new(problem, Set::Cube, Norm::Entrywise, 1),
            corners: vec![0; problem.nodes()],
            forest: Forest::new(problem.nodes()),
            adjacency,
            steps_before_cut: MOST_STEPS,
            exact: None,
        };
        // Flows grow by about ρ/4 a sweep, and must get to λc within a few.
        algorithm.set_rho(rho.unwrap_or((2.5 * coupling).clamp(1.5 * unit, 40.0 * unit)));
        algorithm.follow_lambda(problem);
        algorithm
    }

    fn sweep(&mut self, problem: &Problem) {
        let nodes = problem.nodes();
        let edges = problem.graph.edge_count();
        let mut unsettled = 0;
        for channel in 0..problem.d {
            let mut channel = Channel {
                pulls: plane(&self.pulls, nodes, channel),
                u: plane_mut(&mut self.u, nodes, channel),
                flows: plane_mut(&mut self.flows, edges, channel),
            };
            self.sweeper.sweep(&problem.graph, &mut channel, SWEEPS_PER_STEP);
            // Every seventh node is enough of a sample, and misses the period of most grids.
            unsettled += channel.u.iter().step_by(7).map(|u| 7 * u32::from(u.abs() < 1.0)).sum::<u32>();
        }
        let settled = f64::from(unsettled) < UNSETTLED_SHARE * self.u.len() as f64;
        self.steps_before_cut = if settled { 0 } else { self.steps_before_cut - 1 };
    }

    fn load_flows(&mut self, problem: &Problem, channel: usize) {
        self.dual.load(problem, channel, stored_flows(&self.flows, self.unit, problem, channel));
    }

    /// Completes the flows that were last loaded.
    fn maximise_flow(&mut self, problem: &Problem, channel: usize) {
        let u = plane(&self.u, problem.nodes(), channel);
        match (&self.adjacency, problem.graph.lattice()) {
            (Some(adjacency), _) => self.forest.maximise_flow(problem, adjacency, &mut self.dual, u),
            (None, Some(lattice)) => self.forest.maximise_flow(problem, &lattice, &mut self.dual, u),
            (None, None) => unreachable!("every graph but a lattice has its adjacency listed"),
        }
    }

    fn cut(&mut self, problem: &Problem) -> Certificate {
        let mut total = Certificate::default();
        let per_unit = 1.0 / self.unit;
        for channel in 0..problem.d {
            self.load_flows(problem, channel);
            self.maximise_flow(problem, channel);
            let u = plane_mut(&mut self.u, problem.nodes(), channel);
            for ((u, corner), &side) in u.iter_mut().zip(&mut self.corners).zip(&self.forest.sides) {
                *corner = if side > 0 { 1 } else { -1 };
                *u = f32::from(*corner);
            }
            let flows = plane_mut(&mut self.flows, self.dual.flows.len(), channel);
            flows
                .iter_mut()
                .zip(&self.dual.flows)
                .for_each(|(kept, flow)| *kept = clip(flow * per_unit, 1e30) as f32);
            // The certificate trusts the flows alone, and not the search's bookkeeping.
            self.dual.update_excess(problem);
            let corners = &self.corners;
            total += self
                .dual
                .certify(problem, corners, corners, &|visit| for_each_border(&problem.graph, corners, visit));
        }
        total
    }

    /// The next point before clipping, `u + (wY − DᵀP)/ρ`, as planes.
    fn unclipped(&self, problem: &Problem) -> Vec<f32> {
        let mut x = self.pulls.clone();
        for (channel, x) in x.chunks_exact_mut(problem.nodes()).enumerate() {
            problem.graph.add_outflow(x, -1.0, plane(&self.flows, problem.graph.edge_count(), channel));
        }
        x.iter_mut().zip(&self.u).for_each(|(x, u)| *x = u + clip(self.sweeper.primal_step * *x, 1e30));
        x
    }
}

fn zero_iterate(problem: &Problem) -> (Vec<f32>, Vec<f32>) {
    (vec![0.0; problem.data.len()], vec![0.0; problem.graph.edge_count() * problem.d])
}

/// The optimum at half the size, as values and flows for `problem`, where that is worth its cost.
fn solve_halved(problem: &Problem, unit: f64) -> Option<(Vec<f32>, Vec<f32>)> {
    let lattice = problem.graph.lattice()?;
    if problem.mean_coupling() <= LEAST_COUPLING_TO_HALVE * unit || problem.nodes() < FEWEST_NODES_TO_HALVE {
        return None;
    }
    let (mut u, mut flows) = zero_iterate(problem);
    let halving = Halving::new(problem, lattice);
    let small = &halving.problem;
    let mut solved = SweepAndCut::new(small, typical_pull(small, small.total_pull()), None);
    while solved.exact.is_none() {
        solved.step(small);
    }
    for channel in 0..problem.d {
        halving.spread_values(
            plane(&solved.u, small.nodes(), channel),
            plane_mut(&mut u, problem.nodes(), channel),
        );
        let coarse = plane(&solved.flows, small.graph.edge_count(), channel);
        let fine = plane_mut(&mut flows, problem.graph.edge_count(), channel);
        halving.spread_flows(problem, solved.unit / unit, coarse, fine);
    }
    Some((u, flows))
}

/// Widened a little, so that a full edge is exactly full again after clipping.
fn stored_flows(flows: &[f32], unit: f64, problem: &Problem, channel: usize) -> impl Iterator<Item = f64> {
    let unit = unit * (1.0 + f64::from(f32::EPSILON));
    plane(flows, problem.graph.edge_count(), channel).iter().map(move |&flow| f64::from(flow) * unit)
}

impl Algorithm for SweepAndCut {
    fn step(&mut self, problem: &Problem) {
        if self.steps_before_cut > 0 {
            self.sweep(problem);
        } else {
            self.exact = Some(self.cut(problem));
        }
    }

    fn is_worth_certifying(&self, _: usize) -> bool {
        self.exact.is_some()
    }

    fn certify(&mut self, problem: &Problem) -> Certificate {
        self.exact.unwrap_or_else(|| {
            let mut total = Certificate::default();
            for (channel, u) in self.u.chunks_exact(problem.nodes()).enumerate() {
                let threshold = best_threshold(problem, channel, u, &mut self.dual.excess);
                self.corners.iter_mut().zip(u).for_each(|(x, &u)| *x = corner(u.into(), threshold));
                self.dual.load(problem, channel, stored_flows(&self.flows, self.unit, problem, channel));
                total +=
                    self.dual.certify(problem, u, &self.corners, &|visit| problem.graph.for_each_edge(visit));
            }
            total
        })
    }

    fn dual(&mut self, problem: &Problem) -> Vec<f64> {
        let mut planes = Vec::with_capacity(self.flows.len());
        for channel in 0..problem.d {
            self.load_flows(problem, channel);
            // The flows of a cut were stored in single precision, so a little of the maximum has to be found again.
            if self.exact.is_some() {
                self.maximise_flow(problem, channel);
            }
            planes.extend_from_slice(&self.dual.flows);
        }
        interleave(problem, &planes)
    }

    fn is_exhausted(&self, _: &Problem) -> bool {
        self.exact.is_some()
    }

    fn relaxed(&self, problem: &Problem) -> Vec<f64> {
        interleave(problem, &self.u)
    }

    fn into_relaxed(mut self: Box<Self>, problem: &Problem) -> Vec<f64> {
        let u = std::mem::take(&mut self.u);
        drop(self);
        interleave(problem, &u)
    }

    fn iterates(&self, problem: &Problem) -> Iterates {
        Iterates::of_projection(interleave(problem, &self.unclipped(problem)), self.relaxed(problem))
    }

    /// How far the next sweep would move the flows and the nodes.
    fn residuals(&self, problem: &Problem) -> [f64; 2] {
        let nodes = problem.nodes();
        let edges = problem.graph.edge_count();
        let mut sweeper = self.sweeper.clone();
        let mut u = vec![0.0; nodes];
        let mut flows = vec![0.0; edges];
        let mut primal = 0.0;
        let mut dual = 0.0;
        for channel in 0..problem.d {
            let before = [plane(&self.u, nodes, channel), plane(&self.flows, edges, channel)];
            u.copy_from_slice(before[0]);
            flows.copy_from_slice(before[1]);
            let pulls = plane(&self.pulls, nodes, channel);
            sweeper.sweep(&problem.graph, &mut Channel { pulls, u: &mut u, flows: &mut flows }, 1);
            dual += squared_distance(before[0], &u);
            primal += squared_distance(before[1], &flows);
        }
        [
            root_mean_square(primal, self.flows.len()) / f64::from(sweeper.dual_step),
            self.rho * root_mean_square(dual, self.u.len()),
        ]
    }

    fn rho(&self) -> f64 {
        self.rho
    }

    fn set_rho(&mut self, rho: f64) {
        let relative = (rho / self.unit).clamp(1e-10, 1e10);
        self.rho = rho;
        self.sweeper.primal_step = (1.0 / relative) as f32;
        self.sweeper.dual_step = (relative / self.stiffness) as f32;
    }

    fn follow_lambda(&mut self, problem: &Problem) {
        // After a leap, the halved problem's flows are a better start than the old ones.
        let before = std::mem::replace(&mut self.coupling, problem.mean_coupling());
        if self.coupling > 2.0 * before
            && let Some(start) = solve_halved(problem, self.unit)
        {
            (self.u, self.flows) = start;
        }
        let row =
            problem.graph.lattice().filter(|_| !problem.has_edge_weights()).map(|lattice| lattice.width);
        let caps =
            (0..row.unwrap_or(problem.graph.edge_count())).map(|edge| problem.coupling(edge) / self.unit);
        self.sweeper.uniform = row.is_some();
        self.sweeper.caps.clear();
        self.sweeper.caps.extend(caps.map(|cap| cap.min(1e30) as f32));
        self.steps_before_cut = MOST_STEPS;
        self.exact = None;
    }
}
