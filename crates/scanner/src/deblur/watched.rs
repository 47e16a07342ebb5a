//! Deblurring for the lab, which knows where its symbol is and shows every step.

use super::run::{ROUND, Run};
use super::template::Template;
use super::{LARGEST, MOST_ROUNDS, ROUGH, start, tier_for};
use crate::grid::Grid;
use crate::picture::{Picture, Point};
use crate::pyramid::{Pyramid, Tier};
use crate::read::Trials;
use base::error::{Result, invalid};

/// One symbol's run.
pub struct Deblurring {
    tier: Tier<'static>,
    run: Run,
}

/// The figures of a [`Deblurring`]. Its bound holds for the present estimates of the blur, the light and the grid.
pub struct DeblurringProgress {
    /// Whether every layer has passed error correction.
    pub is_read: bool,
    /// Whether the run has stopped.
    pub is_over: bool,
    /// The steps taken.
    pub steps: usize,
    /// F at the rounding.
    pub objective: f64,
    /// No point of the cube has a smaller F.
    pub lower_bound: f64,
    /// F at the iterate itself, less the bound.
    pub relaxed_gap: f64,
}

impl Deblurring {
    /// The corners are clockwise from the symbol's top left. The blur is not given.
    pub fn new(picture: &Picture, corners: [[f64; 2]; 4], modules: usize) -> Result<Self> {
        let template = Template::new(corners.map(Point::from), 0, modules).filter(|_| modules <= LARGEST);
        let allowed = format!("at most {LARGEST} modules to be deblurred");
        let template = template.ok_or_else(|| invalid("this code's side", modules, allowed))?;
        let pyramid = Pyramid::new(picture, Some(255));
        let tier = tier_for(&pyramid, template.grid.module());
        let run = start(&pyramid, template.aligned(&pyramid, 0, ROUGH), &Trials::default());
        Ok(Self { tier: Tier { pixels: tier.pixels.to_vec().into(), ..*tier }, run })
    }

    /// Says whether the run is over.
    pub fn step(&mut self) -> bool {
        if !self.is_over() {
            self.run.step(&self.tier);
        }
        self.is_over()
    }

    /// The figures of the current step.
    pub fn progress(&self) -> DeblurringProgress {
        let certificate = self.run.certify();
        DeblurringProgress {
            is_read: self.run.is_read(),
            is_over: self.is_over(),
            steps: self.run.steps,
            objective: certificate.objective,
            lower_bound: certificate.lower_bound,
            relaxed_gap: certificate.relaxed_gap,
        }
    }

    /// Red, green and blue of each module in turn, from −1 to 1.
    pub fn modules(&self) -> Vec<f32> {
        let layers = self.run.modules();
        (0..3 * layers[0].len()).map(|at| layers[at % layers.len()][at / 3]).collect()
    }

    /// A square of weights, half a module apart.
    pub fn kernel(&self) -> &[f32] {
        &self.run.kernel.0
    }

    fn is_over(&self) -> bool {
        self.run.is_read() || self.run.steps >= MOST_ROUNDS * ROUND
    }
}

/// The symbol and `margin` modules around it, made square and otherwise as the camera saw them.
pub fn upright(
    picture: &Picture,
    corners: [[f64; 2]; 4],
    [modules, module_size, margin]: [usize; 3],
) -> Result<Picture> {
    let grid = Grid::outlined(modules, corners.map(Point::from));
    let grid = grid.ok_or_else(|| invalid("corners", format!("{corners:?}"), "those of a flat symbol"))?;
    let pyramid = Pyramid::new(picture, Some(255));
    let side = (modules + 2 * margin) * module_size;
    let tier = pyramid.resolving(grid.module(), module_size as f64);
    Ok(Picture::from_fn(side, side, |x, y| {
        let place =
            Point::new(x as f64 + 0.5, y as f64 + 0.5) / module_size as f64 - Point::repeat(margin as f64);
        let pixel = grid.flat_pixel(place) / tier.scale;
        tier.between(pixel.x as f32, pixel.y as f32).map(|value| (value + 0.5) as u8)
    }))
}
