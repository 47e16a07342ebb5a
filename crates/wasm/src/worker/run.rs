//! Steps a solver for the labs, and gathers what they draw of it.

use lab::measure;
use relaxed_denoise::frames::Frames;
use relaxed_denoise::internal::{Plan, angles};
use relaxed_denoise::{Answer, Model, Solver};
use wasm_bindgen::prelude::*;

use super::clock;
use crate::convert::{Outcome, plain};
use crate::solve::{answer, iterates, read_options, read_problem};
use crate::types::{Measures, Relaxation, Rounding, Variables, array, singles};

#[wasm_bindgen]
pub struct Run {
    pub(super) solver: Solver,
    /// It is empty if the truth is not known.
    pub(super) truth: Vec<f64>,
    /// With it, the problem is that of a plan for these frames, and every answer is filled as `clean` fills it.
    pub(super) cleaning: Option<(Frames, Plan)>,
}

#[wasm_bindgen]
impl Run {
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_param_type = "unknown")] problem: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "unknown")] options: &JsValue,
        truth: Vec<f64>,
    ) -> Outcome<Self> {
        Ok(Self {
            solver: Solver::new(read_problem(problem)?, read_options(options)?)?,
            truth,
            cleaning: None,
        })
    }

    /// As `clock::step_for`. With `ends_when_still`, a proven run also ends once its picture stands still.
    #[wasm_bindgen(js_name = stepFor, unchecked_return_type = "Stride")]
    pub fn step_for(&mut self, count: f64, ms: f64, ends_when_still: bool) -> JsValue {
        let solver = &mut self.solver;
        clock::step_for(count, ms, || solver.step(1) || (ends_when_still && measure::is_still(solver)))
    }

    /// Each is left out if it stays as it is.
    pub fn retune(&mut self, lambda: Option<f64>, rho: Option<f64>) -> Outcome<()> {
        lambda.map_or(Ok(()), |lambda| self.solver.set_lambda(lambda))?;
        Ok(rho.map_or(Ok(()), |rho| self.solver.set_rho(rho))?)
    }

    #[wasm_bindgen(unchecked_return_type = "Progress")]
    pub fn progress(&mut self) -> JsValue {
        plain(&self.solver.progress())
    }

    #[wasm_bindgen(unchecked_return_type = "Measures")]
    pub fn measures(&mut self) -> Outcome {
        let Answer { solution, relaxed, loose_nodes, .. } = self.answer()?;
        let (model, (d, k)) = relaxed_denoise::internal::model_and_shape(self.solver.problem());
        let truth = Some(&self.truth[..]).filter(|truth| !truth.is_empty());
        let is_picture = model == Model::BinaryTv;
        let unprojected = relaxed_denoise::internal::unprojected_frames(&self.solver);
        let [iterate, rounded] = unprojected.as_ref().map_or([&relaxed, &solution], <[_; 2]>::each_ref);
        let orthonormality = (!is_picture).then(|| measure::orthonormality(iterate, d, k));
        Ok(plain(&Measures {
            distance: measure::distances(iterate, rounded, d * k),
            loose_count: loose_nodes.len(),
            error: truth.map(|truth| measure::mean_squared_error(&solution, truth)),
            degrees: truth
                .filter(|_| !is_picture)
                .map(|truth| angles::typical_change(&solution, truth, (d, k))),
            wrong_share: truth.filter(|_| is_picture).map(|truth| measure::wrong_share(&solution, truth, d)),
            norms: orthonormality.map(|[norms, _]| norms),
            products: orthonormality.map(|[_, products]| products),
        }))
    }

    /// Of a picture, or of the paper's method.
    #[wasm_bindgen(unchecked_return_type = "Variables")]
    pub fn variables(&self) -> JsValue {
        let [x, u, z] =
            relaxed_denoise::internal::variables_at_nodes(&self.solver).map(|field| singles(&field));
        plain(&Variables { x, u, z })
    }

    #[wasm_bindgen(unchecked_return_type = "Rounding")]
    pub fn rounding(&mut self) -> JsValue {
        let corners: Vec<i8> = self.solver.result().solution.iter().map(|&value| value as i8).collect();
        plain(&Rounding { rounding: array(&corners) })
    }

    #[wasm_bindgen(unchecked_return_type = "Relaxation")]
    pub fn relaxation(&mut self) -> Outcome {
        Ok(relaxation(&self.answer()?))
    }

    #[wasm_bindgen(unchecked_return_type = "Iterates")]
    pub fn iterates(&mut self) -> JsValue {
        iterates(&mut self.solver)
    }

    #[wasm_bindgen(unchecked_return_type = "Answer")]
    pub fn result(&mut self) -> Outcome {
        Ok(plain(&answer(&self.answer()?)))
    }

    pub fn objective(&self, point: &[f64]) -> Outcome<f64> {
        Ok(self.solver.problem().objective(point)?)
    }

    fn answer(&mut self) -> Outcome<Answer> {
        #[allow(unused_mut, reason = "only the whole module cleans")]
        let mut answer = self.solver.result();
        #[cfg(feature = "cleaning")]
        if let Some((frames, plan)) = &self.cleaning {
            plan.fill(frames, &mut answer, &[])?;
        }
        Ok(answer)
    }
}

pub(super) fn relaxation(answer: &Answer) -> JsValue {
    plain(&Relaxation { relaxed: singles(&answer.relaxed), loose: array(&answer.loose_nodes) })
}
