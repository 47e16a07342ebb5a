//! Steps a solver for the labs, and gathers what they draw of it.

use lab::measure;
use relaxed_denoise::frames::Frames;
use relaxed_denoise::internal::{Plan, angles};
use relaxed_denoise::{Answer, Method, Model, Progress, Solver};
use wasm_bindgen::prelude::*;

use super::{clock, read_truth};
use crate::convert::{Outcome, joined, plain};
use crate::fields::Field;
use crate::solve::{answer, iterates, read_options, read_problem};
use crate::types::{Measures, Relaxation, Rounding, Variables, array, singles};

#[wasm_bindgen]
pub struct Run {
    pub(super) solver: Solver,
    /// It is empty if the truth is not known.
    truth: Vec<f64>,
    is_the_papers: bool,
    /// A proven run of the paper's method may end once its picture stands still.
    ends_when_still: bool,
    /// With it, the problem is that of a plan for these frames, and every answer is filled as `clean` fills it.
    pub(super) cleaning: Option<(Frames, Plan)>,
}

#[wasm_bindgen]
impl Run {
    /// Beside those of `Solver`, the options are `truth` and `endsWhenStill`.
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_param_type = "unknown")] problem: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "unknown")] options: &JsValue,
    ) -> Outcome<Self> {
        Self::of(Solver::new(read_problem(problem)?, read_options(options)?)?, options)
    }

    #[wasm_bindgen(js_name = stepFor, unchecked_return_type = "Stride")]
    pub fn step_for(&mut self, count: f64, ms: f64) -> JsValue {
        let (solver, ends_when_still) = (&mut self.solver, self.ends_when_still && self.is_the_papers);
        clock::step_for(count, ms, || solver.step(1) || (ends_when_still && measure::is_still(solver)))
    }

    /// Each is left out if it stays as it is.
    pub fn retune(&mut self, lambda: Option<f64>, rho: Option<f64>) -> Outcome<()> {
        lambda.map_or(Ok(()), |lambda| self.solver.set_lambda(lambda))?;
        Ok(rho.map_or(Ok(()), |rho| self.solver.set_rho(rho))?)
    }

    #[wasm_bindgen(unchecked_return_type = "Measures")]
    pub fn measures(&mut self) -> Outcome {
        let Progress {
            status, iterations, objective, lower_bound, primal_residual, dual_residual, rho, ..
        } = self.solver.progress();
        let Answer { solution, relaxed, loose_nodes, .. } = self.answer(&JsValue::UNDEFINED)?;
        let (_, (d, k)) = relaxed_denoise::internal::model_and_shape(self.solver.problem());
        let truth = Some(&self.truth[..]).filter(|truth| !truth.is_empty());
        let is_picture = self.is_picture();
        let unprojected = relaxed_denoise::internal::unprojected_frames(&self.solver);
        let [iterate, rounded] = unprojected.as_ref().map_or([&relaxed, &solution], <[_; 2]>::each_ref);
        let orthonormality = (!is_picture).then(|| measure::orthonormality(iterate, d, k));
        Ok(plain(&Measures {
            primal_residual,
            dual_residual,
            rho,
            distance: Some(measure::distances(iterate, rounded, d * k)),
            loose_count: loose_nodes.len(),
            error: truth.map(|truth| measure::mean_squared_error(&solution, truth)),
            degrees: truth
                .filter(|_| !is_picture)
                .map(|truth| angles::typical_change(&solution, truth, (d, k))),
            wrong_share: truth.filter(|_| is_picture).map(|truth| measure::wrong_share(&solution, truth, d)),
            norms: orthonormality.map(|[norms, _]| norms),
            products: orthonormality.map(|[_, products]| products),
            ..Measures::bare(status, iterations, objective, lower_bound)
        }))
    }

    /// What is drawn of the iterate. Only a log has changes that can be `overruled`.
    #[wasm_bindgen(unchecked_return_type = "PictureFields | FrameFields")]
    pub fn fields(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "Change[]")] overruled: &JsValue,
    ) -> Outcome {
        let Answer { solution, relaxed, loose_nodes, .. } = self.answer(overruled)?;
        let mut fields = if self.is_picture() {
            let corners: Vec<i8> = solution.iter().map(|&value| value as i8).collect();
            plain(&Rounding { rounding: array(&corners), kernel: None })
        } else {
            plain(&Relaxation { relaxed: singles(&relaxed), loose: array(&loose_nodes) })
        };
        if self.is_picture() || self.is_the_papers {
            let [x, u, z] =
                relaxed_denoise::internal::variables_at_nodes(&self.solver).map(|field| singles(&field));
            fields = joined(fields, &Variables { x, u, z });
        }
        #[cfg(feature = "cleaning")]
        if self.cleaning.is_some() {
            fields = crate::convert::with(fields, [("review", plain(&self.review(overruled)?))]);
        }
        Ok(fields)
    }

    #[wasm_bindgen(unchecked_return_type = "Iterates")]
    pub fn iterates(&mut self) -> JsValue {
        iterates(&mut self.solver)
    }

    #[wasm_bindgen(unchecked_return_type = "Answer")]
    pub fn result(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "Change[]")] overruled: &JsValue,
    ) -> Outcome {
        Ok(plain(&answer(&self.answer(overruled)?)))
    }

    /// What is to go into a file.
    pub fn solution(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "Change[]")] overruled: &JsValue,
    ) -> Outcome<Vec<f64>> {
        #[cfg(feature = "cleaning")]
        if self.cleaning.is_some() {
            return self.solution_to_write(overruled);
        }
        Ok(self.answer(overruled)?.solution)
    }

    pub fn objective(&self, point: &[f64]) -> Outcome<f64> {
        Ok(self.solver.problem().objective(point)?)
    }
}

impl Run {
    pub(super) fn of(solver: Solver, options: &JsValue) -> Outcome<Self> {
        let options = Field::argument("options", options);
        let method: Option<Method> = options.optional("method", |field| field.parse("a method"))?;
        let ends_when_still = options.optional("endsWhenStill", |field| field.parse("true or false"))?;
        Ok(Self {
            solver,
            truth: read_truth(&options)?,
            is_the_papers: method == Some(Method::Paper),
            ends_when_still: ends_when_still.unwrap_or(false),
            cleaning: None,
        })
    }

    fn is_picture(&self) -> bool {
        relaxed_denoise::internal::model_and_shape(self.solver.problem()).0 == Model::BinaryTv
    }

    #[allow(unused_mut, unused_variables, reason = "only the whole module cleans")]
    fn answer(&mut self, overruled: &JsValue) -> Outcome<Answer> {
        let mut answer = self.solver.result();
        #[cfg(feature = "cleaning")]
        if let Some((frames, plan)) = &self.cleaning {
            plan.fill(frames, &mut answer, &super::tracks::read_changes(overruled)?)?;
        }
        Ok(answer)
    }
}
