//! Finds a blurred symbol's size, turn, corners and blur from its fixed patterns and its quiet zone alone.
//!
//! The unknown modules count as noise. So each sample is weighted by how little of them it sees, and the finders and
//! the outline decide.

use super::kernel::Kernel;
use super::operator::{Operator, Samples, Sheet, into_residual};
use super::solver::CubeSolver;
use super::{light, refit};
use crate::grid::Grid;
use crate::layout::Layout;
use crate::picture::Point;
use crate::pyramid::Pyramid;
use base::order::best_first;

/// The variance of what the template cannot explain even where all is known.
const FLOOR: f32 = 0.006;
/// A picture has no gamma if its misfit without one is below this share of that with the usual one. A higher share lets
/// noise overrule the gamma that nearly all cameras have.
const CLEARLY_LINEAR: f64 = 0.8;
pub const USUAL_GAMMA: f32 = 2.2;
/// Only this many modules of the quiet zone are expected to be light. The standard asks for four, but few labels have them.
const CLEAR_MODULES: usize = 1;
/// What lies further out is a little more often light than dark. A lighter shade suits wide margins, and a darker one
/// suits tight labels.
const SURROUNDING_SHADE: f32 = 0.3;
/// This is the deviation of the Gaussian that the blur is first taken for, in modules. It is amid those that can be read.
const FIRST_BLUR: f32 = 0.7;
/// The model is blurred more than the picture at first, so the residual asks for too short a move. A larger factor
/// saves rounds, until it overshoots.
const BOLDNESS: f64 = 1.4;
/// A sample whose squared error is this many times its variance gets half its weight. A lower factor ignores more glare
/// and dirt, but also the errors that should move the grid.
const HALF_WEIGHT: f32 = 3.0;
/// No sample adds more than this to the misfit, so that print beside a finder does not rule a symbol out. With a lower
/// cap, clutter fits nearly as well as a symbol.
const WORST_SAMPLE: f32 = 8.0;

#[derive(Clone)]
pub struct Template {
    pub grid: Grid,
    pub layout: &'static Layout,
    pub kernel: Kernel,
    pub gamma: f32,
    /// The mean squared error around the finders, over what is expected there. About 1 at best.
    pub misfit: f64,
}

/// The picture that a kernel gives on average, and the weights.
struct Expectation {
    mean: Samples,
    weights: Samples,
}

impl Expectation {
    /// These are Cauchy's weights, so that print in the quiet zone does not pull the grid.
    fn robust_weights(&self, seen: &Samples) -> Samples {
        std::array::from_fn(|quarter| {
            let samples = self.weights[quarter].iter().zip(&self.mean[quarter]).zip(&seen[quarter]);
            samples
                .map(|((weight, mean), seen)| weight / (1.0 + weight * (mean - seen).powi(2) / HALF_WEIGHT))
                .collect()
        })
    }
}

impl Template {
    /// The symbol's top left is at `corners[turn]`.
    pub fn new(corners: [Point; 4], turn: usize, size: usize) -> Option<Self> {
        Self::on(Grid::outlined(size, std::array::from_fn(|at| corners[(at + turn) % 4]))?)
    }

    pub fn on(grid: Grid) -> Option<Self> {
        Some(Self {
            layout: Layout::of(grid.size)?,
            grid,
            kernel: Kernel::gaussian(FIRST_BLUR),
            gamma: USUAL_GAMMA,
            misfit: f64::INFINITY,
        })
    }

    /// Moves the grid `steps` times. A higher `floor` lets it start further off.
    pub fn aligned(mut self, pyramid: &Pyramid, steps: usize, floor: f32) -> Self {
        let sheet = Sheet::new(self.grid.size);
        let expected =
            expectation(sheet, &CubeSolver::new(sheet, self.layout), &self.kernel, floor.max(FLOOR));
        let mut trusted = Expectation { mean: expected.mean.clone(), weights: expected.weights.clone() };
        for step in 0..=steps {
            let seen = self.seen(pyramid, &trusted, self.gamma);
            trusted.weights = expected.robust_weights(&seen);
            if step < steps {
                self.grid = refit::grid(&self.grid, &[(&trusted.mean, &seen)], &trusted.weights, BOLDNESS);
            } else {
                self.misfit = misfit_at_finders(sheet, &expected, &seen);
            }
        }
        self
    }

    /// The same outline and blur, with another number of modules.
    pub fn resized(&self, size: usize) -> Option<Self> {
        Some(Self {
            layout: Layout::of(size)?,
            grid: Grid::outlined(size, self.grid.corners())?,
            ..self.clone()
        })
    }

    pub fn with_best_of(self, pyramid: &Pyramid, kernels: Vec<Kernel>) -> Self {
        Self { kernel: self.rank(pyramid, kernels).swap_remove(0), ..self }
    }

    /// The likeliest first.
    pub fn rank(&self, pyramid: &Pyramid, kernels: Vec<Kernel>) -> Vec<Kernel> {
        let sheet = Sheet::new(self.grid.size);
        let blank = CubeSolver::new(sheet, self.layout);
        let seen = self.seen(pyramid, &expectation(sheet, &blank, &self.kernel, FLOOR), self.gamma);
        best_first(kernels, |kernel| {
            let Expectation { mut mean, weights } = expectation(sheet, &blank, kernel, FLOOR);
            // The Gaussian likelihood. One logarithm does for a product of many weights.
            let product = |run: &[f32]| {
                run.iter().map(|&weight| if weight > 0.0 { f64::from(weight) } else { 1.0 }).product::<f64>()
            };
            let logarithms =
                weights.iter().flat_map(|weights| weights.chunks(64)).map(|run| product(run).ln());
            logarithms.sum::<f64>() - 2.0 * into_residual(&mut mean, &seen, &weights)
        })
    }

    /// Pictures that were blurred after the camera have no gamma to undo.
    pub fn with_best_gamma(self, pyramid: &Pyramid) -> Self {
        let sheet = Sheet::new(self.grid.size);
        let expected = expectation(sheet, &CubeSolver::new(sheet, self.layout), &self.kernel, FLOOR);
        let misfit = |gamma: f32| misfit_at_finders(sheet, &expected, &self.seen(pyramid, &expected, gamma));
        let gamma = if misfit(1.0) < CLEARLY_LINEAR * misfit(USUAL_GAMMA) { 1.2 } else { USUAL_GAMMA };
        Self { gamma, ..self }
    }

    fn seen(&self, pyramid: &Pyramid, expected: &Expectation, gamma: f32) -> Samples {
        let sheet = Sheet::new(self.grid.size);
        let channels = light::sample(pyramid.resolving(self.grid.module(), 1.7), &self.grid, sheet, 1);
        light::normalised(sheet, &light::linear(&channels, gamma), &expected.mean, &[], &expected.weights)
    }
}

fn expectation(sheet: Sheet, blank: &CubeSolver, kernel: &Kernel, floor: f32) -> Expectation {
    let operator = Operator::new(sheet, kernel);
    let mut means = blank.x.clone();
    let mut unknown = blank.is_free.clone();
    let mut outside = sheet.filled(0.0);
    sheet.for_each_module(|at, distance| {
        unknown[at] *= f32::from(distance == 0);
        if distance > CLEAR_MODULES {
            means[at] = SURROUNDING_SHADE;
            outside[at] = 1.0;
        }
    });
    let mean = operator.apply(&means);
    // Neighbouring modules are independent, so their variances add. What lies outside is much the same over a sample.
    let outside = operator.apply(&outside);
    let variances = operator.squared().apply(&unknown);
    let mut weights = sheet.samples();
    sheet.for_each_sample(|quarter, at, _| {
        weights[quarter][at] = 1.0 / (floor + variances[quarter][at] + outside[quarter][at].powi(2));
    });
    Expectation { mean, weights }
}

fn misfit_at_finders(sheet: Sheet, expected: &Expectation, seen: &Samples) -> f64 {
    let mut total = 0.0;
    let mut count = 0.0;
    let far = sheet.size as f64 - 9.0;
    sheet.for_each_sample(|quarter, at, place| {
        if place.min() < 9.0 && (place.max() < 9.0 || place.max() > far) {
            let square =
                expected.weights[quarter][at] * (expected.mean[quarter][at] - seen[quarter][at]).powi(2);
            total += square / (1.0 + square / WORST_SAMPLE);
            count += 1.0;
        }
    });
    f64::from(total / count)
}
