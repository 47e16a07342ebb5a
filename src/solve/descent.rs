//! Improves a rounding that the bound does not prove, by descending on F itself. The bound stays as it is.
//!
//! Where the relaxation is not tight its frames shrink, and their rounding may point anywhere. Moving one node at a time
//! mends such places. It cannot unwind a vortex, so the best constant field competes too.

use crate::linalg::matrix::dot;
use crate::penalty::Penalty;
use crate::problem::Problem;
use crate::problem::graph::Adjacency;
use crate::set::Set;
use crate::set::shape::Shape;
use crate::solve::algorithm::squared_distance;

/// Tikhonov's sweeps end long before this, when no node gains enough. It only bounds the wait under a huge λ.
const MOST_SWEEPS: usize = 10_000;
/// TV's first sweeps gain the most. After them its plateaus creep on, one node at a time, for longer than the solve took.
const MOST_TV_SWEEPS: usize = 20;
/// Nearer neighbours than this count as equal, and would otherwise pull without limit in Weiszfeld's step.
const LEAST_DISTANCE: f64 = 1e-9;

/// A feasible point whose F is at most that of `rounding`. For Tikhonov, a further sweep gains about `least_gain` at most.
pub fn descend(problem: &Problem, rounding: Vec<f64>, least_gain: f64) -> Vec<f64> {
    let model = problem.model.definition();
    let adjacency = Adjacency::new(&problem.graph);
    // The spline's own steps already descend on F, and signs have no small moves.
    let is_swept = model.set == Set::Ball && model.penalty != Penalty::SquaredBends;
    let swept = |point: Vec<f64>| {
        if is_swept { Sweeper::new(problem, &adjacency, point).sweep_to_rest(least_gain) } else { point }
    };
    let point = swept(rounding);
    let constant = best_constant(problem, &adjacency);
    let cost = |point: &[f64]| model.penalty.objective(problem, point);
    if cost(&constant) < cost(&point) { swept(constant) } else { point }
}

/// The best field that has one value on each connected part of the graph. It is the rounding of that part's mean pull.
pub fn best_constant(problem: &Problem, adjacency: &Adjacency) -> Vec<f64> {
    let size = problem.size();
    let mut field = vec![0.0; problem.data.len()];
    let mut is_seen = vec![false; problem.nodes()];
    for root in 0..problem.nodes() {
        if std::mem::replace(&mut is_seen[root], true) {
            continue;
        }
        let mut part = vec![root];
        let mut pull = vec![0.0; size];
        let mut visited = 0;
        while let Some(&node) = part.get(visited) {
            visited += 1;
            add(&mut pull, problem.weight(node), problem.datum(node));
            for link in adjacency.links(node).iter().filter(|link| problem.coupling(link.edge()) > 0.0) {
                if !std::mem::replace(&mut is_seen[link.node()], true) {
                    part.push(link.node());
                }
            }
        }
        let length = dot(&pull, &pull).sqrt().max(f64::MIN_POSITIVE);
        pull.iter_mut().for_each(|entry| *entry = (*entry / length).clamp(-1.0, 1.0));
        part.into_iter().for_each(|node| field[node * size..][..size].copy_from_slice(&pull));
    }
    problem.model.definition().set.round(problem, &field)
}

struct Sweeper<'a> {
    problem: &'a Problem,
    adjacency: &'a Adjacency,
    penalty: Penalty,
    shape: Shape,
    point: Vec<f64>,
    /// One node's scratch space.
    force: Vec<f64>,
    trial: Vec<f64>,
    best: Vec<f64>,
}

impl<'a> Sweeper<'a> {
    fn new(problem: &'a Problem, adjacency: &'a Adjacency, point: Vec<f64>) -> Self {
        let [force, trial, best] = [(); 3].map(|()| vec![0.0; problem.size()]);
        let penalty = problem.model.definition().penalty;
        Self { problem, adjacency, penalty, shape: Shape::new(problem), point, force, trial, best }
    }

    /// Only a node that has moved, or whose neighbour has, is looked at again.
    fn sweep_to_rest(mut self, least_gain: f64) -> Vec<f64> {
        let nodes = self.problem.nodes();
        let mut is_due = vec![true; nodes];
        let most = if self.penalty == Penalty::SquaredDifferences { MOST_SWEEPS } else { MOST_TV_SWEEPS };
        for _ in 0..most {
            let mut has_moved = false;
            for node in 0..nodes {
                if std::mem::take(&mut is_due[node]) && self.improve(node, least_gain / nodes as f64) {
                    has_moved = true;
                    is_due[node] = true;
                    self.adjacency.links(node).iter().for_each(|link| is_due[link.node()] = true);
                }
            }
            if !has_moved {
                break;
            }
        }
        self.point
    }

    /// Moves a node if that gains more than `least_gain`, and says whether it did.
    fn improve(&mut self, node: usize, least_gain: f64) -> bool {
        let wanted = self.cost(node, self.frame(node)) - least_gain;
        let held_share = self.aim(node);
        let mut least = self.cost(node, &self.best);
        if self.penalty == Penalty::SquaredDifferences {
            if least < wanted {
                self.overshoot(node, held_share, wanted);
            }
        } else {
            // TV has a kink at each neighbour's frame, where its minimum often lies.
            for link in self.adjacency.links(node) {
                let frame = &self.point[link.node() * self.best.len()..][..self.best.len()];
                let cost = self.cost(node, frame);
                if cost < least {
                    least = cost;
                    self.best.copy_from_slice(frame);
                }
            }
        }
        if least < wanted {
            self.point[node * self.best.len()..][..self.best.len()].copy_from_slice(&self.best);
        }
        least < wanted
    }

    /// Sets `best` to the polar factor of `wYₙ + Σ λcₑXₘ`, which is Tikhonov's best frame. For TV each neighbour's share is
    /// divided by its distance, as in Weiszfeld's step. Gives the neighbours' share of the pull.
    fn aim(&mut self, node: usize) -> f64 {
        let Self { problem, point, force, .. } = self;
        let frame = |node: usize| &point[node * problem.size()..][..problem.size()];
        force.fill(0.0);
        add(force, problem.weight(node), problem.datum(node));
        let (own, mut held) = ((dot(force, force) / problem.k as f64).sqrt(), 0.0);
        for link in self.adjacency.links(node) {
            let mut share = problem.coupling(link.edge());
            if self.penalty != Penalty::SquaredDifferences {
                share /= squared_distance(frame(node), frame(link.node())).sqrt().max(LEAST_DISTANCE);
            }
            add(force, share, frame(link.node()));
            held += share;
        }
        self.shape.round_all(&self.force, &mut self.best);
        held / (own + held)
    }

    /// Successive over-relaxation, with Young's factor. It takes about √λ sweeps where plain ones take λ.
    fn overshoot(&mut self, node: usize, held_share: f64, wanted: f64) {
        /// Without data Young's factor would be 2, at which nothing comes to rest.
        const MOST_FACTOR: f64 = 1.95;
        let factor = (2.0 / (1.0 + (1.0 - held_share * held_share).sqrt())).min(MOST_FACTOR);
        self.force.fill(0.0);
        add(&mut self.force, factor, &self.best);
        add(&mut self.force, 1.0 - factor, &self.point[node * self.best.len()..]);
        self.shape.round_all(&self.force, &mut self.trial);
        if self.cost(node, &self.trial) < wanted {
            std::mem::swap(&mut self.best, &mut self.trial);
        }
    }

    /// The terms of F that depend on a node's frame, up to a constant.
    fn cost(&self, node: usize, frame: &[f64]) -> f64 {
        let links = self.adjacency.links(node).iter();
        links.fold(-self.problem.weight(node) * dot(self.problem.datum(node), frame), |sum, link| {
            sum + self.problem.coupling(link.edge()) * self.penalty.of_edge(frame, self.frame(link.node()))
        })
    }

    fn frame(&self, node: usize) -> &[f64] {
        &self.point[node * self.problem.size()..][..self.problem.size()]
    }
}

fn add(sum: &mut [f64], factor: f64, values: &[f64]) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}
