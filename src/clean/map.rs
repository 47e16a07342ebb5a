//! Cleans a crystal map: each grain is a problem of isotropic TV on unit quaternions, and stops on its own.

use std::ops::Range;

use nalgebra::Matrix3;

use super::changes::{Change, ChangeKind, of_runs};
use super::grains::{Grains, NONE};
use super::map_setup::MapSetup;
use super::{CleanOptions, Cleaned, summary};
use crate::frames::Frames;
use crate::{Answer, Graph, Model, Options, Problem, Solver, Status};
use base::crystal::symmetry::{Quaternion, Symmetry, degrees_of, matrix_of, quaternion_of};
use base::crystal::{Lattice, Map};
use base::error::Result;
use base::order::best_first;
use base::threads;

/// In pixels. No pixel in a hole of 4 by 4 is more than two away from a measured one.
pub const LARGEST_HOLE: usize = 16;
/// The gap that is left, as a share of a grain's F. The rotations are then off by about a hundredth of the noise.
const TOLERANCE: f64 = 1e-4;
/// In one step, grains of this many pixels in all are worked on. That is enough to share among threads, or little
/// enough to keep the page responsive. It does not depend on the number of threads, and so neither does the answer.
const PIXELS_A_STEP: usize = if cfg!(feature = "threads") { 200_000 } else { 10_000 };
/// Each of them takes this many iterations, or fewer if it would take more than `MOST_WORK` pixels times iterations.
const ITERATIONS_A_STEP: usize = 80;
const MOST_WORK: usize = ITERATIONS_A_STEP * PIXELS_A_STEP;
/// Setting a grain's solver up costs about as much as this many more pixels.
const GRAIN_OVERHEAD: usize = 10;

/// A grain that is being solved.
struct OpenGrain {
    /// Its place among the pixels of all grains.
    members: Range<usize>,
    solver: Option<Solver>,
}

/// A map being cleaned, a little at a time.
pub struct MapCleaning {
    pub(super) map: Map,
    pub(super) lattice: Lattice,
    pub(super) symmetries: Vec<Symmetry>,
    /// As read, and as cleaned so far.
    pub(super) data: Vec<Quaternion>,
    pub(super) cleaned: Vec<Quaternion>,
    pub(super) boundary: f64,
    width: usize,
    largest_hole: usize,
    lambda: f64,
    noise: f64,
    /// Found in the first step, with the pixels grain after grain.
    pub(super) grains: Option<(Grains, Vec<u32>)>,
    /// How many of those pixels are in grains that were begun, and how many in grains that are done.
    begun: usize,
    done: usize,
    open: Vec<OpenGrain>,
    /// The sum over the grains, without its fields.
    proof: Answer,
}

impl MapCleaning {
    /// Checks the map and the options, and chooses λ.
    pub fn new(frames: &Frames, map: &Map, options: &CleanOptions) -> Result<Self> {
        let MapSetup { width, lattice, symmetries, boundary, noise, lambda } =
            MapSetup::new(frames, map, options)?;
        let data: Vec<Quaternion> = frames.data.chunks_exact(9).map(quaternion_of).collect();
        let largest_hole = options.largest_hole.unwrap_or(LARGEST_HOLE);
        let map = map.clone();
        let cleaned = data.clone();
        let proof = nothing_proven();
        Ok(Self {
            map,
            lattice,
            symmetries,
            data,
            cleaned,
            boundary,
            width,
            largest_hole,
            lambda,
            noise,
            grains: None,
            begun: 0,
            done: 0,
            open: Vec::new(),
            proof,
        })
    }

    /// Starts over on the same grains.
    pub fn set_lambda(&mut self, lambda: f64) {
        self.lambda = lambda;
        self.begun = 0;
        self.done = 0;
        self.open.clear();
        self.proof = nothing_proven();
    }

    /// Says whether all grains are done.
    pub fn step(&mut self) -> Result<bool> {
        let (grains, members) = self.grains.take().unwrap_or_else(|| {
            let mut grains =
                Grains::find(&self.map, self.lattice, &self.symmetries, self.data.clone(), self.boundary);
            grains.mend(&self.map, self.lattice, &self.symmetries, self.boundary, self.largest_hole);
            let members = grains.members();
            (grains, members)
        });
        let outcome = self.solve_some(&grains, &members);
        self.grains = Some((grains, members));
        outcome
    }

    /// The share of the pixels that are done, and the proof for those.
    pub fn progress(&self) -> (f64, &Answer) {
        (
            self.grains
                .as_ref()
                .map_or(0.0, |(_, members)| (self.done + 1) as f64 / (members.len() + 1) as f64),
            &self.proof,
        )
    }

    fn solve_some(&mut self, grains: &Grains, members: &[u32]) -> Result<bool> {
        let mut open = std::mem::take(&mut self.open);
        let mut pixels: usize = open.iter().map(|grain| grain.members.len()).sum();
        while let Some(&first) = members.get(self.begun).filter(|_| pixels < PIXELS_A_STEP) {
            let is_in_it = |&node: &u32| grains.of[node as usize] == grains.of[first as usize];
            let count = members[self.begun..].partition_point(is_in_it);
            open.push(OpenGrain { members: self.begun..self.begun + count, solver: None });
            self.begun += count;
            pixels += count + GRAIN_OVERHEAD;
        }
        let answers = threads::map(&mut open, |grain| -> Result<Option<Answer>> {
            let own = &members[grain.members.clone()];
            let mut solver = grain.solver.take().map_or_else(|| self.solver(grains, own), Ok)?;
            if solver.step((MOST_WORK / own.len()).clamp(1, ITERATIONS_A_STEP)) {
                return Ok(Some(solver.result()));
            }
            grain.solver = Some(solver);
            Ok(None)
        });
        for (grain, answer) in open.into_iter().zip(answers) {
            let own = &members[grain.members.clone()];
            let Some(answer) = answer? else {
                self.open.push(grain);
                continue;
            };
            for (&node, rotation) in own.iter().zip(answer.solution.as_chunks::<4>().0) {
                self.cleaned[node as usize] = Quaternion::from(*rotation);
            }
            let proof = &mut self.proof;
            if proof.status != Status::IterationLimit && answer.status != Status::Certified {
                proof.status = answer.status;
            }
            proof.loose_nodes.extend(answer.loose_nodes.iter().map(|&at| own[at as usize]));
            proof.objective += answer.objective;
            proof.lower_bound += answer.lower_bound;
            proof.iterations = proof.iterations.max(answer.iterations);
            self.done += own.len();
        }
        Ok(self.done == members.len())
    }

    /// `own` is in order.
    fn solver(&self, grains: &Grains, own: &[u32]) -> Result<Solver> {
        let mut edges = Vec::new();
        for (tail, node) in own.iter().map(|&node| node as usize).enumerate() {
            for near in
                self.lattice.beside(node).filter(|&near| near > node && self.are_joined(grains, node, near))
            {
                let ahead = &own[tail..own.len().min(tail + near - node + 1)];
                edges.push([
                    tail as u32,
                    (tail + ahead.partition_point(|&other| (other as usize) < near)) as u32,
                ]);
            }
        }
        let data =
            own.iter().flat_map(|&node| <[f64; 4]>::from(grains.rotations[node as usize].coords)).collect();
        // Any fill between its neighbours costs a pixel without data much the same. A faint pull keeps it on the sphere.
        let faint = (0.01 * self.lambda / self.boundary).clamp(1e-6, 0.01);
        let weights =
            own.iter().map(|&node| if grains.is_trusted[node as usize] { 1.0 } else { faint }).collect();
        let problem = Problem::new(
            Model::StiefelIsotropicTv,
            Graph::Edges { nodes: own.len(), edges },
            (4, 1),
            self.lambda,
            data,
        )?;
        let objective = 0.25 * own.len() as f64 * self.noise.max(1e-4).powi(2);
        let options =
            Options::default().tolerance((TOLERANCE * objective.min(1.0)).max(1e-12)).max_iterations(5000);
        Solver::new(problem.with_node_weights(weights)?, options)
    }

    /// A grain may close around a boundary, and is not smoothed across it.
    fn are_joined(&self, grains: &Grains, node: usize, near: usize) -> bool {
        grains.of[node] == grains.of[near]
            && (grains.rotations[node] - grains.rotations[near]).norm() < self.boundary
    }

    /// The list of changes, and their summary.
    pub fn report(&self) -> (Vec<Change>, String) {
        let Some((grains, members)) = &self.grains else { return Default::default() };
        let nodes = self.data.len();
        let symmetry = |node: usize| &self.symmetries[usize::from(grains.phases[grains.of[node] as usize])];
        let moved = |node: usize| {
            if grains.is_trusted[node] {
                degrees_of((self.cleaned[node] - grains.rotations[node]).norm())
            } else {
                symmetry(node).degrees(&self.cleaned[node], &self.data[node])
            }
        };
        let jump = |node: usize| {
            let alike =
                self.lattice.beside(node).filter(|&near| self.map.phase(near) == self.map.phase(node));
            alike.map(|near| symmetry(node).degrees(&self.data[node], &self.data[near])).fold(0.0, f64::max)
        };
        let mut changes = of_runs(ChangeKind::Spike, self.taken_in(grains, true), moved);
        changes.extend(of_runs(ChangeKind::Gap, self.taken_in(grains, false), |_| 0.0));
        changes.extend(of_runs(ChangeKind::Doubt, grains.doubts.iter().copied(), jump));
        let changes = best_first(changes, |change| -f64::from(change.first));

        let trusted = (0..nodes).filter(|&node| grains.is_trusted[node]);
        let squares: f64 = trusted.clone().map(|node| moved(node).powi(2)).sum();
        let noise = (squares / trusted.count().max(1) as f64).sqrt();
        let indexed = (0..nodes).filter(|&node| self.map.phase(node).is_some());
        let largest = indexed.map(|node| ([node % self.width, node / self.width], moved(node)));
        let largest = largest.max_by(|a, b| a.1.total_cmp(&b.1));
        let all = members.chunk_by(|&a, &b| grains.of[a as usize] == grains.of[b as usize]);
        let count = all.filter(|own| grains.doubts.binary_search(&own[0]).is_err()).count();
        let summary = summary::of_map(&changes, count, noise, largest);
        (changes, summary)
    }

    /// The pixels that a grain took in: the wild ones, which were indexed, or else those that were not.
    fn taken_in(&self, grains: &Grains, was_indexed: bool) -> Vec<u32> {
        let is_one = |&node: &usize| {
            grains.of[node] != NONE
                && !grains.is_trusted[node]
                && self.map.phase(node).is_some() == was_indexed
        };
        (0..self.data.len()).filter(is_one).map(|node| node as u32).collect()
    }

    /// Of a pixel in a grain: the equivalent nearest to what it was, or else to what a neighbour was.
    pub(super) fn matrix(&self, grains: &Grains, node: usize) -> Matrix3<f64> {
        let is_trusted = |&other: &usize| grains.is_trusted[other] && grains.of[other] == grains.of[node];
        let model = [node].into_iter().chain(self.lattice.beside(node)).find(is_trusted);
        let symmetry = &self.symmetries[usize::from(grains.phases[grains.of[node] as usize])];
        matrix_of(
            &model
                .map_or(self.cleaned[node], |model| symmetry.nearest(&self.cleaned[node], &self.data[model])),
        )
    }

    /// A pixel in no grain is given as zeros.
    pub fn result(&self) -> Cleaned {
        let nodes = self.data.len();
        let (changes, summary) = self.report();
        let outliers = self.grains.as_ref().map_or(Vec::new(), |(grains, _)| self.taken_in(grains, true));
        let mut solution = vec![0.0; 9 * nodes];
        let mut node_weights = vec![0.0; nodes];
        if let Some((grains, members)) = &self.grains {
            for node in members.iter().map(|&node| node as usize) {
                solution[9 * node..][..9].copy_from_slice(self.matrix(grains, node).as_slice());
                node_weights[node] = f64::from(grains.is_trusted[node]);
            }
        }
        let mut answer = Answer { relaxed: solution.clone(), solution, ..self.proof.clone() };
        answer.loose_nodes.sort_unstable();
        let model = Model::StiefelIsotropicTv;
        let lambda = self.lambda;
        let (steps, edge_weights) = Default::default();
        Cleaned { answer, model, lambda, outliers, steps, node_weights, edge_weights, changes, summary }
    }
}

fn nothing_proven() -> Answer {
    let (solution, relaxed, loose_nodes) = Default::default();
    Answer {
        status: Status::Certified,
        iterations: 0,
        solution,
        relaxed,
        objective: 0.0,
        lower_bound: 0.0,
        loose_nodes,
        dual: None,
        edges: None,
    }
}
