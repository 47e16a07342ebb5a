//! Reads one guessed grid after another, each with growing effort, until a symbol reads whole.

use super::grid::{Footprint, Grid, Guess, Rectified, bend, tighten};
use super::layout::Layout;
use super::picture::Pyramid;
use super::read::Reading;

/// The work that one scan may do, in modules sampled. It bounds the time spent on a hopeless picture.
const BUDGET: usize = 400_000;
/// Fixed patterns that agree this well are no accident.
const CONVINCING: f64 = 0.6;
/// Coloured patterns agree only faintly, so calibration is tried from here on.
const LEAST_AGREEMENT: f64 = 0.25;
/// With less of the edges than this on its lines, a grid lies on noise or on some other pattern.
const LEAST_COHERENCE: f64 = 0.2;

pub struct Search<'a> {
    pyramid: &'a Pyramid,
    pub best: Option<Attempt>,
    tried: Vec<Grid>,
    budget: usize,
}

impl<'a> Search<'a> {
    pub fn new(pyramid: &'a Pyramid) -> Self {
        Self { pyramid, best: None, tried: Vec::new(), budget: BUDGET }
    }

    /// Says whether the search is over. `trusted` guesses are the caller's, and are first read as they are.
    pub fn try_guesses(&mut self, guesses: Vec<Guess>, trusted: bool) -> bool {
        guesses.into_iter().any(|guess| {
            let Some(layout) = Layout::new(guess.grid.size) else { return false };
            let reading = Reading::new(layout, guess.polarity as f32);
            let mut attempt = Attempt { grid: guess.grid.clone(), reading, agreement: -1.0 };
            self.refine_and_read(&mut attempt, &guess, trusted);
            let cost = guess.grid.size.pow(2) + if attempt.is_convincing() { BUDGET / 4 } else { 4000 };
            self.budget = self.budget.saturating_sub(cost);
            let complete = attempt.reading.is_complete();
            if self.best.as_ref().is_none_or(|best| attempt.rank() > best.rank()) {
                self.best = Some(attempt);
            }
            complete || self.budget == 0
        })
    }

    fn refine_and_read(&mut self, attempt: &mut Attempt, guess: &Guess, trusted: bool) {
        let pyramid = self.pyramid;
        let rectify = |grid: &Grid| Rectified::new(pyramid, grid, 4);
        let mut read = |attempt: &mut Attempt, grid: &Grid, rectified: &Rectified| {
            let is_new = !self.tried.iter().any(|tried| tried.resembles(grid));
            self.tried.extend(is_new.then(|| grid.clone()));
            is_new && attempt.read(grid, rectified)
        };
        let first = rectify(&guess.grid);
        if trusted && read(attempt, &guess.grid, &first) {
            return;
        }
        let (rough, coherence) = tighten(&guess.grid, &first);
        if coherence < LEAST_COHERENCE && guess.merit < CONVINCING {
            return;
        }
        let (flat, coherence) = tighten(&rough, &rectify(&rough));
        let rectified = rectify(&flat);
        if read(attempt, &flat, &rectified) || (!attempt.is_convincing() && coherence < 1.5 * LEAST_COHERENCE)
        {
            return;
        }
        let bent = bend(&flat, &rectified);
        let bent = bend(&bent, &rectify(&bent));
        if !read(attempt, &bent, &rectify(&bent)) {
            read(attempt, &guess.grid, &first);
        }
    }
}

pub struct Attempt {
    /// The grid that read most.
    pub grid: Grid,
    pub reading: Reading,
    agreement: f64,
}

impl Attempt {
    /// Says whether the symbol is now read whole.
    fn read(&mut self, grid: &Grid, rectified: &Rectified) -> bool {
        let before = self.rank();
        let mut footprints = vec![rectified.colours(Footprint::Whole), rectified.colours(Footprint::Middle)];
        // At one pixel a module the two are the same.
        footprints.dedup_by(|a, b| {
            a.as_flattened().iter().zip(b.as_flattened()).all(|(a, b)| (a - b).abs() < 0.01)
        });
        for colours in &footprints {
            if !self.reading.is_complete() {
                self.reading.threshold(colours);
                self.agreement = self.agreement.max(self.reading.pattern_agreement());
            }
        }
        for colours in &footprints {
            if !self.reading.is_complete() && self.agreement > LEAST_AGREEMENT {
                self.reading.calibrate(colours);
            }
        }
        if self.rank() > before {
            self.grid = grid.clone();
        }
        self.reading.is_complete()
    }

    pub fn is_convincing(&self) -> bool {
        self.reading.progress() > 0 || self.agreement > CONVINCING
    }

    fn rank(&self) -> (bool, usize, f64) {
        (self.reading.is_complete(), self.reading.progress(), self.agreement)
    }
}
