//! Looks for symbols in one view of the picture after another, the cheap ones first, within a budget.
//!
//! The search starts on the sizes of the picture that are quick to scan, and tries only the likeliest triple of finders
//! in each. Most pictures end there. It goes on to doubtful finders, to pairs and to the views for hard pictures only
//! while nothing has read or finders are left over. Work that fails is paid from a budget, and each code that reads
//! adds to it. So a picture without a code stays cheap, and a sheet of codes is read to its end.

mod by_channel;
mod rescue;

use super::attempt::Attempt;
use super::deblur::Lead;
use super::grid::{Grid, Guess, guesses_from_corners, guesses_from_finders, tracked_guesses};
use super::locate::{Filter, Locator, Shade, Triple, View};
use super::picture::{Point, is_within};
use super::pyramid::{Pyramid, Tier};
use super::read::Trials;
use base::limits;
use base::order::best_first;

/// This much work may fail in one picture, counted in modules sampled and read. A small picture gets the least. A
/// larger budget reads a few more hard codes, and every cluttered picture without a code pays for it.
const BUDGET: std::ops::RangeInclusive<usize> = 250_000..=1_600_000;
/// Each code that reads allows this much more. With less, the last codes of a large sheet are lost, and with more,
/// pictures of one code take longer.
const BUDGET_PER_CODE: usize = 60_000;
const GUESSES_PER_TRIPLE: usize = 3;
/// The rest of a ranking is given up after this many triples have failed. More patience finds codes among clutter, and
/// costs time where there is none.
const PATIENCE: usize = 3;
/// Tiers of up to this many pixels cost little, and hold most codes.
const CHEAP: usize = 400_000;
/// A tier this large is spared if all codes so far have modules of this many of its pixels. It would only add codes
/// of a quarter their scale or less.
const HUGE: usize = 4_000_000;
const COARSE_MODULE: f64 = 12.0;
/// Tiers of up to this many pixels are also searched sharpened, at four times the cost. In finer ones, only the busy
/// areas are enlarged.
const LARGEST_SHARPENED: usize = 250_000;
/// The filtered views are searched only if some finder scores this much, or the picture is noisy. A lower score reads a
/// rare faint code, and slows every picture that has none.
const HINT_OF_A_SYMBOL: f64 = 0.5;
/// Tiers of up to this many pixels cost so little that they are searched in every view.
const NEARLY_FREE: usize = 30_000;
/// A picture is noisy if its neighbouring pixels typically differ by this many grey levels. Photographs have 1 to 3.
const NOISY_GRAIN: f64 = 6.0;
/// A bent grid is sought only for a triple with this merit, since that costs as much as many flat ones. A higher merit
/// loses bent codes with a damaged finder.
const MERIT_WORTH_TRACKING: f64 = 0.8;
/// Two finders stand in for three if both score this much. A lower score spends the budget on chance pairs, and a
/// higher one loses worn codes with a hidden corner.
const STRONG_PAIR: f64 = 0.6;
/// If the fixed patterns agree this well, the grid lies on a symbol, and no other grid is tried for its finders. A
/// higher limit spends the budget on ruined codes, and a lower one stops at a grid that is nearly right.
const SURE_AGREEMENT: f64 = 0.9;
/// A finder hints at a larger code than the one that was read if its modules are this many times as large. Finders
/// of one code differ by less, even in perspective.
const CLEARLY_LARGER: f64 = 1.2;
/// A flat grid whose patterns agree this well is read before a bent one is sought. A lower merit reads bent symbols in
/// vain, and a higher one bends the grid of a flawless picture.
const FLAT_MERIT: f64 = 0.9;
/// From this many modules on (version 10), a slight bend moves the far corner by a module, so a flat grid seldom
/// fits.
const LARGE_SYMBOL: usize = 57;
/// A bent grid is read only if its patterns agree this well. A lower limit spends the budget before the right grid
/// comes, and a higher one loses noisy codes.
const LEAST_TRACKED_MERIT: f64 = 0.35;
/// A further flat grid of a large symbol is read only if its patterns agree this well. It trades the budget against
/// noisy codes in the same way.
const LEAST_FLAT_MERIT: f64 = 0.15;
/// Ranking one flat grid costs about as much as reading this many modules.
const WORK_PER_GUESS: usize = 1000;
/// One more failed triple is borne for this many finders that are left over, which is two codes' worth.
const FINDERS_PER_EXTRA_TRY: usize = 6;
/// These views are for hard pictures. Each has the most pixels that it is worth.
const FURTHER_VIEWS: [(Shade, Filter, usize); 4] = [
    (Shade::Darkest, Filter::None, 4_000_000),
    (Shade::Mean, Filter::Lenient, 4_000_000),
    (Shade::Mean, Filter::Blur, 4_000_000),
    (Shade::Darkest, Filter::Blur, 1_000_000),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Largest,
    All,
}

pub struct Search<'a> {
    pyramid: &'a Pyramid<'a>,
    only_size: Option<usize>,
    locator: Locator<'a>,
    /// This holds the best attempt at each symbol.
    pub symbols: Vec<Attempt>,
    tried: Vec<Triple>,
    /// These are the triples that were tried, as leads for deblurring.
    suspects: Vec<Lead>,
    trials: Trials,
    budget: usize,
    failed_deblurs: usize,
    /// The picture in grey is kept from its first view, for finding the areas to zoom in on. It stays empty if the
    /// search ends before it has needed the full size.
    finest_grey: Vec<u8>,
}

impl<'a> Search<'a> {
    pub fn new(pyramid: &'a Pyramid, only_size: Option<usize>) -> Self {
        let (symbols, tried, trials) = Default::default();
        Self {
            pyramid,
            only_size,
            locator: Locator::new(pyramid),
            symbols,
            tried,
            suspects: Vec::new(),
            trials,
            budget: *BUDGET.end(),
            failed_deblurs: 0,
            finest_grey: Vec::new(),
        }
    }

    /// Leaves one symbol, however unconvincing, if the corners give a grid.
    pub fn at_corners(&mut self, corners: [Point; 4]) {
        let guesses = guesses_from_corners(self.pyramid, corners, self.only_size);
        let mut attempts = Vec::new();
        let (best, others) = guesses.split_at(guesses.len().min(1));
        let _ = self.try_guesses(&mut attempts, best, Attempt::try_trusted)
            || Locator::near_corners(self.pyramid, corners, self.only_size)
                .is_some_and(|triple| self.read_triple(&mut attempts, &triple))
            || self.try_guesses(&mut attempts, others, Attempt::try_trusted);
        self.symbols.extend(best_of(attempts));
    }

    /// A `quick` search leaves out the views for hard pictures, but not the one for coloured finders.
    pub fn everywhere(&mut self, wanted: Wanted, quick: bool) {
        self.budget = (self.pyramid.tiers[0].pixels.len() + BUDGET.start()).min(*BUDGET.end());
        let mut views = Vec::new();
        for tier in self.tiers(limits::PIXELS) {
            let Tier { pixels, scale, .. } = &self.pyramid.tiers[tier];
            let are_coarse =
                || self.symbols.iter().all(|symbol| symbol.grid.module() > COARSE_MODULE * scale);
            let may_stop = if wanted == Wanted::All {
                pixels.len() > HUGE && are_coarse()
            } else {
                pixels.len() > CHEAP
            };
            if may_stop && self.is_satisfied(wanted) {
                return;
            }
            let Some(view) = View::new(&self.pyramid.tiers[tier], Shade::Mean, Filter::None) else {
                continue;
            };
            if tier == 0 {
                self.finest_grey.clone_from(&view.grey);
            }
            let doubtful = self.locator.glance(&view);
            self.try_triples(self.locator.triples(), 1);
            views.push((view, doubtful));
        }
        self.try_triples(self.locator.triples(), PATIENCE);
        for (view, doubtful) in views {
            if self.is_satisfied(wanted) {
                return;
            }
            self.locator.study(&view, &doubtful);
            self.try_triples(self.locator.triples(), PATIENCE);
        }
        self.try_triples(self.locator.pairs(STRONG_PAIR), 2 * PATIENCE);
        for (shade, filter, most) in FURTHER_VIEWS.into_iter().take(if quick { 1 } else { usize::MAX }) {
            for tier in self.tiers(most) {
                if self.is_satisfied(wanted) {
                    return;
                }
                let is_noisy = || filter == Filter::Blur && self.pyramid.tiers[tier].grain() > NOISY_GRAIN;
                let is_dear = self.pyramid.tiers[tier].pixels.len() > NEARLY_FREE;
                if filter != Filter::None
                    && is_dear
                    && self.locator.best_score() < HINT_OF_A_SYMBOL
                    && !is_noisy()
                {
                    continue;
                }
                let Some(view) = View::new(&self.pyramid.tiers[tier], shade, filter) else { continue };
                let doubtful = self.locator.glance(&view);
                self.locator.study(&view, &doubtful);
                self.try_triples(self.locator.triples(), PATIENCE);
            }
        }
        for tier in self.tiers(if quick { 0 } else { LARGEST_SHARPENED }) {
            if self.is_satisfied(wanted) {
                return;
            }
            let view = View::sharpened(&self.pyramid.tiers[tier]);
            let doubtful = self.locator.glance(&view);
            self.locator.study(&view, &doubtful);
            self.try_triples(self.locator.triples(), PATIENCE);
        }
        self.try_triples(self.locator.pairs(STRONG_PAIR), 2 * PATIENCE);
    }

    /// Cheap tiers come first, from fine to coarse; then the costly ones, from coarse to fine.
    fn tiers(&self, most_pixels: usize) -> Vec<usize> {
        let pixels = |tier: usize| self.pyramid.tiers[tier].pixels.len();
        let tiers = (0..self.pyramid.tiers.len()).filter(|&tier| pixels(tier) <= most_pixels);
        best_first(tiers, |&tier| -(if pixels(tier) <= CHEAP { tier } else { pixels(tier) } as f64))
    }

    /// Whether a code has been read, and nothing hints at another that is wanted.
    fn is_satisfied(&self, wanted: Wanted) -> bool {
        let read = self.symbols.iter().filter(|symbol| symbol.reading.is_complete());
        let Some(module) = read.map(|symbol| symbol.grid.module()).reduce(f64::max) else {
            return self.is_spent();
        };
        let least = if wanted == Wanted::All { 0.0 } else { CLEARLY_LARGER * module };
        self.is_spent() || self.locator.unexplained().all(|finder| finder.module() < least)
    }

    fn has_read(&self) -> bool {
        self.symbols.iter().any(|symbol| symbol.reading.is_complete())
    }

    /// One code beyond the limit is sought, so that the caller can be told that there are more.
    fn is_full(&self) -> bool {
        self.symbols.len() > limits::CODES
    }

    fn is_spent(&self) -> bool {
        self.budget == 0 || self.is_full()
    }

    fn try_triples(&mut self, triples: Vec<Triple>, patience: usize) {
        let mut failures = 0;
        for triple in triples {
            // A row of damaged codes must not hide the rest of a sheet.
            if self.is_spent()
                || failures >= patience + self.locator.unexplained().count() / FINDERS_PER_EXTRA_TRY
            {
                return;
            }
            if !self.is_open(&triple) {
                continue;
            }
            if self.tried.iter().any(|tried| tried.repeats(&triple)) {
                failures += usize::from(!self.is_known(&triple));
                continue;
            }
            self.tried.push(triple);
            let mut attempts = Vec::new();
            self.read_triple(&mut attempts, &triple);
            match best_of(attempts).filter(Attempt::is_convincing) {
                Some(symbol) => self.keep(symbol),
                None => failures += 1,
            }
        }
    }

    /// A finder of a symbol that surely is one belongs to no other.
    fn is_open(&self, triple: &Triple) -> bool {
        let sure = self
            .symbols
            .iter()
            .filter(|symbol| symbol.reading.progress() > 0 || symbol.agreement > SURE_AGREEMENT);
        sure.map(|symbol| (symbol, finders_within(symbol, triple)))
            .all(|(symbol, within)| within == 0 || (within == 3 && !symbol.reading.is_complete()))
    }

    fn is_known(&self, triple: &Triple) -> bool {
        self.symbols.iter().any(|symbol| finders_within(symbol, triple) == 3)
    }

    /// Of the attempts at one symbol the best is kept, with the layers that any of them has read.
    fn keep(&mut self, mut symbol: Attempt) {
        let is_rival =
            |other: &Attempt, grid: &Grid| other.grid.overlaps(grid) && !other.reading.is_complete();
        while let Some(at) = self.symbols.iter().position(|other| is_rival(other, &symbol.grid)) {
            let mut other = self.symbols.remove(at);
            if other.rank() >= symbol.rank() {
                std::mem::swap(&mut symbol, &mut other);
            }
            if symbol.grid.shares_outline(&other.grid) {
                symbol.add_layers(self.pyramid, other.reading.into_layers());
            }
        }
        if symbol.reading.is_complete() {
            self.locator.settle(symbol.grid.corners());
            self.budget += BUDGET_PER_CODE;
        } else if self.symbols.iter().any(|other| other.grid.overlaps(&symbol.grid)) {
            return;
        }
        self.symbols.extend((!self.is_full()).then_some(symbol));
    }

    /// Says whether a symbol is now read whole.
    fn read_triple(&mut self, attempts: &mut Vec<Attempt>, triple: &Triple) -> bool {
        let pyramid = self.pyramid;
        let guesses = guesses_from_finders(self.pyramid, triple, self.only_size);
        self.budget = self.budget.saturating_sub(WORK_PER_GUESS * guesses.len());
        let mut grids: Vec<Grid> = Vec::new();
        for guess in &guesses {
            grids.extend(grids.iter().all(|grid| grid.size != guess.grid.size).then(|| guess.grid.clone()));
        }
        self.suspects.push(Lead { grids, score: triple.merit });
        // A large symbol is seldom flat, and costs much to read in vain.
        let is_flat =
            guesses.first().is_some_and(|guess| guess.merit > FLAT_MERIT || guess.grid.size < LARGE_SYMBOL);
        let (best, others) = guesses[..guesses.len().min(GUESSES_PER_TRIPLE)].split_at(usize::from(is_flat));
        if self.try_guesses(attempts, best, Attempt::try_rough) {
            return true;
        }
        let tracked =
            (triple.merit > MERIT_WORTH_TRACKING).then(|| tracked_guesses(pyramid, triple, self.only_size));
        for guess in tracked.into_iter().flatten() {
            self.budget = self.budget.saturating_sub(4 * guess.grid.size.pow(2));
            if guess.merit > LEAST_TRACKED_MERIT && self.try_guesses(attempts, &[guess], Attempt::try_tracked)
            {
                return true;
            }
            if self.budget == 0
                || attempts
                    .iter()
                    .any(|attempt| attempt.reading.progress() > 0 || attempt.agreement > SURE_AGREEMENT)
            {
                break;
            }
        }
        let is_promising = |guess: &Guess| guess.merit > LEAST_FLAT_MERIT || guess.grid.size < LARGE_SYMBOL;
        self.try_guesses(attempts, &others[..others.partition_point(is_promising)], Attempt::try_rough)
    }

    /// Guesses of one size and turn add to one attempt.
    fn try_guesses(
        &mut self,
        attempts: &mut Vec<Attempt>,
        guesses: &[Guess],
        read: fn(&mut Attempt, &Pyramid, &Guess),
    ) -> bool {
        guesses.iter().any(|guess| {
            let is_same = |attempt: &Attempt| attempt.grid.is_laid_like(&guess.grid);
            if self.budget == 0
                || attempts.iter().any(|attempt| attempt.reading.progress() > 0 && !is_same(attempt))
            {
                return false;
            }
            let at = attempts.iter().position(is_same).unwrap_or_else(|| {
                attempts.push(Attempt::new(guess, &self.trials));
                attempts.len() - 1
            });
            read(&mut attempts[at], self.pyramid, guess);
            let is_read = attempts[at].reading.is_complete();
            let work = std::mem::take(&mut attempts[at].work);
            self.budget = self.budget.saturating_sub(if is_read { 0 } else { work });
            is_read
        })
    }
}

fn finders_within(symbol: &Attempt, triple: &Triple) -> usize {
    let outline = symbol.grid.corners();
    triple.finders.iter().filter(|finder| is_within(&outline, finder.centre)).count()
}

fn best_of(attempts: Vec<Attempt>) -> Option<Attempt> {
    attempts.into_iter().reduce(|best, attempt| if attempt.rank() > best.rank() { attempt } else { best })
}
