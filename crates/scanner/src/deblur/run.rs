//! One symbol being deblurred. Steps on the cube alternate with better guesses at the light, the grid and the kernel.

use super::kernel::Kernel;
use super::operator::{Operator, Samples, Sheet, dot, into_residual};
use super::solver::{Certificate, CubeSolver, Data};
use super::template::Template;
use super::{light, refit};
use crate::grid::Grid;
use crate::pyramid::Tier;
use crate::read::{Layer, Trials};
use base::order::{best_first, quantile};

/// This many steps lie between two refits. With fewer, the grid and the kernel are fitted to modules that have not
/// settled, and with more, a wrong grid is kept for longer.
pub const ROUND: usize = 40;
/// The modules have soaked up much of the grid's error, so the residual asks for too short a move.
const BOLDNESS: f64 = 2.5;
/// A camera's gamma lies between these.
const GAMMAS: [f32; 2] = [0.8, 2.8];
/// Red and blue correlate this well only if they show the same modules. A lower limit takes bleeding inks for one ink,
/// and a higher one takes noisy black for three.
const ONE_INK_CORRELATION: f32 = 0.7;
/// Green bleeds into both, so it must agree with one of them more closely. The same two mistakes bound this limit.
const ONE_INK_WITH_GREEN: f32 = 0.85;
/// Paper is blank if this share of its samples fall short of white by less than this, where black falls short by 2.
/// Stricter limits waste a clean margin, and looser ones take nearby print for blur.
const BLANK_SHARE: f64 = 0.95;
const BLANK_SHORTFALL: f64 = 0.25;

pub struct Run {
    pub grid: Grid,
    pub kernel: Kernel,
    /// One for a single ink, and else three.
    pub layers: Vec<CubeSolver>,
    /// What error correction has confirmed of each.
    pub decoded: Vec<Layer>,
    pub steps: usize,
    /// The modules nearer the corners, as of the last reading. Grey ones would explain the picture with no blur at all.
    firm: Vec<Vec<f32>>,
    gamma: f32,
    sheet: Sheet,
    operator: Operator,
    seen: Vec<Samples>,
    weights: Samples,
}

impl Run {
    pub fn new(tier: &Tier, template: &Template, trials: &Trials) -> Self {
        let Template { grid, layout, kernel, gamma, .. } = template.clone();
        let sheet = Sheet::new(grid.size);
        let decoded = vec![Layer::new(layout, trials.clone()); 3];
        let operator = Operator::new(sheet, &kernel);
        let layers = vec![CubeSolver::new(sheet, layout); 3];
        let mut weights = sheet.samples();
        sheet.for_each_sample(|quarter, at, _| weights[quarter][at] = 1.0);
        let mut run = Self {
            grid,
            kernel,
            decoded,
            layers,
            steps: 0,
            firm: Vec::new(),
            gamma,
            sheet,
            operator,
            seen: Vec::new(),
            weights,
        };
        run.look(tier, &run.models());
        if run.has_one_ink() {
            run.layers.truncate(1);
            run.decoded.truncate(1);
            run.look(tier, &run.models());
        }
        // Where the paper is known to be blank, the modules at the rim are far better determined.
        if run.has_blank_surroundings() {
            run.layers.iter_mut().for_each(CubeSolver::hold_surroundings);
        }
        run
    }

    /// Says whether the symbol is now read whole.
    pub fn step(&mut self, tier: &Tier) -> bool {
        if self.steps > 0 && self.steps.is_multiple_of(ROUND) {
            self.refit(tier);
        }
        for (at, (layer, seen)) in self.layers.iter_mut().zip(&self.seen).enumerate() {
            if !self.decoded[at].is_read() {
                layer.step(&Data { operator: &self.operator, seen, weights: &self.weights });
            }
        }
        self.steps += 1;
        if self.steps.is_multiple_of(ROUND) {
            self.read();
        }
        self.is_read()
    }

    pub fn is_read(&self) -> bool {
        self.decoded.iter().all(Layer::is_read)
    }

    /// The number of blocks that passed error correction.
    pub fn progress(&self) -> usize {
        self.decoded.iter().map(Layer::corrected_blocks).sum()
    }

    /// Of the kernels, takes the one under which a few steps fit best.
    pub fn choose_kernel(&mut self, kernels: &[Kernel]) {
        let at = self.layers.len() / 2;
        let misfit = |kernel: &Kernel| {
            let operator = Operator::new(self.sheet, kernel);
            let mut layer = self.layers[at].clone();
            let data = Data { operator: &operator, seen: &self.seen[at], weights: &self.weights };
            (0..15).for_each(|_| layer.step(&data));
            layer.misfit(&data)
        };
        if let Some(best) = best_first(kernels, |kernel| -misfit(kernel)).first() {
            self.kernel = (*best).clone();
            self.operator = Operator::new(self.sheet, best);
        }
    }

    /// Summed over the layers, for the present light, grid and kernel.
    pub fn certify(&self) -> Certificate {
        let mut total = Certificate::default();
        for (layer, seen) in self.layers.iter().zip(&self.seen) {
            let own = layer.certify(&Data { operator: &self.operator, seen, weights: &self.weights });
            total.objective += own.objective;
            total.lower_bound += own.lower_bound;
            total.relaxed_gap += own.relaxed_gap;
        }
        total
    }

    /// The rounding's mean squared error, which compares runs of any size.
    pub fn misfit(&self) -> f64 {
        self.certify().objective / (self.layers.len() * self.sheet.size.pow(2)) as f64
    }

    /// Each layer's modules, from −1 to 1.
    pub fn modules(&self) -> Vec<Vec<f32>> {
        let own = |layer: &CubeSolver| {
            (0..self.sheet.size.pow(2)).map(|module| layer.x[self.sheet.index(module)]).collect()
        };
        self.layers.iter().map(own).collect()
    }

    /// Corrected blocks become known truth, for their own layer and through the kernel for the others.
    fn read(&mut self) {
        self.absorb(&self.modules());
        if !self.is_read() {
            self.read_polished();
        }
        // This also mends the last iterate, whose picture must show the messages that were read.
        for (at, layer) in self.layers.iter_mut().enumerate() {
            layer.hold(self.sheet, &self.decoded[at].known);
        }
    }

    fn absorb(&mut self, modules: &[Vec<f32>]) {
        for (layer, soft) in self.decoded.iter_mut().zip(modules) {
            layer.absorb(soft);
        }
    }

    fn read_polished(&mut self) {
        let polished = |(layer, seen): (&CubeSolver, &Samples)| {
            layer.polished(&Data { operator: &self.operator, seen, weights: &self.weights })
        };
        self.firm = self.layers.iter().zip(&self.seen).map(polished).collect();
        // The relaxed value says how sure each module is, which error correction needs to choose its erasures.
        let blend = |(layer, firm): (&CubeSolver, &Vec<f32>)| {
            let places = (0..self.sheet.size.pow(2)).map(|module| self.sheet.index(module));
            places.map(|at| 0.5 * (firm[at] + layer.x[at])).collect()
        };
        self.absorb(&self.layers.iter().zip(&self.firm).map(blend).collect::<Vec<_>>());
    }

    fn models(&self) -> Vec<Samples> {
        self.layers.iter().map(|layer| self.operator.apply(&layer.x)).collect()
    }

    fn refit(&mut self, tier: &Tier) {
        let models = self.models();
        let pairs: Vec<_> = models.iter().zip(&self.seen).collect();
        self.grid = refit::grid(&self.grid, &pairs, &self.weights, BOLDNESS);
        let firm = std::mem::take(&mut self.firm);
        let models: Vec<Samples> = firm.iter().map(|modules| self.operator.apply(modules)).collect();
        self.look(tier, &models);
        for (seen, model) in self.seen.iter_mut().zip(&models) {
            light::even_out(self.sheet, seen, model);
        }
        let known: Vec<usize> = (0..firm.len()).filter(|&at| self.decoded[at].is_read()).collect();
        let evidence: Vec<_> = (0..firm.len())
            .filter(|at| known.is_empty() || known.contains(at))
            .map(|at| (&firm[at][..], &self.seen[at]))
            .collect();
        self.kernel = refit::kernel(self.sheet, &self.kernel, &evidence, &self.weights);
        self.operator = Operator::new(self.sheet, &self.kernel);
    }

    /// Samples the picture, and fits each layer's light to its model.
    fn look(&mut self, tier: &Tier, models: &[Samples]) {
        let channels = light::sample(tier, &self.grid, self.sheet, 2);
        let seen = |at: usize, gamma: f32| {
            let own = if models.len() == 1 { &channels[..] } else { &channels[at..=at] };
            let others: Vec<_> = (0..models.len())
                .filter(|&other| other != at && self.decoded[other].is_read())
                .map(|other| &models[other])
                .collect();
            light::normalised(self.sheet, &light::linear(own, gamma), &models[at], &others, &self.weights)
        };
        let middle = models.len() / 2;
        let misfit = |gamma: f32| into_residual(&mut seen(middle, gamma), &models[middle], &self.weights);
        let mut gamma = self.gamma;
        if self.steps > 0 {
            // The vertex of the parabola through three trials.
            let [less, same, more] = [-0.25, 0.0, 0.25].map(|by| misfit(gamma + by) as f32);
            gamma = (gamma + (0.125 * (less - more) / (less + more - 2.0 * same).max(1e-6)).clamp(-0.4, 0.4))
                .clamp(GAMMAS[0], GAMMAS[1]);
        }
        self.seen = (0..models.len()).map(|at| seen(at, gamma)).collect();
        self.gamma = gamma;
    }

    /// Whether the outermost samples are as light as blank paper would make them.
    fn has_blank_surroundings(&self) -> bool {
        let at = self.layers.len() / 2;
        let model = self.operator.apply(&self.layers[at].x);
        let size = self.sheet.size as f64;
        let mut shortfalls = Vec::new();
        self.sheet.for_each_sample(|quarter, index, place| {
            if place.min() < -1.0 || place.max() > size + 1.0 {
                shortfalls.push(f64::from(model[quarter][index] - self.seen[at][quarter][index]));
            }
        });
        quantile(shortfalls, BLANK_SHARE).is_some_and(|shortfall| shortfall < BLANK_SHORTFALL)
    }

    /// Independent layers differ as much as they vary.
    fn has_one_ink(&self) -> bool {
        let fixed = self.operator.apply(&self.layers[0].x);
        let [red, green, blue] = [0, 1, 2].map(|at| {
            let mut parts = self.seen[at][0]
                .iter()
                .zip(&fixed[0])
                .map(|(seen, fixed)| seen - fixed)
                .collect::<Vec<f32>>();
            self.sheet.for_each_module(|at, distance| parts[at] *= f32::from(distance == 0));
            parts
        });
        let are_alike = |a: &[f32], b: &[f32], least: f32| dot(a, b) > least * (dot(a, a) * dot(b, b)).sqrt();
        // A coloured ink may hardly show in red or in blue.
        are_alike(&red, &blue, ONE_INK_CORRELATION)
            || are_alike(&green, &red, ONE_INK_WITH_GREEN)
            || are_alike(&green, &blue, ONE_INK_WITH_GREEN)
    }
}
