//! Crystal orientation maps: where their pixels lie, and which rotations count as the same.

pub mod symmetry;

use serde::{Deserialize, Serialize};

use crate::error::{Result, check_count, check_length, check_number};

/// In [`Map::phase_of`], a place of the grid that the file has no row for.
pub const ABSENT: u8 = 255;

/// What a map has beyond its rotations, whose graph is a grid.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Map {
    /// The distance between pixels along a row, and between rows, in the file's unit.
    pub steps: [f64; 2],
    /// 0 for a square grid. On a hexagonal one the odd rows lie half a step to the right (1) or the left (−1).
    pub stagger: i8,
    /// The kinds of crystal.
    pub phases: Vec<Phase>,
    /// Each node's phase, from 1. It is 0 where the pixel is not indexed, and 255 where the file has none. Serde
    /// leaves it out.
    #[serde(skip)]
    pub phase_of: Vec<u8>,
}

/// A kind of crystal.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
pub struct Phase {
    /// The name that the file gives it.
    pub name: String,
    /// It runs from 1 (triclinic) to 11 (cubic), as in a .ctf file.
    pub laue_class: u8,
    /// The crystal's axis, with 0 for x, along which a monoclinic, trigonal or hexagonal class has a twofold one.
    pub twofold_axis: u8,
}

/// These serve our own crates, and are no part of the public interface.
#[doc(hidden)]
impl Phase {
    pub fn new(name: String, laue_class: u8, twofold_axis: u8) -> Self {
        Self { name, laue_class, twofold_axis }
    }
}

/// These serve our own crates, and are no part of the public interface.
#[doc(hidden)]
impl Map {
    pub fn new(steps: [f64; 2], stagger: i8, phases: Vec<Phase>, phase_of: Vec<u8>) -> Self {
        Self { steps, stagger, phases, phase_of }
    }

    /// The fields are public, so they are checked where they are used.
    pub fn validate(&self, nodes: usize) -> Result<()> {
        check_length("map.phaseOf", self.phase_of.len(), nodes, "the nodes")?;
        check_number("map.stagger", self.stagger.into(), -1.0, 1.0)?;
        check_count("the length of map.phases", self.phases.len(), 1, usize::from(ABSENT) - 1)?;
        for phase in &self.phases {
            check_count("laueClass", phase.laue_class.into(), 1, 11)?;
            check_count(
                "twofoldAxis",
                phase.twofold_axis.into(),
                0,
                if phase.laue_class == 2 { 2 } else { 1 },
            )?;
        }
        let most = self.phase_of.iter().copied().filter(|&phase| phase != ABSENT).max().unwrap_or(0);
        check_count("an entry of map.phaseOf", most.into(), 0, self.phases.len())
    }

    /// The index into `phases` of a pixel that is indexed.
    #[inline]
    pub fn phase(&self, node: usize) -> Option<usize> {
        usize::from(self.phase_of[node]).checked_sub(1).filter(|&phase| phase < self.phases.len())
    }
}

/// Which pixels touch.
#[derive(Clone, Copy)]
pub struct Lattice {
    width: usize,
    height: usize,
    stagger: isize,
}

impl Lattice {
    pub fn new(map: &Map, width: usize) -> Self {
        Self { width, height: map.phase_of.len() / width, stagger: map.stagger.into() }
    }

    /// The four or six that share a side with a pixel.
    #[inline]
    pub fn beside(self, node: usize) -> impl Iterator<Item = usize> {
        let lean = if node / self.width % 2 == 1 { self.stagger } else { -self.stagger };
        let steps = [(1, 0), (-1, 0), (0, 1), (0, -1), (lean, 1), (lean, -1)];
        self.reached(node, steps.into_iter().take(if lean == 0 { 4 } else { 6 }))
    }

    /// Those that share only a corner, which on a hexagonal grid none do.
    pub fn diagonal(self, node: usize) -> impl Iterator<Item = usize> {
        self.reached(
            node,
            [(1, 1), (-1, 1), (1, -1), (-1, -1)].into_iter().take(if self.stagger == 0 { 4 } else { 0 }),
        )
    }

    #[inline]
    fn reached(
        self,
        node: usize,
        steps: impl Iterator<Item = (isize, isize)>,
    ) -> impl Iterator<Item = usize> {
        let (x, y) = (node % self.width, node / self.width);
        steps.filter_map(move |(right, down)| {
            let (x, y) = (x.wrapping_add_signed(right), y.wrapping_add_signed(down));
            (x < self.width && y < self.height).then(|| y * self.width + x)
        })
    }
}
