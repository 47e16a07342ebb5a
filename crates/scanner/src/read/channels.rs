//! Says which of the layers that were found is the red one, which the green and which the blue.

use nalgebra::Matrix3;

use super::levels::Sight;
use super::mixing;
use super::remainder::Remainder;
use super::unmix::Unmixer;
use super::{Layer, Reading, modules_of};
use crate::grid::Rectified;
use crate::picture::Picture;
use crate::plane::Plane;

const ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
/// A dark mode inverts a picture and turns its hues half round, as CSS's `hue-rotate(180deg)` does, and clips the result.
/// The columns are the mean colours that the three layers then add.
const DARK_MODE: Matrix3<f32> = Matrix3::new(-0.072, 0.928, 0.072, 0.426, 0.43, 0.144, 0.213, 0.787, -0.213);
/// Less than this many grey levels may be the rounding of the layers that were read, and so counts as light.
const FAINTEST_REST: f32 = 2.0;
/// A layer fills a second channel if it has this share of its strength there. Magenta, the ink that bleeds most, takes away
/// under half as much blue as green.
const OWN_CHANNEL: f32 = 0.75;
/// A layer only bleeds into a channel if it has less than this share of the strength of that channel's own layer.
const BLEEDING: f32 = 0.5;

impl Reading {
    /// The layers of red, green and blue, as far as any of their blocks is corrected.
    pub(super) fn by_channel(&self) -> [Option<&Layer>; 3] {
        match (&self.layers[..], self.layers_read()) {
            ([only], 1) if !self.remainder.holds_layers() => return [Some(only); 3],
            ([], _) => return [None; 3],
            _ => {}
        }
        let layers = &self.layers[..self.layers.len().min(3)];
        let (order, likeness) = best_order(layers, &Matrix3::identity());
        let is_inverted = layers.iter().map(|layer| layer.colour.sum()).sum::<f32>() < 0.0;
        if let (order, dark_likeness) = best_order(layers, &DARK_MODE)
            && is_inverted
            && dark_likeness > likeness
        {
            return order.map(|at| layers.get(at));
        }
        // Two layers may hold the same message. Then one is found, which fills two channels and leaves nothing unexplained.
        let twin = |channel: usize| {
            let [first, second] = layers else { return None };
            let fills = |own: &Layer, other: &Layer| {
                let [own, other] = [own, other].map(|layer| layer.colour.abs());
                let others_channel = other.imax();
                own[channel] > OWN_CHANNEL * own.max()
                    && other[channel] < BLEEDING * own[channel]
                    && own[others_channel] < BLEEDING * other[others_channel]
            };
            let pair = [(first, second), (second, first)].into_iter().find(|(own, other)| fills(own, other));
            pair.filter(|_| self.remainder == Remainder::Nothing && second.is_read()).map(|(own, _)| own)
        };
        [0, 1, 2].map(|channel| layers.get(order[channel]).or_else(|| twin(channel)))
    }

    /// The best guess at the modules of red, green and blue, light being 1, unless the layers differ in size.
    ///
    /// Beside layers that were read, a lost one is what they leave of its channel of `colours`. So it is no copy of theirs.
    pub fn decisions(&self, colours: &[Plane; 3]) -> Option<[Plane; 3]> {
        let (layers, read) = (self.by_channel(), self.read_modules());
        let rest =
            mixing::remainder(colours, mixing::terms(&read), &self.layout.data).filter(|_| !read.is_empty());
        let guess = |channel: usize| match &rest {
            Some(rest) => {
                let module = |(&value, &fixed): (&f32, &i8)| match fixed {
                    0 => (value + FAINTEST_REST).signum(),
                    _ => fixed.into(),
                };
                Plane::square(
                    self.layout.size,
                    rest[channel].values.iter().zip(&self.layout.fixed).map(module),
                )
            }
            None => {
                let guess = &self.guesses[channel % self.guesses.len()];
                guess.zip(guess, |value, _| value.signum())
            }
        };
        let decide = |channel: usize| {
            layers[channel].filter(|layer| layer.is_read()).map_or_else(|| guess(channel), modules_of)
        };
        layers
            .iter()
            .flatten()
            .all(|layer| layer.layout.size == self.layout.size)
            .then(|| [0, 1, 2].map(decide))
    }

    /// What the picture says of a layer that was read, through the map that suits its true modules best.
    pub fn unmixed(&self, rectified: &Rectified, channel: usize) -> Option<Plane> {
        let layer = self.by_channel()[channel].filter(|layer| layer.layout.size == self.layout.size)?;
        let (modules, mut others) = (modules_of(layer), self.read_modules());
        let own = others.iter().position(|other| other.values == modules.values)?;
        others.remove(own);
        others.truncate(2);
        Some(Unmixer::new(self.layout, &Sight::new(rectified), &others, true)?.improved(&modules, &[]))
    }

    /// The symbol without errors, if every layer was read and all have one size.
    pub fn clean(&self) -> Option<Picture> {
        let size = self.layout.size;
        let [red, green, blue] =
            self.by_channel().map(|layer| layer.filter(|layer| layer.layout.size == size)?.redrawn());
        let layers = [red?, green?, blue?];
        Some(Picture::from_fn(size, size, |x, y| {
            layers.each_ref().map(|layer| if layer[y * size + x] > 0 { 255 } else { 0 })
        }))
    }
}

/// For each channel the place of its layer, and how like the layers' colours then are to the columns of `inks`.
fn best_order(layers: &[Layer], inks: &Matrix3<f32>) -> ([usize; 3], f32) {
    let cosine = |layer: &Layer, channel: usize| {
        layer.colour.dot(&inks.column(channel).normalize()).abs() / (layer.colour.norm() + 1e-6)
    };
    let likeness = |order: [usize; 3]| (0..3).filter_map(|c| Some(cosine(layers.get(order[c])?, c))).sum();
    let choices = ORDERS.map(|order| (order, likeness(order)));
    choices.into_iter().fold(choices[0], |best, next| if next.1 > best.1 { next } else { best })
}
