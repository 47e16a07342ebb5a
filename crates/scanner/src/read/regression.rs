//! Least squares over some modules of a symbol.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

use crate::plane::Plane;

/// This ridge for each module keeps the fit defined where two features are the same, as in a grey symbol. It is just
/// above the rounding of the sums, since a faint layer may have only a thousandth of the variance.
const RIDGE: f64 = 1e-5;

/// Fits any number of targets from one set of features, each of which has a value for every module.
pub struct Regression<'a> {
    modules: &'a [usize],
    features: Vec<Plane>,
    /// The features' values at `modules`.
    samples: Vec<Vec<f32>>,
    factor: Cholesky<f64, Dyn>,
}

impl<'a> Regression<'a> {
    /// Only the listed `modules` count. A constant is added as the first feature.
    pub fn new(size: usize, modules: &'a [usize], mut features: Vec<Plane>) -> Option<Self> {
        features.insert(0, Plane::square(size, std::iter::repeat_n(1.0, size * size)));
        let samples: Vec<_> = features.iter().map(|feature| feature.at(modules)).collect();
        let mut gram = DMatrix::identity(samples.len(), samples.len()) * (RIDGE * modules.len() as f64);
        for (i, sample) in samples.iter().enumerate() {
            (0..=i).for_each(|j| gram[(i, j)] += dot(sample, &samples[j]));
        }
        Some(Self { modules, features, samples, factor: gram.cholesky()? })
    }

    /// The share by which a module's own target pulls its fitted value, on average.
    pub fn leverage(&self) -> f32 {
        self.features.len() as f32 / self.modules.len() as f32
    }

    /// The weights of the features that come closest to `target`, the constant's first.
    pub fn weights(&self, target: &Plane) -> Vec<f32> {
        let target = target.at(self.modules);
        let products = self.samples.iter().map(|sample| dot(sample, &target));
        let weights = self.factor.solve(&DVector::from_iterator(self.samples.len(), products));
        weights.iter().map(|&weight| weight as f32).collect()
    }

    /// The part of `target` that the features explain.
    pub fn fitted(&self, target: &Plane) -> Plane {
        Plane::mixed(&self.features, &self.weights(target))
    }
}

/// It keeps eight running sums, which the compiler turns into vector lanes.
fn dot(a: &[f32], b: &[f32]) -> f64 {
    let (a, a_rest) = a.as_chunks::<8>();
    let (b, b_rest) = b.as_chunks::<8>();
    let mut lanes = [0.0f32; 8];
    a.iter().zip(b).for_each(|(a, b)| (0..8).for_each(|lane| lanes[lane] += a[lane] * b[lane]));
    lanes.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).map(f64::from).sum()
}
