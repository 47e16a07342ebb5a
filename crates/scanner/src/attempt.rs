//! Reads one symbol from one grid after another, with growing effort. Corrected blocks carry over between them.

use super::grid::{Footprint, Grid, Guess, Rectified, bend, tighten};
use super::pyramid::Pyramid;
use super::read::{Layer, Reading, Trials};

/// Fixed patterns that agree this well are no accident.
const CONVINCING: f64 = 0.6;
/// Coloured patterns agree only faintly, so calibration is tried from here on.
const LEAST_AGREEMENT: f64 = 0.25;
/// With less of the edges than this on its lines, a grid lies on noise or on some other pattern.
const LEAST_COHERENCE: f64 = 0.2;
/// A grid that has not convinced is bent only if this share of the edges keeps to it. A lower share spends time on
/// clutter, and a higher one gives up on crumpled codes.
const COHERENCE_WORTH_BENDING: f64 = 1.5 * LEAST_COHERENCE;
/// Trying the formats and the error correction costs about as much as reading this many modules.
const WORK_PER_READING: usize = 3000;

pub struct Attempt {
    /// The grid that read most.
    pub grid: Grid,
    pub reading: Reading,
    /// How clearly the timing, alignment and version patterns show on it.
    pub agreement: f64,
    /// The work so far is counted in modules sampled and read.
    pub work: usize,
    pub is_deblurred: bool,
    tried: Vec<Grid>,
}

impl Attempt {
    pub fn new(guess: &Guess, trials: &Trials) -> Self {
        let reading = Reading::new(guess.layout, guess.polarity as f32, trials.clone());
        Self {
            grid: guess.grid.clone(),
            reading,
            agreement: -1.0,
            work: 0,
            is_deblurred: false,
            tried: Vec::new(),
        }
    }

    /// Its fixed patterns were held and not seen, so they prove nothing.
    pub fn deblurred(pyramid: &Pyramid, grid: Grid, layers: Vec<Layer>, trials: &Trials) -> Self {
        let reading = Reading::new(layers[0].layout, 1.0, trials.clone());
        let mut attempt =
            Self { grid, reading, agreement: 0.0, work: 0, is_deblurred: true, tried: Vec::new() };
        attempt.add_layers(pyramid, layers);
        attempt
    }

    /// The same symbol in another picture, where it lies on this `grid`.
    pub fn seen_in(self, pyramid: &Pyramid, grid: Grid) -> Self {
        let mut moved = Self { grid, ..self };
        moved.reading.review(&Rectified::new(pyramid, &moved.grid, 4));
        moved
    }

    /// Takes over layers of this symbol that were read in another way, and reads on with their help.
    pub fn add_layers(&mut self, pyramid: &Pyramid, layers: Vec<Layer>) {
        if self.reading.add_layers(layers) {
            self.reading.review(&Rectified::new(pyramid, &self.grid, 4));
        }
    }

    /// The caller's corners are first read as they are.
    pub fn try_trusted(&mut self, pyramid: &Pyramid, guess: &Guess) {
        self.try_flat(pyramid, guess, true);
        self.try_centres(pyramid, guess);
    }

    pub fn try_rough(&mut self, pyramid: &Pyramid, guess: &Guess) {
        self.try_flat(pyramid, guess, false);
        self.try_centres(pyramid, guess);
    }

    /// The dots of a halftone code have edges within the modules, which may mislead the alignment. So the grid through
    /// the finders is tried as well as the best one so far.
    fn try_centres(&mut self, pyramid: &Pyramid, guess: &Guess) {
        for grid in [guess.grid.clone(), self.grid.clone()] {
            if !self.reading.is_complete() && (guess.merit > LEAST_AGREEMENT || self.is_convincing()) {
                self.threshold(&grid, &Rectified::centres(pyramid, &grid));
            }
        }
    }

    fn try_flat(&mut self, pyramid: &Pyramid, guess: &Guess, trusted: bool) {
        // Most codes read at a first, coarse look.
        let first = if trusted {
            self.rectify(pyramid, &guess.grid)
        } else {
            Rectified::coarse(pyramid, &guess.grid)
        };
        if trusted && self.read(&guess.grid, &first) {
            return;
        }
        self.work += guess.grid.size.pow(2);
        let (rough, coherence) = tighten(&guess.grid, &first);
        if coherence < LEAST_COHERENCE && guess.merit < CONVINCING {
            return;
        }
        if guess.merit > CONVINCING && coherence > LEAST_COHERENCE && self.threshold(&rough, &first).is_none()
        {
            return;
        }
        let (flat, coherence) = tighten(&rough, &self.rectify(pyramid, &rough));
        let rectified = self.rectify(pyramid, &flat);
        if self.read(&flat, &rectified) || (!self.is_convincing() && coherence < COHERENCE_WORTH_BENDING) {
            return;
        }
        if !self.try_bending(pyramid, &flat, &rectified) {
            let first = self.rectify(pyramid, &guess.grid);
            self.read(&guess.grid, &first);
        }
    }

    pub fn try_tracked(&mut self, pyramid: &Pyramid, Guess { grid, .. }: &Guess) {
        let rectified = self.rectify(pyramid, grid);
        if !self.read(grid, &rectified) && self.is_convincing() {
            self.try_bending(pyramid, grid, &rectified);
        }
    }

    pub fn is_convincing(&self) -> bool {
        self.reading.progress() > 0 || self.agreement > CONVINCING
    }

    pub fn rank(&self) -> (bool, usize, f64) {
        (self.reading.is_complete(), self.reading.progress(), self.agreement)
    }

    fn try_bending(&mut self, pyramid: &Pyramid, grid: &Grid, rectified: &Rectified) -> bool {
        let bent = bend(grid, rectified);
        let bent = bend(&bent, &self.rectify(pyramid, &bent));
        let rectified = self.rectify(pyramid, &bent);
        self.read(&bent, &rectified)
    }

    fn rectify(&mut self, pyramid: &Pyramid, grid: &Grid) -> Rectified {
        self.work += grid.size.pow(2);
        Rectified::new(pyramid, grid, 4)
    }

    /// Says whether the symbol is now read whole.
    fn read(&mut self, grid: &Grid, rectified: &Rectified) -> bool {
        if self.tried.iter().any(|tried| tried.resembles(grid)) {
            return false;
        }
        self.tried.push(grid.clone());
        let Some(agreement) = self.threshold(grid, rectified) else { return true };
        let before = self.rank();
        if agreement > LEAST_AGREEMENT || self.reading.layers_read() > 0 {
            self.work += 2 * (4 * grid.size.pow(2) + WORK_PER_READING);
            self.reading.calibrate(rectified);
        }
        if self.rank() > before {
            self.grid = grid.clone();
        }
        self.reading.is_complete()
    }

    /// `None` once the symbol is read whole, and else the agreement on this grid.
    fn threshold(&mut self, grid: &Grid, rectified: &Rectified) -> Option<f64> {
        let before = self.rank();
        let mut agreement = -1.0f64;
        // With one sample a module the two footprints are the same.
        for footprint in [Footprint::Whole, Footprint::Middle].into_iter().take(rectified.detail) {
            if !self.reading.is_complete() {
                self.work += 2 * grid.size.pow(2) + WORK_PER_READING;
                agreement = agreement.max(self.reading.threshold(rectified, footprint));
            }
        }
        self.agreement = self.agreement.max(agreement);
        if self.rank() > before {
            self.grid = grid.clone();
        }
        (!self.reading.is_complete()).then_some(agreement)
    }
}
