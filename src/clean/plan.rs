//! The one way from frames to cleaned frames: make a plan, solve its problem, and finish the answer.
//!
//! The command, Python and the npm package solve in one go. The lab steps the solver itself, finishes every iterate, and
//! passes on what its user has overruled.

use super::changes::{Change, ChangeKind};
use super::holes::{Bridge, Filling};
use super::{CleanOptions, Cleaned, Trust, checked, directions, field, pieces, series, summary, validate};
use crate::frames::Frames;
use crate::penalty::Penalty;
use crate::solve::Watch;
use crate::{Answer, Model, Problem};
use base::error::Result;

/// The gap that is left, as a share of F. Quiet data have an F far below 1, where the default would be too loose.
const TOLERANCE: f64 = 1e-6;
/// Below this, the gap is lost in rounding.
const LEAST_TOLERANCE: f64 = 1e-10;

/// About the gap at which the solve ends.
pub(super) fn allowed_gap(problem: &Problem) -> f64 {
    (TOLERANCE * validate::roughness(problem)).max(LEAST_TOLERANCE)
}

/// What [`clean`](super::clean) chooses. It is plain data, so that the lab can keep it while its worker is replaced.
#[allow(missing_docs, reason = "most fields are those of `Cleaned`")]
pub struct Plan {
    pub model: Model,
    pub lambda: f64,
    pub tolerance: f64,
    pub outliers: Vec<u32>,
    pub steps: Vec<u32>,
    pub node_weights: Vec<f64>,
    pub edge_weights: Vec<f64>,
    /// What must be done to the solution of the problem.
    pub filling: Filling,
    /// Each λ that was tried, with its cross-validated error in degrees.
    pub trials: Vec<[f64; 2]>,
    /// False if the data were taken as they stand, and so nothing can be called a spike.
    pub is_screened: bool,
    /// The rows that look like spikes, and were kept because there are too many.
    pub motion_rows: usize,
}

impl Plan {
    /// Chooses all that the options leave open.
    pub fn new(frames: &Frames, options: &CleanOptions, watch: Watch) -> Result<Self> {
        let given = checked(frames, options)?;
        if !options.force {
            series::check(&given)?;
        }
        let rounded = directions(&given);
        let (mut trust, spline) = if given.graph.is_path() {
            pieces::analyse(&rounded, options, watch).map(|(trust, spline)| (trust, Some(spline)))?
        } else {
            (field::analyse(&rounded, options), None)
        };

        let motion_rows = spline.as_ref().map_or(0, |spline| spline.motion_rows);
        let spline = spline.filter(|_| {
            given.model.definition().penalty == Penalty::SquaredBends && options.lambda.is_none()
        });
        let outliers = (0..)
            .zip(&trust.nodes)
            .filter(|&(node, &factor)| factor == 0.0 && given.weight(node as usize) > 0.0);
        let outliers = outliers.map(|(node, _)| node).collect();
        if let Some(spline) = &spline {
            trust.emphasise(&spline.emphasis);
        }
        let mut problem = trust.applied_to(&given);
        let mut trials = Vec::new();
        match (options.lambda, spline) {
            (Some(lambda), _) => problem.lambda = lambda,
            (None, Some(spline)) => (problem.lambda, trials) = (spline.lambda, spline.trials),
            (None, None) => {
                let rivals = options
                    .model
                    .map_or(vec![Model::StiefelTikhonov, Model::StiefelIsotropicTv], |model| vec![model]);
                let mut trusted = trust.applied_to(&rounded);
                if !given.graph.is_path() {
                    let emphasis = field::emphasis(&trusted);
                    trust.emphasise(&emphasis);
                    problem = trust.applied_to(&given);
                    // No λ predicts real detail, whose errors would pass for noise.
                    let weights = trusted.node_weights.iter_mut().flatten();
                    weights
                        .zip(emphasis)
                        .for_each(|(weight, emphasis)| *weight *= f64::from(emphasis == 1.0));
                }
                (problem.model, problem.lambda, trials) = validate::best(&trusted, &rivals)?;
            }
        }
        let plan = Self::filling_holes(frames, problem, &rounded, options.largest_hole);
        Ok(Self { outliers, steps: trust.steps, trials, is_screened: true, motion_rows, ..plan })
    }

    /// Trusts every row and smooths across every step, at the model's usual λ. Holes are filled as in any other plan.
    pub fn trusting(frames: &Frames, model: Model) -> Result<Self> {
        let given = checked(frames, &CleanOptions::default().model(model))?;
        let trust = Trust { nodes: vec![1.0; given.nodes()], steps: Vec::new() };
        let problem = Problem { lambda: model.definition().lambda, ..trust.applied_to(&given) };
        Ok(Self::filling_holes(frames, problem, &directions(&given), None))
    }

    fn filling_holes(
        frames: &Frames,
        mut problem: Problem,
        rounded: &Problem,
        largest_hole: Option<usize>,
    ) -> Self {
        let filling = if !(0..problem.nodes()).any(|node| frames.has_datum(node)) {
            // Without any datum the solver's frames are arbitrary, and must not pass for a filling.
            Filling { bridges: Vec::new(), untouched: vec![[0, problem.nodes() as u32 - 1]] }
        } else if problem.graph.is_path() {
            Filling::choose(frames, &mut problem, &rounded.data, largest_hole)
        } else {
            Filling::default()
        };
        Self {
            model: problem.model,
            lambda: problem.lambda,
            tolerance: allowed_gap(&problem).min(TOLERANCE),
            outliers: Vec::new(),
            steps: Vec::new(),
            node_weights: problem.node_weights.unwrap_or_default(),
            edge_weights: problem.edge_weights.unwrap_or_default(),
            filling,
            trials: Vec::new(),
            is_screened: false,
            motion_rows: 0,
        }
    }

    /// The problem to solve, at the plan's `tolerance`.
    pub fn problem(&self, frames: &Frames) -> Result<Problem> {
        frames
            .problem(self.model, self.lambda)?
            .with_node_weights(self.node_weights.clone())?
            .with_edge_weights(self.edge_weights.clone())
    }

    /// Puts into an answer what does not come from the solver. An `overruled` doubt is bridged like a hole, and any other
    /// change is undone.
    pub fn fill(&self, frames: &Frames, answer: &mut Answer, overruled: &[Change]) -> Result<()> {
        let mut filling = self.filling.clone();
        for &Change { kind, first, last, .. } in overruled {
            match kind {
                ChangeKind::Doubt => {
                    let (from, to) = (first.wrapping_sub(1), last.saturating_add(1));
                    filling.bridges.push(Bridge { first, last, from, to });
                }
                _ => filling.untouched.push([first, last]),
            }
        }
        filling.apply(frames, &mut answer.solution)?;
        // The relaxed value of a node that is cut off is arbitrary, so it may as well be the bridge.
        let size = frames.d * frames.k;
        let bridged = self.filling.bridges.iter().map(|bridge| (bridge.first, bridge.last));
        for (first, last) in bridged.chain(overruled.iter().map(|change| (change.first, change.last))) {
            let values = first as usize * size..(last as usize + 1) * size;
            answer.relaxed[values.clone()].copy_from_slice(&answer.solution[values]);
        }
        answer.loose_nodes.retain(|&node| !self.filling.is_bridged(node));
        Ok(())
    }

    /// Lists and sums up what a solution that was filled with these overrulings has changed.
    pub fn report(&self, frames: &Frames, solution: &[f64], overruled: &[Change]) -> summary::Report {
        let dropped = || overruled.iter().filter(|change| change.kind == ChangeKind::Doubt);
        let mut outliers = self.outliers.clone();
        outliers.extend(dropped().flat_map(|doubt| doubt.first..=doubt.last));
        let outliers = base::order::best_first(outliers, |&node| -f64::from(node));
        let mut steps = self.steps.clone();
        steps.retain(|&edge| !dropped().any(|doubt| edge + 1 == doubt.first || edge == doubt.last));
        summary::report(frames, self.is_screened.then_some(&outliers), &steps, self.motion_rows, solution)
    }

    /// The result of a run whose changes nobody has overruled.
    pub fn finish(self, frames: &Frames, mut answer: Answer) -> Result<Cleaned> {
        self.fill(frames, &mut answer, &[])?;
        let summary::Report { changes, summary, .. } = self.report(frames, &answer.solution, &[]);
        let Self { model, lambda, outliers, steps, node_weights, edge_weights, .. } = self;
        Ok(Cleaned { answer, model, lambda, outliers, steps, node_weights, edge_weights, changes, summary })
    }
}
