//! Checks the layers that were read against the picture: whether they are all, whether they are real, and what colour each has.

use super::remainder::{self, Remainder};
use super::{Layer, Reading, mixing, modules_of};
use crate::grid::{Footprint, Rectified};
use crate::plane::Plane;
use base::order::best_first;

/// In a dark mode, which clips most, the product of the layers adds 0.84 as much colour as the faintest of them.
const CLEARLY_FAINTER: f32 = 0.92;

impl Reading {
    /// Takes the share of the layers that are read out of the picture, and reads on in what remains.
    pub fn review(&mut self, rectified: &Rectified) {
        let before = self.layers_read();
        self.test_remainder(rectified);
        // Two layers prove that there is a third, however faint.
        if before == 2
            || (before == 1 && (self.remainder == Remainder::Doubtful || self.remainder.holds_layers()))
        {
            self.separate(rectified);
        }
        if self.layers_read() > before {
            self.test_remainder(rectified);
        }
        self.drop_product(rectified);
        if self.layers.len() > 1 || self.remainder.holds_layers() {
            let size = self.layout.size;
            let mut own: Vec<_> = self.layers.iter_mut().filter(|layer| layer.layout.size == size).collect();
            // Both sides are blurred, so that a layer that lies off the grid shows with all its colour.
            let known = own.iter().map(|layer| modules_of(layer).box_mean(1)).collect();
            let seen = rectified.planes(Footprint::Whole).map(|channel| channel.box_mean(1));
            let colours = mixing::colours_of(&seen, known, self.layout.parity());
            own.iter_mut().zip(colours).for_each(|(layer, colour)| layer.colour = colour);
        }
    }

    /// Reed–Solomon codes are linear, so the product of three layers may pass error correction too, with a message that
    /// nobody sent. Of those four, the three that add the most colour are the real ones. If that is close, only two are kept.
    fn drop_product(&mut self, rectified: &Rectified) {
        let [first, second, third, ..] = &self.read_modules()[..] else { return };
        let product = first.times(second).times(third);
        let mut fourth = Layer::new(self.layout, self.trials.clone());
        fourth.absorb(&product.values);
        if !fourth.is_read() || self.layers.iter().any(|layer| layer.layout.size != self.layout.size) {
            return;
        }
        let four = [first, second, third, &product].map(Plane::clone);
        let strengths = mixing::strengths(&rectified.planes(Footprint::Middle), &four, &self.layout.data);
        self.layers.truncate(3);
        let four = best_first(self.layers.drain(..).chain([fourth]).zip(strengths), |&(_, strength)| {
            strength.into()
        });
        let is_clear = matches!(four[..], [.., (_, third), (_, fourth)] if fourth < CLEARLY_FAINTER * third);
        self.layers = four.into_iter().take(if is_clear { 3 } else { 2 }).map(|(layer, _)| layer).collect();
        self.remainder = Remainder::Layers;
    }

    fn test_remainder(&mut self, rectified: &Rectified) {
        let read = self.read_modules();
        let first = self.layers.iter().find(|layer| layer.is_read() && layer.layout.size == self.layout.size);
        let is_settled = self.layers_read() == 1 && self.remainder == Remainder::PlainLayers;
        if let Some(first) = first.filter(|_| read.len() < 3 && !is_settled) {
            self.remainder = remainder::test(first, rectified, &read).unwrap_or(self.remainder);
        }
    }
}
