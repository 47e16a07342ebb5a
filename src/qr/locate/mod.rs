//! Finds the three finder patterns of a symbol.
//!
//! rxing's detector is not used: it has panicked on odd pictures, and a panic ends a WebAssembly module.

mod finder;
mod runs;
mod triple;
mod view;

use nalgebra::Matrix2;
pub use triple::Triple;

use self::finder::Finder;
use self::view::{Filter, Shade, View};
use super::picture::{Point, Pyramid};

/// Fitting a finder costs far more than spotting one, and noise is full of near misses.
const FITS_PER_VIEW: usize = 40;
const TRIPLES_PER_VIEW: usize = 3;

/// Gathers finders from one view of the picture after another, and offers each likely triple once.
pub struct Locator<'a> {
    pyramid: &'a Pyramid,
    views: std::vec::IntoIter<(usize, Shade, Filter)>,
    finders: Vec<Finder>,
    offered: Vec<Triple>,
    waiting: Vec<Triple>,
}

impl<'a> Locator<'a> {
    pub fn new(pyramid: &'a Pyramid) -> Self {
        let views = view::plan(pyramid).into_iter();
        Self { pyramid, views, finders: Vec::new(), offered: Vec::new(), waiting: Vec::new() }
    }

    /// The likeliest triple near rough corners. It needs no runs, and so finds what a free search misses.
    pub fn near_corners(
        pyramid: &'a Pyramid,
        corners: [Point; 4],
        only_size: Option<usize>,
    ) -> Option<Triple> {
        let sizes = only_size.map_or_else(
            || (0..16).map(|step| 21.0 * 1.15f64.powi(step)).collect(),
            |size| vec![size as f64],
        );
        let tier = pyramid.resolving((corners[2] - corners[0]).norm(), 4.0 * sizes[sizes.len() - 1]);
        let (view, mut locator) = (View::new(tier, Shade::Mean, Filter::None)?, Self::new(pyramid));
        for (size, at, polarity) in
            sizes.iter().flat_map(|size| (0..8).map(move |at| (size, at / 2, [1.0, -1.0][at % 2])))
        {
            let axes =
                Matrix2::from_columns(&[1, 3].map(|turn| (corners[(at + turn) % 4] - corners[at]) / *size));
            let mut guess =
                Finder { centre: corners[at] + axes * Point::repeat(3.5), axes, polarity, score: 0.0 };
            if axes.determinant() < 0.0 {
                guess.axes.swap_columns(0, 1);
            }
            locator.keep(guess.search_nearby(&view));
        }
        triple::rank(&locator.finders).into_iter().next()
    }

    fn search(&mut self, view: &View) {
        let sightings = runs::sightings(&view.marks, view.plane.width);
        for sighting in sightings.iter().take(FITS_PER_VIEW) {
            self.keep(Finder::from_sighting(view, sighting));
        }
        for guess in triple::missing_corners(&self.finders) {
            self.keep(guess.search_nearby(view));
        }
        let mut triples = triple::rank(&self.finders);
        triples.truncate(2 * TRIPLES_PER_VIEW);
        triples.retain(|triple| !self.offered.iter().any(|offered| offered.repeats(triple)));
        self.waiting = triples.into_iter().take(TRIPLES_PER_VIEW).rev().collect();
    }

    /// Keeps the best fit of each finder, best first.
    fn keep(&mut self, fit: Option<Finder>) {
        const MOST_FINDERS: usize = 24;
        let Some(fit) = fit else { return };
        if self.finders.iter().any(|known| known.coincides(&fit) && known.score >= fit.score) {
            return;
        }
        self.finders.retain(|known| !known.coincides(&fit));
        self.finders.insert(self.finders.partition_point(|known| known.score > fit.score), fit);
        self.finders.truncate(MOST_FINDERS);
    }
}

impl Iterator for Locator<'_> {
    type Item = Triple;

    fn next(&mut self) -> Option<Triple> {
        loop {
            if let Some(triple) = self.waiting.pop() {
                self.offered.push(triple);
                return Some(triple);
            }
            let (tier, shade, filter) = self.views.next()?;
            if let Some(view) = View::new(&self.pyramid.tiers[tier], shade, filter) {
                self.search(&view);
            }
        }
    }
}
