//! What the frame lab needs to clean a log step by step, and to show what that did. The cleaning itself is the crate's.

use js_sys::Function;
use relaxed_denoise::frames::{Frames, to_json};
use relaxed_denoise::internal::angles;
use relaxed_denoise::internal::{Plan, Watch, check_series};
use relaxed_denoise::{Answer, Change, ChangeKind, CleanOptions, Solver, limits};
use wasm_bindgen::prelude::*;

use super::run::Run;
use crate::clean::{indices, read_frames};
use crate::convert::{Outcome, plain};
use crate::fields::Field;
use crate::solve::{read_model, read_options, read_problem};
use crate::types::{self, Review, array, singles};
use base::error::invalid;
use base::order::{best_first, median};

/// Why `clean` would refuse these frames, if it would.
#[wasm_bindgen(js_name = whyNoSeries)]
pub fn why_no_series(
    #[wasm_bindgen(unchecked_param_type = "unknown")] frames: &JsValue,
) -> Outcome<Option<String>> {
    Ok(check_series(&read_frames(frames)?).err().map(|error| error.to_string()))
}

/// Without a `model`, one is chosen. Unless the plan is `screened`, it trusts every row. The lab has asked
/// about rows that are no series when it opened their file.
#[wasm_bindgen(js_name = planCleaning, unchecked_return_type = "Plan")]
pub fn plan_cleaning(
    #[wasm_bindgen(unchecked_param_type = "unknown")] frames: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "Model | undefined")] model: &JsValue,
    screened: bool,
    #[wasm_bindgen(unchecked_param_type = "(share: number) => void")] reached: &Function,
) -> Outcome {
    let listener = |share: f64| {
        // The work does not depend on whether anybody hears of it.
        let _ = reached.call1(&JsValue::NULL, &share.into());
        Ok(())
    };
    let frames = read_frames(frames)?;
    let model = (!model.is_undefined()).then(|| read_model(&Field::argument("model", model))).transpose()?;
    let plan = match model {
        Some(model) if !screened => Plan::trusting(&frames, model)?,
        _ => Plan::new(
            &frames,
            &model.into_iter().fold(CleanOptions::default().force(true), CleanOptions::model),
            Watch::new(&listener),
        )?,
    };
    Ok(plain(&types::Plan {
        outliers: array(&plan.outliers),
        steps: array(&plan.steps),
        node_weights: array(&plan.node_weights),
        edge_weights: array(&plan.edge_weights),
        model: plan.model,
        lambda: plan.lambda,
        tolerance: plan.tolerance,
        filling: plan.filling,
        trials: plan.trials,
        is_screened: plan.is_screened,
        motion_rows: plan.motion_rows,
    }))
}

fn read_plan(plan: &JsValue) -> Outcome<Plan> {
    let fields = Field::argument("plan", plan);
    Ok(Plan {
        model: read_model(&fields.get("model")?)?,
        lambda: fields.get("lambda")?.number()?,
        tolerance: fields.get("tolerance")?.number()?,
        outliers: indices(&fields.get("outliers")?)?,
        steps: indices(&fields.get("steps")?)?,
        node_weights: fields.get("nodeWeights")?.numbers(limits::NODES)?,
        edge_weights: fields.get("edgeWeights")?.numbers(2 * limits::NODES)?,
        filling: fields.get("filling")?.parse("bridges and untouched runs")?,
        trials: Vec::new(),
        is_screened: fields.get("isScreened")?.parse("true or false")?,
        motion_rows: fields.get("motionRows")?.count()?,
    })
}

#[wasm_bindgen]
impl Run {
    /// A run on the problem of a plan.
    pub fn cleaning(
        #[wasm_bindgen(unchecked_param_type = "unknown")] signal: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "Plan")] plan: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "unknown")] options: &JsValue,
    ) -> Outcome<Self> {
        let (mut frames, plan) = (read_frames(signal)?, read_plan(plan)?);
        let fields = Field::argument("frames", signal);
        frames.layout = crate::frames::read_layout(signal)?;
        frames.column_names =
            fields.optional("columnNames", |field| field.parse("names"))?.unwrap_or_default();
        let solver = Solver::new(plan.problem(&frames)?, read_options(options)?.tolerance(plan.tolerance))?;
        let mut run = Self::of(solver, options)?;
        run.cleaning = Some((frames, plan));
        Ok(run)
    }
}

impl Run {
    pub(super) fn solution_to_write(&mut self, overruled: &JsValue) -> Outcome<Vec<f64>> {
        let overruled = read_changes(overruled)?;
        let (Answer { mut solution, .. }, frames, _) = self.filled(&overruled)?;
        // A table's row whose solution is zeros is not written, so a spike that is kept stays byte for byte.
        let size = frames.d * frames.k;
        for spike in
            overruled.iter().filter(|change| change.kind == ChangeKind::Spike && frames.layout.is_some())
        {
            solution[spike.first as usize * size..(spike.last as usize + 1) * size].fill(0.0);
        }
        Ok(solution)
    }

    pub(super) fn review(&mut self, overruled: &JsValue) -> Outcome<Review> {
        let overruled = read_changes(overruled)?;
        // The list is of what cleaning does by itself, so that an overruled change can be brought back.
        let by_itself = (!overruled.is_empty()).then(|| self.filled(&[])).transpose()?;
        let by_itself =
            by_itself.map(|(answer, frames, plan)| plan.report(frames, &answer.solution, &[]).changes);
        let (Answer { solution, .. }, frames, plan) = self.filled(&overruled)?;
        let report = plan.report(frames, &solution, &overruled);
        let [before, after] = angles::before_and_after(frames, &solution);
        Ok(Review {
            names: angles::names(frames, after.len() / frames.graph.node_count()),
            before: singles(&before),
            after: singles(&after),
            moved: singles(&report.moved),
            median_change: median(report.moved).unwrap_or(0.0),
            summary: report.summary,
            changes: choices(by_itself.unwrap_or(report.changes), overruled),
        })
    }

    fn filled(&mut self, overruled: &[Change]) -> Outcome<(Answer, &Frames, &Plan)> {
        let (frames, plan) =
            self.cleaning.as_ref().ok_or_else(|| invalid("this run", "of no log", "of a log"))?;
        let mut answer = self.solver.result();
        plan.fill(frames, &mut answer, overruled)?;
        Ok((answer, frames, plan))
    }
}

pub(super) fn read_changes(changes: &JsValue) -> Outcome<Vec<Change>> {
    let changes = Field::argument("overruled", changes).given();
    changes.map_or(Ok(Vec::new()), |changes| changes.parse("changes that clean has listed"))
}

/// A doubt stands for the two steps that it lies between. A choice stays listed even if another λ no longer makes that
/// change, since it still holds.
fn choices(mut changes: Vec<Change>, overruled: Vec<Change>) -> Vec<Change> {
    let doubts = changes.iter().filter(|change| change.kind == ChangeKind::Doubt);
    let borders: Vec<u32> = doubts.flat_map(|doubt| [doubt.first - 1, doubt.last]).collect();
    changes.retain(|change| match change.kind {
        ChangeKind::Step => borders.binary_search(&change.first).is_err(),
        kind => !overruled
            .iter()
            .any(|own| own.kind == kind && own.first <= change.first && change.last <= own.last),
    });
    best_first(changes.into_iter().chain(overruled), |change| change.degrees)
}

#[wasm_bindgen(js_name = framesToJson)]
pub fn frames_to_json(
    #[wasm_bindgen(unchecked_param_type = "unknown")] problem: &JsValue,
) -> Outcome<String> {
    Ok(to_json(&read_problem(problem)?))
}
