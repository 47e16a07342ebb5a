//! Searches red, green and blue each by itself.
//!
//! The main search looks for finders in the picture's brightness, and lays one grid for all layers. That misses a code in
//! two colours of like brightness, and layers that have different sizes or lie far out of register.

use super::{CHEAP, Search, Wanted};
use crate::attempt::Attempt;
use crate::locate::{Filter, Locator, Shade, View};
use crate::picture::{Picture, Point};
use crate::pyramid::Pyramid;

/// A symbol is cut out with this share of its side around it, which holds the quiet zone of the smallest.
const MARGIN: f64 = 0.2;
/// An edge is one of colour alone if red or blue changes by this many grey levels, and by twice as much as the brightness.
/// Less would be hard to see for people too.
const COLOUR_STEP: i32 = 40;
/// Only every so many rows are looked at for such edges. A code that can be read is at least five times as tall.
const ROWS_APART: usize = 8;
/// The smallest code has about ten edges in each of five such rows.
const LEAST_COLOUR_EDGES: usize = 40;

impl Search<'_> {
    pub fn by_channel(&mut self, wanted: Wanted) {
        let in_part = |symbol: &&Attempt| symbol.reading.layers_read() > 0 && !symbol.reading.is_complete();
        let outlines: Vec<_> =
            self.symbols.iter().filter(in_part).map(|symbol| symbol.grid.corners()).collect();
        for [first, rest @ ..] in outlines {
            let (least, most) = rest
                .iter()
                .fold((first, first), |(least, most), corner| (least.inf(corner), most.sup(corner)));
            let margin = (most - least) * MARGIN;
            self.search_channels(least - margin, most + margin, Wanted::Largest, None);
        }
        let whole = &self.pyramid.tiers[0];
        if !self.has_read()
            && self.tiers(CHEAP).first().is_some_and(|&tier| hides_finders(self.pyramid, tier))
        {
            self.search_channels(
                Point::zeros(),
                Point::new(whole.width as f64, whole.height as f64),
                wanted,
                self.only_size,
            );
        }
    }

    /// Searches the rectangle between two corners, in the finest tier in which it is cheap.
    fn search_channels(&mut self, least: Point, most: Point, wanted: Wanted, size: Option<usize>) {
        let tier = self.pyramid.resolving((most - least).product().sqrt(), (CHEAP as f64).sqrt());
        let within = |point: Point| {
            [(point.x, tier.width), (point.y, tier.height)]
                .map(|(along, length)| ((along / tier.scale) as usize).min(length))
        };
        let ([left, top], [right, bottom]) = (within(least), within(most));
        for channel in (0..3).filter(|_| left < right && top < bottom) {
            let picture = Picture::from_fn(right - left, bottom - top, |x, y| {
                [tier.pixels[(top + y) * tier.width + left + x][channel]; 3]
            });
            let pyramid = Pyramid::new(&picture, None);
            let mut alone = Search { trials: self.trials.clone(), ..Search::new(&pyramid, size) };
            alone.everywhere(wanted, true);
            for symbol in alone.symbols.into_iter().filter(|symbol| symbol.reading.layers_read() > 0) {
                let corner = Point::new(left as f64, top as f64) * tier.scale;
                let grid = symbol.grid.zoomed_out(corner, tier.scale.recip());
                if !self.locator.is_settled(grid.centre()) {
                    self.keep(symbol.seen_in(self.pyramid, grid));
                }
            }
        }
    }
}

/// Whether red or blue shows finders that the brightness does not. Two colours of like brightness differ in one of them.
fn hides_finders(pyramid: &Pyramid, tier: usize) -> bool {
    let tier = &pyramid.tiers[tier];
    let is_of_colour = |pixels: &&[[u8; 4]]| {
        let [red, green, blue] = [0, 1, 2].map(|c| i32::from(pixels[0][c]) - i32::from(pixels[2][c]));
        red.abs().max(blue.abs()) > COLOUR_STEP.max(2 * (red + green + blue).abs() / 3)
    };
    let rows = tier.pixels.chunks_exact(tier.width).step_by(ROWS_APART);
    if rows.flat_map(|row| row.windows(3).step_by(2)).filter(is_of_colour).count() < LEAST_COLOUR_EDGES {
        return false;
    }
    [0, 2].into_iter().filter_map(|c| View::new(tier, Shade::Channel(c), Filter::None)).any(|view| {
        let mut locator = Locator::new(pyramid);
        locator.glance(&view);
        locator.unexplained().count() >= 2
    })
}
