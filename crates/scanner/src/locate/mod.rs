//! Finds the finder patterns of symbols, and which of them belong together.
//!
//! Any line through a finder's centre crosses dark and light in the ratio 1 : 1 : 3 : 1 : 1. `runs.rs` spots that along
//! rows and columns of a two-tone `View`. `rays.rs` checks each sighting along eight more lines, which is cheap and
//! rejects most. `finder.rs` fits the rest to all their pixels, and `triple.rs` ranks the sets of three that could be
//! one symbol's corners.
//!
//! rxing's detector is not used: it has panicked on odd pictures, and a panic ends a WebAssembly module.

mod finder;
mod rays;
mod runs;
mod triple;
mod view;

use nalgebra::Matrix2;

pub use self::finder::Finder;
use self::runs::Sighting;
pub use self::runs::find_edges;
pub use self::triple::Triple;
pub use self::view::{Filter, Shade, View};
use super::picture::{Point, is_within};
use super::pyramid::Pyramid;
use base::limits;

const MOST_FINDERS: usize = 4 * limits::CODES;
/// Fitting a finder costs far more than spotting one, and noise is full of near misses.
const DOUBTFUL_FITS_PER_VIEW: usize = 40;
/// A finder that fits this well is no accident.
const SURE: f64 = 0.68;
const MOST_LONE_FINDERS: usize = 16;
/// A finder that scores this much gains nothing from being fitted again in another view. A higher score repeats work,
/// and a lower one keeps rough fits.
const WELL_FITTED: f64 = 0.8;
/// The third finder is sought for this many of the likeliest pairs. More pairs help among clutter, and each costs a
/// search.
const PAIRS_COMPLETED: usize = 12;
/// Near given corners, sizes are tried at this ratio from 21 modules to 171. The fit makes up for half a step.
const SIZE_RATIO: f64 = 1.15;

/// Gathers finders from one view of the picture after another.
pub struct Locator<'a> {
    pyramid: &'a Pyramid<'a>,
    /// The best comes first.
    finders: Vec<Finder>,
    /// Outlines of the symbols that need no more looking for.
    settled: Vec<[Point; 4]>,
}

impl<'a> Locator<'a> {
    pub fn new(pyramid: &'a Pyramid) -> Self {
        Self { pyramid, finders: Vec::new(), settled: Vec::new() }
    }

    /// The likeliest triple near rough corners. It needs no runs, and so finds what a free search misses.
    pub fn near_corners(
        pyramid: &'a Pyramid,
        corners: [Point; 4],
        only_size: Option<usize>,
    ) -> Option<Triple> {
        let sizes = only_size.map_or_else(
            || (0..16).map(|step| 21.0 * SIZE_RATIO.powi(step)).collect(),
            |size| vec![size as f64],
        );
        let tier = pyramid.resolving((corners[2] - corners[0]).norm(), 4.0 * sizes[sizes.len() - 1]);
        let view = View::new(tier, Shade::Mean, Filter::None)?;
        let mut locator = Self::new(pyramid);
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
        locator.triples().into_iter().next()
    }

    /// Fits the sightings that look like finders all round, and gives the likeliest of the others.
    pub fn glance(&mut self, view: &View) -> Vec<Sighting> {
        let mut doubtful = Vec::new();
        let mut fits = 0;
        for sighting in runs::sightings(view) {
            if fits == MOST_FINDERS || self.knows(view, &sighting) {
                continue;
            }
            let shape = rays::shape(view, &sighting);
            let fit = shape.and_then(|shape| Finder::from_shape(view, &sighting, shape));
            fits += usize::from(shape.is_some());
            if fit.is_none() && doubtful.len() < DOUBTFUL_FITS_PER_VIEW {
                doubtful.push(sighting);
            }
            self.keep(fit);
        }
        doubtful
    }

    /// Fits doubtful sightings, and looks where a pair of finders lacks its third.
    pub fn study(&mut self, view: &View, doubtful: &[Sighting]) {
        for sighting in doubtful {
            if !self.knows(view, sighting) {
                self.keep(Finder::from_sighting(view, sighting));
            }
        }
        for triple in self.pairs(0.0).iter().take(PAIRS_COMPLETED) {
            for guess in
                triple.finders.iter().filter(|guess| guess.score == 0.0 && guess.module() > view.scale)
            {
                if !self.finders.iter().any(|finder| finder.coincides(guess) && finder.score > SURE) {
                    self.keep(guess.search_nearby(view));
                }
            }
        }
    }

    /// The likeliest first.
    pub fn triples(&self) -> Vec<Triple> {
        triple::rank(self.pyramid, &self.finders)
    }

    /// Triples of which one finder is lost, and the others score this much.
    pub fn pairs(&self, least_score: f64) -> Vec<Triple> {
        let best = self.finders.iter().take(MOST_LONE_FINDERS).filter(|finder| finder.score > least_score);
        triple::completed(self.pyramid, &best.copied().collect::<Vec<_>>())
    }

    /// The sure finders that belong to no settled symbol.
    pub fn unexplained(&self) -> impl Iterator<Item = &Finder> {
        self.finders.iter().take_while(|finder| finder.score > SURE)
    }

    /// The score of the best finder that belongs to no settled symbol, or 0.
    pub fn best_score(&self) -> f64 {
        self.finders.first().map_or(0.0, |finder| finder.score)
    }

    pub fn settle(&mut self, outline: [Point; 4]) {
        self.finders.retain(|finder| !is_within(&outline, finder.centre));
        self.settled.push(outline);
    }

    pub fn is_settled(&self, point: Point) -> bool {
        self.settled.iter().any(|outline| is_within(outline, point))
    }

    fn knows(&self, view: &View, sighting: &Sighting) -> bool {
        let centre = sighting.centre * view.scale;
        let is_it = |finder: &Finder| (finder.centre - centre).amax() < sighting.unit * view.scale;
        self.is_settled(centre)
            || self.finders.iter().take_while(|finder| finder.score > WELL_FITTED).any(is_it)
    }

    /// Keeps the best fit of each finder.
    fn keep(&mut self, fit: Option<Finder>) {
        let Some(fit) = fit.filter(|fit| !self.is_settled(fit.centre)) else { return };
        if self.finders.iter().any(|known| known.coincides(&fit) && known.score >= fit.score) {
            return;
        }
        self.finders.retain(|known| !known.coincides(&fit));
        self.finders.insert(self.finders.partition_point(|known| known.score > fit.score), fit);
        self.finders.truncate(MOST_FINDERS);
    }
}
