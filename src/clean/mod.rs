//! Cleaning without tuning: decides which nodes to trust, where the signal really steps, the model and λ, and solves.
//!
//! Its rule is to keep the data when in doubt, and to say so. `series.rs` refuses rows that are no series, and
//! `pieces.rs` cuts a path into its bodies. Each then goes through four stages:
//!
//! 1. `moves.rs` and `screen.rs` tell gross faults from motion.
//! 2. `levels.rs` chooses λ along the path by cross-validation, `bandwidths.rs` lowers it where that is blind, and
//!    `track.rs` weighs each node by its residual.
//! 3. `holes.rs` takes the holes that a spline would fill badly out of the problem, which is then solved.
//! 4. `changes.rs` lists what was done, and `summary.rs` puts it into words.
//!
//! `plan.rs` runs those stages. Other graphs have `field.rs` and `validate.rs` for the first two stages. A crystal map is cut into grains by
//! `grains.rs`, and `map.rs` solves those one by one.

mod bandwidths;
mod changes;
mod field;
mod grains;
mod holes;
mod levels;
mod map;
mod map_setup;
mod map_views;
mod moves;
mod pieces;
mod plan;
mod running;
mod screen;
mod series;
mod summary;
mod track;
mod validate;

pub use self::changes::{Change, ChangeKind, degrees_between};
pub use self::holes::Filling;
pub use self::map::{LARGEST_HOLE, MapCleaning};
pub use self::map_setup::{BOUNDARY_ANGLE, BOUNDARY_ANGLES, MapSetup};
pub use self::map_views::{MapView, Measure};
pub use self::plan::Plan;
pub use self::series::check_series;
use crate::frames::Frames;
use crate::limits::{self, MAGNITUDE};
use crate::set::Set;
use crate::solve::{Watch, denoise_watched};
use crate::{Answer, Model, Options, Problem};
use base::error::{Result, check_number, invalid};

/// In degrees. A smaller move is never a jump, however quiet the sensor is. Such faults are left to the residuals.
const LEAST_JUMP: f64 = 0.2;
/// On a long log, planning takes about this share of the time.
const PLANNING_SHARE: f64 = 0.7;

/// Choices that [`clean`] should not make itself.
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct CleanOptions {
    model: Option<Model>,
    lambda: Option<f64>,
    outliers: Option<Vec<u32>>,
    steps: Option<Vec<u32>>,
    boundary_angle: Option<f64>,
    largest_hole: Option<usize>,
    force: bool,
}

impl CleanOptions {
    /// By default a path gets the spline, and another graph the model that predicts held-out nodes best.
    pub fn model(self, model: Model) -> Self {
        Self { model: Some(model), ..self }
    }

    /// λ, which then holds everywhere. By default it comes from cross-validation, and a spline's varies along the path.
    pub fn lambda(self, lambda: f64) -> Self {
        Self { lambda: Some(lambda), ..self }
    }

    /// The nodes to distrust. All others are trusted.
    pub fn outliers(self, nodes: Vec<u32>) -> Self {
        Self { outliers: Some(nodes), ..self }
    }

    /// The edges across which nothing is smoothed.
    pub fn steps(self, edges: Vec<u32>) -> Self {
        Self { steps: Some(edges), ..self }
    }

    /// For a crystal map: the degrees between neighbours from which they are in different grains. By default 5.
    pub fn boundary_angle(self, degrees: f64) -> Self {
        Self { boundary_angle: Some(degrees), ..self }
    }

    /// The most nodes in a hole that is filled. In a log a hole is a run of missing rows, and by default all are filled.
    /// In a crystal map it is a region of unindexed and wild pixels, and the default is 16.
    pub fn largest_hole(self, nodes: usize) -> Self {
        Self { largest_hole: Some(nodes), ..self }
    }

    /// Whether to clean even rows that are no more like their neighbours than like any others. By default those are
    /// refused.
    pub fn force(self, force: bool) -> Self {
        Self { force, ..self }
    }
}

/// Cleaned frames, and what was chosen on the way.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Cleaned {
    /// The solution. Its certificate is for the choices below, and does not prove them right.
    pub answer: Answer,
    /// The model that was solved.
    pub model: Model,
    /// Its λ.
    pub lambda: f64,
    /// The nodes that were distrusted, in order.
    pub outliers: Vec<u32>,
    /// The edges at which the signal really jumps, in order.
    pub steps: Vec<u32>,
    /// The weights of the problem that was solved: 0 at outliers, and larger where less smoothing is better.
    /// For a map they only say which pixels were trusted.
    pub node_weights: Vec<f64>,
    /// Likewise, with 0 at the steps and in the holes that are crossed the short way. A map has none.
    pub edge_weights: Vec<f64>,
    /// What was replaced, filled in, or kept in doubt, in the order of the nodes.
    pub changes: Vec<Change>,
    /// What was done, in a few sentences. The wording may change.
    pub summary: String,
}

/// Which nodes and edges to believe.
struct Trust {
    /// A factor on each node's weight, 0 at outliers.
    nodes: Vec<f64>,
    steps: Vec<u32>,
}

/// Removes outliers and noise from frames, and fills their gaps. A crystal map is cleaned grain by grain, and its
/// pixels that are in no grain come back as zeros. So do the rows of a hole that is too large to fill.
///
/// ```
/// use relaxed_denoise::{CleanOptions, clean, frames};
///
/// let rows: String = (0..50).map(|row| format!("{}\n", if row == 20 { 250 } else { 100 + row })).collect();
/// let file = format!("heading\n{rows}");
/// let cleaned = clean(&frames::read(file.as_bytes(), None)?, &CleanOptions::default())?;
/// assert_eq!(cleaned.outliers, [20]);
/// let written = frames::write(file.as_bytes(), None, &cleaned.answer.solution)?;
/// assert!(String::from_utf8_lossy(&written).contains("\n120.0"));
/// # Ok::<(), relaxed_denoise::Error>(())
/// ```
///
/// # Errors
/// If the rows are no series, if an option does not fit the frames, or as [`denoise`](crate::denoise).
pub fn clean(frames: &Frames, options: &CleanOptions) -> Result<Cleaned> {
    clean_watched(frames, options, Watch::NOBODY)
}

/// As [`clean`], for callers that show its progress or may end it.
pub fn clean_watched(frames: &Frames, options: &CleanOptions, watch: Watch) -> Result<Cleaned> {
    if let Some(map) = &frames.map {
        let mut cleaning = MapCleaning::new(frames, map, options)?;
        while !cleaning.step()? {
            watch.reached(cleaning.progress().0)?;
        }
        return Ok(cleaning.result());
    }
    let plan = Plan::new(frames, options, watch.stage(0.0, PLANNING_SHARE))?;
    let options = Options::default().tolerance(plan.tolerance);
    let answer = denoise_watched(plan.problem(frames)?, options, watch.stage(PLANNING_SHARE, 1.0))?;
    plan.finish(frames, answer)
}

/// The frames as a problem of the model that is asked for, or of the graph's usual one.
fn checked(frames: &Frames, options: &CleanOptions) -> Result<Problem> {
    if options.boundary_angle.is_some() {
        return Err(invalid("boundaryAngle", "given", "left out unless the frames are a crystal map"));
    }
    if options.largest_hole.is_some() && !frames.graph.is_path() {
        return Err(invalid("largestHole", "given", "left out unless the frames are a log or a crystal map"));
    }
    let usual = if frames.graph.is_path() { Model::StiefelSpline } else { Model::StiefelIsotropicTv };
    let model = options.model.unwrap_or(usual);
    if model.definition().set != Set::Ball {
        return Err(invalid("model", model.definition().name, "a model of frames"));
    }
    options.lambda.map_or(Ok(()), |lambda| check_number("lambda", lambda, 0.0, MAGNITUDE))?;
    if frames.graph.is_path() {
        check_rows(frames, model)?;
    }
    let mut problem = frames.problem(model, 0.0)?;
    crate::solve::check_memory(&problem, &model.definition().fast)?;
    for (field, list, count) in [
        ("outliers", &options.outliers, problem.nodes()),
        ("steps", &options.steps, problem.graph.edge_count()),
    ] {
        if let Some(index) = list.iter().flatten().find(|&&index| index as usize >= count) {
            return Err(invalid(format_args!("an entry of {field}"), index, format_args!("below {count}")));
        }
    }
    let weight = |node: usize| if frames.has_datum(node) { problem.weight(node) } else { 0.0 };
    let weights = (0..problem.nodes()).map(weight).collect();
    problem = problem.with_node_weights(weights)?;
    Ok(problem)
}

/// The solver's own refusal speaks of graphs and megabytes, which says little to the owner of a log.
fn check_rows(frames: &Frames, model: Model) -> Result<()> {
    let [d, k] = [frames.d, frames.k].map(|side| side.min(limits::FRAME_ROWS));
    let most = limits::SOLVER_BYTES / model.definition().fast.memory([1, 1], [d, k]);
    let rows = frames.graph.node_count();
    if rows as u64 > most {
        let allowed = format_args!("at most {most}; cut the log into parts, and clean each");
        return Err(invalid("the number of rows", rows, allowed));
    }
    Ok(())
}

impl Trust {
    /// Puts the caller's choices in place of ours.
    fn overridden(mut self, options: &CleanOptions) -> Self {
        if let Some(outliers) = &options.outliers {
            self.nodes.fill(1.0);
            outliers.iter().for_each(|&node| self.nodes[node as usize] = 0.0);
        }
        if let Some(steps) = &options.steps {
            self.steps = base::order::best_first(steps.iter().copied(), |&edge| -f64::from(edge));
            self.steps.dedup();
        }
        self
    }

    fn emphasise(&mut self, factors: &[f64]) {
        self.nodes.iter_mut().zip(factors).for_each(|(trust, factor)| *trust *= factor);
    }

    fn applied_to(&self, problem: &Problem) -> Problem {
        let nodes = self
            .nodes
            .iter()
            .enumerate()
            .map(|(node, factor)| (factor * problem.weight(node)).min(MAGNITUDE));
        let mut edges: Vec<f64> =
            (0..problem.graph.edge_count()).map(|edge| problem.edge_weight(edge)).collect();
        self.steps.iter().for_each(|&edge| edges[edge as usize] = 0.0);
        Problem {
            node_weights: Some(nodes.collect()),
            edge_weights: Some(edges),
            are_rotations: Default::default(),
            ..problem.clone()
        }
    }
}

/// The analysis compares directions, whatever length the data have.
fn directions(given: &Problem) -> Problem {
    Problem { data: Set::Ball.round(given, &given.data), ..given.clone() }
}

/// The dimension of the manifold, in which noise has room to spread.
fn freedom(problem: &Problem) -> f64 {
    (problem.size() - problem.k * (problem.k + 1) / 2).max(1) as f64
}

/// The distance between frames that are a degree apart.
fn degree(problem: &Problem) -> f64 {
    1f64.to_radians() * (problem.k.min(2) as f64).sqrt()
}

/// How many typical steps make a jump. Noise in few dimensions has the longer tail beside its typical size, and
/// this is about five standard deviations in each.
fn jump_factor(problem: &Problem) -> f64 {
    1.3 + 6.7 / freedom(problem).min(3.0)
}

fn distance(problem: &Problem, a: usize, b: usize) -> f64 {
    crate::solve::algorithm::squared_distance(problem.datum(a), problem.datum(b)).sqrt()
}
