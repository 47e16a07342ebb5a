//! The model of how layers become colours.
//!
//! A module's colour is a sum over the layers. Each adds a colour of its own where it is light, and further colours for
//! its neighbours, which stand for its own blur and offset. Products stand for inks that cover each other, for clipping
//! and for the camera's gamma. A messenger, a dark mode, a lamp and a press differ only in these coefficients, and the
//! layers that were read give hundreds of samples to fit them on.

use nalgebra::{Matrix3, Vector3};

use super::regression::Regression;
use crate::plane::Plane;
use base::order::best_first;

pub const SIDES: [(isize, isize); 4] = [(1, 0), (-1, 0), (0, 1), (0, -1)];
pub const CORNERS: [(isize, isize); 4] = [(1, 1), (-1, 1), (1, -1), (-1, -1)];

/// The terms of the model for these layers. The quiet zone is light.
pub fn terms(layers: &[Plane]) -> Vec<Plane> {
    let mut terms = layers.to_vec();
    for (at, layer) in layers.iter().enumerate() {
        let sides = SIDES.map(|step| layer.shifted(step, 1.0));
        terms.push(Plane::mixed(&sides, &[0.25; 4]).times(layer));
        terms.extend(sides);
        terms.extend(CORNERS.map(|step| layer.shifted(step, 1.0)));
        terms.extend(layers[..at].iter().map(|other| layer.times(other)));
    }
    terms
}

/// What is left of the colours once the terms' share is taken out, as fitted on these modules.
pub fn remainder(colours: &[Plane], terms: Vec<Plane>, modules: &[usize]) -> Option<Vec<Plane>> {
    let model = Regression::new(colours[0].width, modules, terms)?;
    Some(colours.iter().map(|channel| channel.minus(&model.fitted(channel))).collect())
}

/// The colour that each layer adds where it is light.
pub fn colours_of(colours: &[Plane], layers: Vec<Plane>, modules: &[usize]) -> Vec<Vector3<f32>> {
    let count = layers.len();
    let Some(model) = Regression::new(colours[0].width, modules, layers) else { return Vec::new() };
    let weights = [0, 1, 2].map(|c| model.weights(&colours[c]));
    (1..=count).map(|layer| Vector3::from_fn(|c, _| weights[c][layer])).collect()
}

/// How much colour each of three layers and their product adds, in its own modules or beside them.
pub fn strengths(colours: &[Plane], four: &[Plane; 4], modules: &[usize]) -> [f32; 4] {
    let steps = [[(0, 0)].as_slice(), &SIDES, &CORNERS].concat();
    let shifted = four.iter().flat_map(|layer| steps.iter().map(|&step| layer.shifted(step, 1.0)));
    let pairs = (0..3).map(|at| four[at].times(&four[(at + 1) % 3]));
    let added = colours_of(colours, shifted.chain(pairs).collect(), modules);
    let energy = |layer: usize| {
        added.iter().skip(layer * steps.len()).take(steps.len()).map(Vector3::norm_squared).sum::<f32>()
    };
    [0, 1, 2, 3].map(|layer| energy(layer).sqrt())
}

/// The colour of one module.
pub fn colour_at(colours: &[Plane], at: usize) -> Vector3<f64> {
    Vector3::from_fn(|c, _| f64::from(colours[c].values[at]))
}

/// The second moments of some colours.
pub fn moments(colours: impl Iterator<Item = Vector3<f64>>) -> Matrix3<f64> {
    let (sum, count) = colours.fold((Matrix3::zeros(), 0.0), |(sum, count), colour| {
        (sum + colour * colour.transpose(), count + 1.0)
    });
    sum / f64::max(count, 1.0)
}

/// The principal axes of second moments, each with the variance along it, the largest first.
pub fn axes(moments: Matrix3<f64>) -> Vec<(Vector3<f64>, f64)> {
    /// A matrix of this size needs under ten.
    const MOST_SWEEPS: usize = 100;
    let Some(eigen) = moments.try_symmetric_eigen(f64::EPSILON, MOST_SWEEPS) else { return Vec::new() };
    let axis = |at: usize| (eigen.eigenvectors.column(at).into(), eigen.eigenvalues[at].abs() + 1e-9);
    best_first((0..3).map(axis), |&(_, variance)| variance)
}

/// The matrix that makes colours with these moments uncorrelated and of variance 1, with the least turning.
pub fn whitening(moments: Matrix3<f64>) -> Matrix3<f64> {
    axes(moments).iter().map(|(axis, variance)| axis * axis.transpose() / variance.sqrt()).sum()
}
