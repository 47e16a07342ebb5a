//! Least squares over the cube, for one layer:
//!
//! ```text
//! minimise F(x) = ½ ‖Ax − y‖²   over x in [−1, 1], with the known modules held
//! ```
//!
//! It takes projected gradient steps with momentum. F is convex, so with g its gradient at any x,
//! `F(x) − Σ (|gₙ| + gₙxₙ)` is a lower bound. Unlike the binary model's, this relaxation is often not tight.

use super::operator::{Operator, Samples, Sheet, into_residual};
use crate::layout::Layout;
use base::clip;
use base::momentum::Momentum;

/// The weights are at most 1, and a module has four samples.
const STEP: f32 = 0.25;
/// Polishing takes this many steps. In the last, the modules grow by `STRONGEST_PUSH`, which outweighs the data only in
/// the patterns that the blur has all but erased. A harder or quicker push saves time, but freezes wrong modules.
const POLISHING_STEPS: usize = 40;
const STRONGEST_PUSH: f32 = 0.03;
/// Polished modules are then scaled by this towards the corners. With less, grey modules mislead the next fit of the
/// kernel, and with more, wrong ones do.
const FIRMNESS: f32 = 1.7;

/// What a layer is fitted to.
pub struct Data<'a> {
    pub operator: &'a Operator,
    pub seen: &'a Samples,
    pub weights: &'a Samples,
}

/// How far the rounding of an iterate can be from the optimum.
#[derive(Clone, Copy, Default)]
pub struct Certificate {
    /// F at the rounding.
    pub objective: f64,
    /// No point of the cube has a smaller F.
    pub lower_bound: f64,
    /// F at the iterate itself, less the bound.
    pub relaxed_gap: f64,
}

#[derive(Clone)]
pub struct CubeSolver {
    pub x: Vec<f32>,
    /// 1 where a module is unknown, else 0.
    pub is_free: Vec<f32>,
    sheet: Sheet,
    previous: Vec<f32>,
    momentum: Momentum,
}

impl CubeSolver {
    /// The symbol's unknown modules start grey. What lies around it starts light, but is unknown too, since real codes
    /// have print or the edge of a label close by.
    pub fn new(sheet: Sheet, layout: &Layout) -> Self {
        let mut x = sheet.filled(1.0);
        let mut is_free = sheet.filled(0.0);
        sheet.for_each_module(|at, distance| is_free[at] = f32::from(distance > 0));
        for (module, &fixed) in layout.fixed.iter().enumerate() {
            (x[sheet.index(module)], is_free[sheet.index(module)]) = (fixed.into(), f32::from(fixed == 0));
        }
        Self { previous: x.clone(), x, is_free, sheet, momentum: Momentum::default() }
    }

    /// Holds the modules that are not 0 in `known`.
    pub fn hold(&mut self, sheet: Sheet, known: &[i8]) {
        for (at, &value) in known.iter().enumerate().filter(|(_, value)| **value != 0) {
            let at = sheet.index(at);
            self.x[at] = value.into();
            self.previous[at] = value.into();
            self.is_free[at] = 0.0;
        }
    }

    /// Holds all that lies around the symbol as it is, which at the start is blank paper.
    pub fn hold_surroundings(&mut self) {
        self.sheet.for_each_module(|at, distance| self.is_free[at] *= f32::from(distance == 0));
    }

    pub fn step(&mut self, data: &Data) {
        self.pushed_step(data, None);
    }

    /// The iterate after some more steps in which a growing reward for ‖x‖² pushes the modules to the corners. Where the
    /// relaxation is not tight, that finds a far better corner than rounding does, though it proves nothing.
    pub fn polished(&self, data: &Data) -> Vec<f32> {
        let mut inside = self.is_free.clone();
        self.sheet.for_each_module(|at, distance| inside[at] *= f32::from(distance == 0));
        let mut solver = Self { previous: self.x.clone(), momentum: Momentum::default(), ..self.clone() };
        for step in 1..=POLISHING_STEPS {
            solver.pushed_step(data, Some((STRONGEST_PUSH * step as f32 / POLISHING_STEPS as f32, &inside)));
        }
        solver.with_modules(|x| (FIRMNESS * x).clamp(-1.0, 1.0))
    }

    /// `push` gives the share by which modules grow, and marks those that do.
    fn pushed_step(&mut self, data: &Data, push: Option<(f32, &[f32])>) {
        let carry = self.momentum.advance() as f32;
        let ahead: Vec<f32> =
            self.x.iter().zip(&self.previous).map(|(x, previous)| x + carry * (x - previous)).collect();
        let (_, mut gradient) = self.gradient(data, &ahead);
        if let Some((share, marks)) = push {
            for ((slope, ahead), mark) in gradient.iter_mut().zip(&ahead).zip(marks) {
                *slope -= share / STEP * mark * ahead;
            }
        }
        let next = ahead.iter().zip(gradient).map(|(ahead, gradient)| clip(ahead - STEP * gradient, 1.0));
        self.previous = std::mem::replace(&mut self.x, next.collect());
    }

    /// The iterate, with `change` applied to the symbol's own modules. What lies around them may be any shade.
    fn with_modules(&self, change: impl Fn(f32) -> f32) -> Vec<f32> {
        let mut x = self.x.clone();
        for at in (0..self.sheet.size.pow(2)).map(|module| self.sheet.index(module)) {
            x[at] = change(x[at]);
        }
        x
    }

    fn rounding(&self) -> Vec<f32> {
        self.with_modules(|x| if x > 0.0 { 1.0 } else { -1.0 })
    }

    pub fn misfit(&self, data: &Data) -> f64 {
        into_residual(&mut data.operator.apply(&self.x), data.seen, data.weights)
    }

    pub fn certify(&self, data: &Data) -> Certificate {
        let (relaxed, gradient) = self.gradient(data, &self.x);
        let slack = |(&slope, &x): (&f32, &f32)| f64::from(slope.abs()) + f64::from(slope) * f64::from(x);
        let relaxed_gap: f64 = gradient.iter().zip(&self.x).map(slack).sum();
        let objective = into_residual(&mut data.operator.apply(&self.rounding()), data.seen, data.weights);
        Certificate { objective, lower_bound: relaxed - relaxed_gap, relaxed_gap }
    }

    /// F, and its gradient in the free modules.
    fn gradient(&self, data: &Data, x: &[f32]) -> (f64, Vec<f32>) {
        let mut residual = data.operator.apply(x);
        let value = into_residual(&mut residual, data.seen, data.weights);
        let mut gradient = data.operator.adjoint(&residual);
        gradient.iter_mut().zip(&self.is_free).for_each(|(gradient, is_free)| *gradient *= is_free);
        (value, gradient)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::deblur::kernel::{Kernel, SIDE};
    use crate::deblur::operator::dot;
    use base::testing::seeded;

    const SIZE: usize = 21;

    fn kernels() -> impl Strategy<Value = Kernel> {
        prop::collection::vec(0.0..0.1f32, SIDE * SIDE).prop_map(|weights| Kernel::nearest(&weights))
    }

    proptest! {
        #![proptest_config(seeded(20))]

        #[test]
        fn the_operator_blurs_the_drawn_modules(kernel in kernels(), values in prop::collection::vec(-1.0..1.0f32, SIZE * SIZE)) {
            let sheet = Sheet::new(SIZE);
            let mut modules = sheet.filled(0.0);
            let mut probe = sheet.samples();
            values.iter().enumerate().for_each(|(at, &value)| modules[sheet.index(at)] = value);
            let operator = Operator::new(sheet, &kernel);
            let samples = operator.apply(&modules);
            sheet.for_each_sample(|quarter, at, place| {
                let drawn = |(at, weight): (usize, &f32)| {
                    let [x, y] = [place.x - (at % SIDE) as f64 / 2.0 + 3.0, place.y - (at / SIDE) as f64 / 2.0 + 3.0];
                    let is_inside = x.min(y) >= 0.0 && x.max(y) < SIZE as f64;
                    if is_inside { weight * values[y as usize * SIZE + x as usize] } else { 0.0 }
                };
                assert!((kernel.0.iter().enumerate().map(drawn).sum::<f32>() - samples[quarter][at]).abs() < 1e-3);
                probe[quarter][at] = (at as f32 + place.x as f32).sin();
            });
            let forwards: f32 = samples.iter().zip(&probe).map(|(a, b)| dot(a, b)).sum();
            prop_assert!((forwards - dot(&modules, &operator.adjoint(&probe))).abs() < 1e-3);
            prop_assert!((forwards - sheet.kernel_gradient(&modules, &probe).iter().zip(&kernel.0).map(|(a, b)| a * b).sum::<f32>()).abs() < 1e-2);
        }

        #[test]
        fn no_corner_beats_the_bound_at_any_step(kernel in kernels(), noise in prop::collection::vec(-1.0..1.0f32, 97)) {
            let sheet = Sheet::new(SIZE);
            let layout = Layout::of(SIZE).unwrap();
            let mut solver = CubeSolver::new(sheet, layout);
            let mut known = vec![1; SIZE * SIZE];
            let free = &layout.data[..8];
            free.iter().for_each(|&module| known[module] = 0);
            solver.hold(sheet, &known);
            solver.hold_surroundings();
            let operator = Operator::new(sheet, &kernel);
            let mut seen = operator.apply(&solver.x);
            let mut weights = sheet.samples();
            sheet.for_each_sample(|quarter, at, _| {
                weights[quarter][at] = 1.0;
                seen[quarter][at] += 0.1 * noise[(4 * at + quarter) % 97];
            });
            let data = Data { operator: &operator, seen: &seen, weights: &weights };
            let corner = |bits: usize| {
                let mut corner = solver.clone();
                free.iter().enumerate().for_each(|(bit, &module)| corner.x[sheet.index(module)] = (bits >> bit & 1) as f32 * 2.0 - 1.0);
                corner.misfit(&data)
            };
            let optimum = (0..256).map(corner).fold(f64::MAX, f64::min);
            for _ in 0..300 {
                let certificate = solver.certify(&data);
                prop_assert!(certificate.lower_bound <= optimum + 1e-4 && optimum <= certificate.objective + 1e-4);
                solver.step(&data);
            }
            prop_assert!(solver.certify(&data).relaxed_gap < 0.02);
        }
    }
}
