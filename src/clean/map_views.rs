//! What the lab draws of a map, before and after cleaning.

use nalgebra::Vector3;
use serde::Deserialize;

use super::grains::{Grains, NONE};
use super::map::MapCleaning;
use crate::crystal::symmetry::{Turn, degrees_of, matrix_of, turn_of};

/// What is worked out for each pixel.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Measure {
    /// The sample's normal in the crystal's axes: three numbers.
    Orientation,
    /// Degrees from the grain's mean.
    Deviation,
    /// The mean degrees to the neighbours in the grain.
    Misorientation,
}

/// A map, pixel after pixel.
pub struct MapView {
    /// From 1, or 0 where there is nothing to show.
    pub phases: Vec<u8>,
    /// Equal within a grain.
    pub grains: Vec<u32>,
    /// The measure.
    pub values: Vec<f32>,
}

impl MapCleaning {
    /// Of the data, or of the finished result.
    pub fn view(&self, is_after: bool, measure: Measure) -> MapView {
        let found;
        let (grains, turns) = match &self.grains {
            Some((grains, _)) if is_after => (grains, &self.cleaned),
            _ => {
                found =
                    Grains::find(&self.map, self.lattice, &self.symmetries, self.data.clone(), self.reach);
                (&found, &found.turns)
            }
        };
        let nodes = (0..turns.len()).map(|node| (node, grains.of[node]));
        let values = match measure {
            Measure::Orientation => turns
                .iter()
                .flat_map(|turn| <[f32; 3]>::from((matrix_of(turn).transpose() * Vector3::z()).cast::<f32>()))
                .collect(),
            Measure::Deviation => {
                let mut sums = vec![Turn::default(); grains.phases.len()];
                nodes
                    .clone()
                    .filter(|&(_, grain)| grain != NONE)
                    .for_each(|(node, grain)| sums[grain as usize] += turns[node]);
                let off = |(node, grain): (usize, u32)| {
                    sums.get(grain as usize).map_or(0.0, |sum| (sum.normalize() - turns[node]).norm())
                };
                nodes.clone().map(|pixel| degrees_of(off(pixel)) as f32).collect()
            }
            Measure::Misorientation => {
                let mean = |(node, grain): (usize, u32)| {
                    let own = self.lattice.beside(node).filter(|&near| grains.of[near] == grain);
                    let distances = own
                        .map(|near| (turns[near] - turns[node]).norm())
                        .filter(|&distance| distance < self.reach);
                    let (sum, count) =
                        distances.fold((0.0, 1e-9), |(sum, count), distance| (sum + distance, count + 1.0));
                    degrees_of(sum / count) as f32
                };
                nodes.clone().map(mean).collect()
            }
        };
        let phases =
            nodes.map(|(_, grain)| grains.phases.get(grain as usize).map_or(0, |phase| phase + 1)).collect();
        MapView { phases, grains: grains.of.clone(), values }
    }

    /// A pixel's cleaned matrix, column by column.
    pub fn frame(&self, node: usize) -> Option<Vec<f64>> {
        let (grains, _) = self.grains.as_ref()?;
        (*grains.of.get(node)? != NONE).then(|| self.matrix(grains, node).as_slice().to_vec())
    }

    /// The median degrees between a map of the first phase and its truth, before and after.
    pub fn errors(&self, truth: &[f64]) -> [f64; 2] {
        [&self.data, &self.cleaned].map(|turns| {
            let pairs = turns.iter().zip(truth.chunks_exact(9));
            super::running::median(
                &pairs
                    .map(|(turn, truth)| self.symmetries[0].degrees(turn, &turn_of(truth)))
                    .collect::<Vec<_>>(),
            )
            .unwrap_or(0.0)
        })
    }
}
