//! Seeks layers that no threshold shows, through maps that are learnt from the symbol itself.

use super::levels::{Sight, between_local_levels};
use super::unmix::{Unmixer, first_guesses};
use super::{LEVEL_RADII, MOST_OFF_HUE, Reading, grey_of};
use crate::grid::{Footprint, Rectified};
use crate::plane::Plane;

/// With less than this share of the variance off the finders' hue, reading in colour can add nothing. A lower share
/// slows every black-and-white grid that fails, and a higher one loses codes whose inks bleed badly.
const SURELY_ONE_INK: f32 = 0.004;
/// A symbol of up to this many modules has too few of them to fit a map that varies over it.
const LARGEST_PLAIN_MAP: usize = 45;
/// A grey that is sharpened gets one try, with a radius between those.
const GREY_RADIUS: usize = 4;
/// A guess is refitted this many times between two tries of error correction, which cost about as much together.
const REFITS: usize = 4;
/// A guess is given up after this many tries in a row have gained nothing. Twice as many read one more layer in a hundred.
const PATIENCE: usize = 2;

impl Reading {
    /// Reads through a map fitted to this symbol's own colours, for inks that bleed and modules that blur.
    pub fn calibrate(&mut self, rectified: &Rectified) {
        // The hues only say which way to try first. Noise can pass for colour, and inks that bleed badly for one ink.
        let seems_coloured = self.off_hue >= MOST_OFF_HUE;
        for in_colour in [seems_coloured, !seems_coloured] {
            if self.layers_read() > 0 {
                break;
            } else if !in_colour {
                self.sharpen_grey(rectified);
            } else if self.off_hue >= SURELY_ONE_INK {
                self.separate(rectified);
            }
        }
        self.review(rectified);
    }

    /// Seeks one layer in the grey alone, which has the least noise.
    fn sharpen_grey(&mut self, rectified: &Rectified) {
        for channels in [Footprint::Whole, Footprint::Middle].map(|footprint| rectified.planes(footprint)) {
            if self.layers_read() == 0 {
                let grey =
                    between_local_levels(&grey_of(&channels, self.finder_contrasts(&channels)), GREY_RADIUS);
                self.train(&Sight { colours: vec![grey.clone()], details: Vec::new() }, &mut [grey], false);
            }
        }
    }

    /// Seeks layers in colour, and starts again with each one that is read.
    pub(super) fn separate(&mut self, rectified: &Rectified) {
        let sight = Sight::new(rectified);
        let mut guesses: Vec<Plane> = Vec::new();
        let mut varies = false;
        while self.layers_read() < 3 {
            let before = self.layers_read();
            guesses.retain(|guess| self.shown_by(guess).is_none_or(|(at, _)| !self.layers[at].is_read()));
            if guesses.is_empty() || !varies {
                guesses.truncate(3);
                guesses.extend(first_guesses(self.layout, &sight.colours, &self.read_modules()));
            }
            self.train(&sight, &mut guesses, varies);
            if self.layers_read() == before && (varies || self.layout.size <= LARGEST_PLAIN_MAP) {
                return;
            }
            varies = self.layout.size > LARGEST_PLAIN_MAP;
        }
    }

    /// Refits and decodes the guesses in turn, each for as long as that gains blocks.
    fn train(&mut self, sight: &Sight, guesses: &mut [Plane], varies: bool) {
        let Some(unmixer) = Unmixer::new(self.layout, sight, &self.read_modules(), varies) else { return };
        for guess in guesses {
            let mut failures = 0;
            let mut known = Vec::new();
            while failures < PATIENCE && self.layers_read() < 3 {
                (0..REFITS).for_each(|_| *guess = unmixer.improved(guess, &known));
                *guess = unmixer.registered(guess);
                // The last try also evens out what shadows have left.
                let gains = self.offer(guess)
                    || (failures + 1 == PATIENCE && self.offer(&between_local_levels(guess, LEVEL_RADII[1])));
                failures = if gains { 0 } else { failures + 1 };
                known = match self.shown_by(guess) {
                    Some((at, _)) if self.layers[at].is_read() => break,
                    Some((at, sign)) => self.layers[at].known.iter().map(|bit| bit * sign as i8).collect(),
                    None => Vec::new(),
                };
            }
        }
    }
}
