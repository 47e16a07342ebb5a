//! A first look at a crystal map: it checks the map and the options, and chooses λ from a sample of the pixels.

use super::CleanOptions;
use crate::frames::Frames;
use crate::limits::{MAGNITUDE, MAP_PIXELS};
use crate::{Graph, Model};
use base::crystal::symmetry::{Symmetry, quaternion_of};
use base::crystal::{Lattice, Map};
use base::error::{Result, check_length, check_number, check_numbers, invalid};
use base::order::median;

/// The least and the largest boundary angle that is allowed, in degrees.
pub const BOUNDARY_ANGLES: [f64; 2] = [0.01, 30.0];
/// In degrees. It is the usual least angle of a grain boundary in EBSD software.
pub const BOUNDARY_ANGLE: f64 = 5.0;
/// λ is this many times the median distance between neighbours in a grain. It was chosen on simulated polycrystals.
const LAMBDA_A_STEP: f64 = 0.45;
/// The noise is measured at no more pixels than this. It is prime, so that the sample does not follow the rows.
const SAMPLE: usize = 20_011;

/// What is known of a map before its grains are.
pub struct MapSetup {
    pub(super) width: usize,
    pub(super) lattice: Lattice,
    pub(super) symmetries: Vec<Symmetry>,
    /// The distance between rotations at which grains part.
    pub(super) boundary: f64,
    /// The median distance between neighbours in a grain.
    pub(super) noise: f64,
    /// As given, or else chosen.
    pub lambda: f64,
}

impl MapSetup {
    /// Refuses what `clean` refuses.
    pub fn new(frames: &Frames, map: &Map, options: &CleanOptions) -> Result<Self> {
        let Graph::Grid { width, .. } = frames.graph else {
            return Err(invalid("graph", "no grid", "a grid, for a map"));
        };
        let pixels = frames.graph.node_count();
        map.validate(pixels)?;
        check_number("the pixels of a map", pixels as f64, 1.0, MAP_PIXELS as f64)?;
        check_length("data", frames.data.len(), 9 * pixels, "a 3×3 matrix for each pixel")?;
        check_numbers("data", &frames.data, -MAGNITUDE, MAGNITUDE)?;
        if options.outliers.is_some()
            || options.steps.is_some()
            || options.model.is_some_and(|model| model != Model::StiefelIsotropicTv)
        {
            return Err(invalid("model, outliers or steps", "given", "left out for a map"));
        }
        let is_as_read = |(node, &weight): (usize, &f64)| weight == 1.0 || map.phase(node).is_none();
        let has_weights = frames
            .node_weights
            .as_ref()
            .is_some_and(|weights| weights.len() != pixels || !weights.iter().enumerate().all(is_as_read));
        if has_weights || frames.edge_weights.is_some() {
            return Err(invalid(
                "a map's weights",
                "changed",
                "as they were read; to drop a pixel, set its phaseOf to 0",
            ));
        }
        let angle = options.boundary_angle.unwrap_or(BOUNDARY_ANGLE);
        check_number("boundaryAngle", angle, BOUNDARY_ANGLES[0], BOUNDARY_ANGLES[1])?;
        options.lambda.map_or(Ok(()), |lambda| check_number("lambda", lambda, 0.0, MAGNITUDE))?;

        let lattice = Lattice::new(map, width);
        let boundary = 2.0 * (0.25 * angle.to_radians()).sin();
        let symmetries: Vec<Symmetry> = map.phases.iter().map(Symmetry::new).collect();
        let rotation = |node: usize| quaternion_of(&frames.data[9 * node..][..9]);
        let mut distances = Vec::new();
        for node in (0..pixels).step_by(pixels / SAMPLE + 1) {
            let Some(phase) = map.phase(node) else { continue };
            let own = rotation(node);
            let alike = lattice.beside(node).filter(|&near| map.phase(near) == Some(phase));
            let steps = alike.map(|near| (symmetries[phase].nearest(&rotation(near), &own) - own).norm());
            distances.extend(steps.filter(|&distance| distance < boundary));
        }
        let noise = median(distances.iter().copied()).unwrap_or(0.0);
        // A hexagonal pixel has six edges pulling at it, and a square one four.
        let lambda =
            options.lambda.unwrap_or(LAMBDA_A_STEP * noise * if map.stagger == 0 { 1.0 } else { 0.67 });
        Ok(Self { width, lattice, symmetries, boundary, noise, lambda })
    }
}
