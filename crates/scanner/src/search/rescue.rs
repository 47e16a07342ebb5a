//! The slow ways, for symbols that the finders' runs did not lead to: zooming in on small ones, and deblurring.

use super::{BUDGET_PER_CODE, Search, Wanted};
use crate::attempt::Attempt;
use crate::deblur::{Lead, deblur, leads};
use crate::grid::{Grid, guesses_from_corners};
use crate::locate::{Filter, Locator, Shade, View};
use crate::picture::Point;
use crate::pyramid::Pyramid;
use crate::zoom::{ZOOM, busy_areas};
use base::order::best_first;

/// How busy an area must be to be enlarged, and how many may yield nothing. Enlarging more areas finds more small
/// codes, and slows pictures of text and foliage.
struct Zooming {
    least_busy: f32,
    patience: usize,
}

const BEFORE_ANY_CODE: Zooming = Zooming { least_busy: 0.06, patience: 8 };
/// Most pictures have only one code, and should not pay much for the search for more.
const BESIDE_A_CODE: Zooming = Zooming { least_busy: 0.11, patience: 2 };
/// A code whose modules have fewer pixels than this only just reads, so others like it may not have.
const FINE_MODULE: f64 = 2.5;
/// Deblurring is tried at this many of the best outlines, and at this many of the best triples.
const MOST_OUTLINES: usize = 4;
const MOST_TRIPLES: usize = 3;
/// A triple with less merit is chance. A lower limit spends a deblurring on clutter, and a higher one loses blurred
/// codes that have no clear outline.
const LEAST_MERIT: f64 = 1.2;
/// Each of these costs about as much as all the rest of a search.
const MOST_FAILED_DEBLURS: usize = 5;

impl Search<'_> {
    /// Searches enlargements of the small, busy areas.
    pub fn zoom_in(&mut self, wanted: Wanted) {
        let tier = &self.pyramid.tiers[0];
        if wanted == Wanted::Largest && self.has_read() {
            return;
        }
        let Zooming { least_busy, mut patience } =
            if self.has_read() { BESIDE_A_CODE } else { BEFORE_ANY_CODE };
        // Without a hint of more codes, an enlargement is given up unless a finder shows in it at a glance.
        let needs_finder = self.has_read() && !self.hints_at_small_codes();
        for area in busy_areas(&std::mem::take(&mut self.finest_grey), tier.width, least_busy) {
            if patience == 0 || self.is_full() {
                return;
            }
            if self.locator.is_settled(area.centre()) {
                continue;
            }
            let picture = area.enlarged(tier);
            let pyramid = Pyramid { zoom: ZOOM as f64, ..Pyramid::new(&picture, None) };
            if needs_finder && !shows_a_finder(&pyramid) {
                patience -= 1;
                continue;
            }
            // The trials are shared, so that the chance of a wrong payload stays bounded for the whole picture.
            let mut closer = Search {
                trials: self.trials.clone(),
                failed_deblurs: self.failed_deblurs,
                ..Search::new(&pyramid, self.only_size)
            };
            closer.everywhere(Wanted::Largest, true);
            closer.deblur(Wanted::Largest, None);
            self.failed_deblurs = closer.failed_deblurs;
            patience = if closer.has_read() { patience + 1 } else { patience - 1 };
            for mut symbol in closer.symbols.into_iter().filter(|symbol| symbol.reading.progress() > 0) {
                symbol.grid = symbol.grid.zoomed_out(area.corner(), ZOOM as f64);
                if !self.locator.is_settled(symbol.grid.centre()) {
                    self.keep(symbol);
                }
            }
        }
    }

    /// Whether a finder is left over, or a code is so fine that it only just read.
    fn hints_at_small_codes(&self) -> bool {
        self.locator.best_score() > 0.0
            || self.symbols.iter().any(|symbol| symbol.grid.module() < FINE_MODULE)
    }

    /// Deblurs within the given corners, or else wherever a symbol seems to be that has not read.
    pub fn deblur(&mut self, wanted: Wanted, corners: Option<[Point; 4]>) {
        if self.has_read() && (wanted == Wanted::Largest || corners.is_some()) {
            return;
        }
        let places = match corners {
            Some(corners) => {
                let within = |polarity: f32| Lead::within(self.pyramid, corners, self.only_size, polarity);
                best_first([1.0, -1.0].map(within), |lead| lead.score).into_iter().take(1).collect()
            }
            None => self.open_leads(),
        };
        let mut failed: Vec<Grid> = Vec::new();
        for lead in places {
            if self.failed_deblurs >= MOST_FAILED_DEBLURS
                || self.is_full()
                || (wanted == Wanted::Largest && self.has_read())
            {
                return;
            }
            let has_failed = |grid: &Grid| lead.grids.first().is_some_and(|own| own.is_laid_like(grid));
            if self.locator.is_settled(lead.centre()) || failed.iter().any(has_failed) {
                continue;
            }
            let Some(run) = deblur(self.pyramid, &lead, self.only_size, &self.trials) else { continue };
            let symbol = Attempt::deblurred(self.pyramid, run.grid, run.decoded, &self.trials);
            if !symbol.reading.is_complete() {
                self.failed_deblurs += 1;
                failed.push(symbol.grid.clone());
                self.read_plainly(&symbol.grid);
            }
            if symbol.reading.progress() > 0 && !self.locator.is_settled(symbol.grid.centre()) {
                self.keep(symbol);
            }
        }
    }

    /// The triples that did not read and the outlines that look like symbols, the likeliest first.
    fn open_leads(&mut self) -> Vec<Lead> {
        let is_open = |lead: &Lead| !self.locator.is_settled(lead.centre());
        let mut triples = best_first(std::mem::take(&mut self.suspects), |lead| lead.score);
        triples.retain(|lead| lead.score > LEAST_MERIT && is_open(lead));
        triples.dedup_by(|a, b| a.grids.first().zip(b.grids.first()).is_some_and(|(a, b)| a.is_laid_like(b)));
        triples.truncate(MOST_TRIPLES);
        let mut places = Vec::new();
        if !self.has_read() || self.locator.unexplained().count() > 1 {
            places
                .extend(leads(self.pyramid, self.only_size).into_iter().filter(is_open).take(MOST_OUTLINES));
        }
        places.append(&mut triples);
        places
    }

    /// Deblurring may find the right grid although its model is wrong, as on a bent label or with several inks.
    fn read_plainly(&mut self, grid: &Grid) {
        let mut guesses = guesses_from_corners(self.pyramid, grid.corners(), Some(grid.size));
        guesses.truncate(1);
        let mut attempts = Vec::new();
        self.budget = self.budget.max(BUDGET_PER_CODE);
        self.try_guesses(&mut attempts, &guesses, Attempt::try_trusted);
        for attempt in attempts.into_iter().filter(|attempt| attempt.reading.progress() > 0) {
            self.keep(attempt);
        }
    }
}

fn shows_a_finder(pyramid: &Pyramid) -> bool {
    let mut locator = Locator::new(pyramid);
    if let Some(view) = View::new(&pyramid.tiers[0], Shade::Mean, Filter::None) {
        locator.glance(&view);
    }
    locator.best_score() > 0.0
}
