//! From the colours of the modules to the payloads.
//!
//! A symbol is read as a set of different layers, whatever their number and their colours. `levels.rs` thresholds each
//! channel against the light around it, and `layer.rs` tries error correction on the result. What passes either adds to
//! a layer that it shows or starts a new one, so no layer can be counted twice.
//!
//! Where thresholds fail, `calibrate.rs` learns a map from colours to bits, with `unmix.rs`. Once a layer is read,
//! `review.rs` fits how it becomes colours, with `mixing.rs`, and has `remainder.rs` test whether the rest holds further
//! layers. Only at the end does `channels.rs` say which layer is the red one.

mod calibrate;
mod channels;
mod layer;
mod levels;
mod message;
mod mixing;
mod payloads;
mod reed_solomon;
mod regression;
mod remainder;
mod review;
mod unmix;

pub use layer::Layer;
use nalgebra::Vector3;
pub use reed_solomon::Trials;
pub use regression::Regression;

use self::levels::between_local_levels;
use self::remainder::Remainder;
use super::grid::{Footprint, Rectified};
use super::layout::Layout;
use super::plane::{Correlation, Plane};
use base::order::best_first;

/// With one ink, at most this share of the data's variance lies off the finders' hue, as noise and fringes.
const MOST_OFF_HUE: f32 = 0.03;
/// Levels are taken over these many modules around: first widely against noise, then narrowly against shadows.
const LEVEL_RADII: [usize; 2] = [6, 2];

/// All that is known of one symbol. It grows with each grid that it is shown.
pub struct Reading {
    pub layout: &'static Layout,
    /// 1 for dark on light, −1 for light on dark.
    pub polarity: f32,
    /// Each has a corrected block that no other has. Those that are read whole come first.
    layers: Vec<Layer>,
    /// What the picture holds besides the layers that are read.
    remainder: Remainder,
    /// The share of the data's variance that lies off the finders' hue.
    off_hue: f32,
    /// The latest thresholded channels, light being 1. A symbol in one ink has only one.
    pub guesses: Vec<Plane>,
    trials: Trials,
}

impl Reading {
    pub fn new(layout: &'static Layout, polarity: f32, trials: Trials) -> Self {
        let guesses = vec![Plane::square(layout.size, layout.fixed.iter().map(|_| 0.0))];
        Self {
            layout,
            polarity,
            layers: Vec::new(),
            remainder: Remainder::Layers,
            off_hue: 0.0,
            guesses,
            trials,
        }
    }

    pub fn is_complete(&self) -> bool {
        self.by_channel().iter().all(|layer| layer.is_some_and(Layer::is_read))
    }

    /// The number of blocks that passed error correction.
    pub fn progress(&self) -> usize {
        self.layers.iter().map(Layer::corrected_blocks).sum()
    }

    /// The number of different layers that are read whole.
    pub fn layers_read(&self) -> usize {
        self.layers.iter().filter(|layer| layer.is_read()).count()
    }

    /// Reads the channels against their local dark and light levels. Gives how clearly the timing, alignment and version
    /// patterns show, from −1 to 1.
    pub fn threshold(&mut self, rectified: &Rectified, footprint: Footprint) -> f64 {
        let channels = rectified.planes(footprint);
        let hue = self.finder_contrasts(&channels);
        let grey = grey_of(&channels, hue);
        self.off_hue = self.share_off_hue(&channels, hue);
        for radius in LEVEL_RADII {
            let before = self.layers_read();
            let levelled =
                |channel: &Plane| Plane::mixed(&[between_local_levels(channel, radius)], &[self.polarity]);
            // Without a second hue the channels would only repeat the grey, with more noise.
            let mut guesses: Vec<Plane> = if self.off_hue < MOST_OFF_HUE {
                Vec::new()
            } else {
                channels.iter().map(levelled).collect()
            };
            let grey = levelled(&grey);
            guesses.iter().for_each(|guess| _ = self.offer(guess));
            if self.layers_read() == 0 {
                self.offer(&grey);
            }
            guesses.extend(guesses.is_empty().then_some(grey));
            self.guesses = guesses;
            if self.layers_read() > before {
                self.review(rectified);
            }
            if self.is_complete() {
                break;
            }
        }
        self.pattern_agreement()
    }

    /// Takes over layers that were read elsewhere, and says whether any was new.
    pub fn add_layers(&mut self, layers: impl IntoIterator<Item = Layer>) -> bool {
        let before = self.progress();
        self.layers.extend(layers.into_iter().filter(|layer| layer.corrected_blocks() > 0));
        self.tidy();
        self.progress() > before
    }

    pub fn into_layers(self) -> Vec<Layer> {
        self.layers
    }

    /// Tries error correction on a guess at some layer's modules, and says whether a block was gained.
    fn offer(&mut self, soft: &Plane) -> bool {
        let before = self.progress();
        if let Some((at, sign)) = self.shown_by(soft) {
            self.layers[at].absorb(&soft.values.iter().map(|value| sign * value).collect::<Vec<_>>());
        } else {
            let mut layer = Layer::new(self.layout, self.trials.clone());
            self.layers.extend(layer.absorb(&soft.values).then_some(layer));
        }
        self.tidy();
        self.progress() > before
    }

    fn shown_by(&self, soft: &Plane) -> Option<(usize, f32)> {
        let mut own =
            self.layers.iter().enumerate().filter(|(_, layer)| layer.layout.size == self.layout.size);
        own.find_map(|(at, layer)| Some((at, layer.sign_in(&soft.values)?)))
    }

    /// Orders the layers, and drops those that are part of another.
    fn tidy(&mut self) {
        let rank = |layer: &Layer| if layer.is_read() { f64::MAX } else { layer.corrected_blocks() as f64 };
        for layer in best_first(std::mem::take(&mut self.layers), rank) {
            if !self.layers.iter().any(|kept| kept.contains(&layer)) {
                self.layers.push(layer);
            }
        }
    }

    /// The modules of the layers that are read and lie on this grid.
    fn read_modules(&self) -> Vec<Plane> {
        let own = self.layers.iter().filter(|layer| layer.is_read() && layer.layout.size == self.layout.size);
        own.map(modules_of).collect()
    }

    fn pattern_agreement(&self) -> f64 {
        let layout = self.layout;
        let fixed = (0..layout.fixed.len()).filter(|&at| layout.fixed[at] != 0 && !layout.in_finder(at));
        let seen = |at: usize| self.guesses.iter().map(|guess| guess.values[at]).sum::<f32>();
        fixed.map(|at| (f64::from(layout.fixed[at]), f64::from(seen(at)))).collect::<Correlation>().value()
    }

    /// Gives each channel's contrast between the light and the dark modules of the finders.
    fn finder_contrasts(&self, channels: &[Plane; 3]) -> Vector3<f32> {
        let finders = (0..self.layout.fixed.len()).filter(|&at| self.layout.in_finder(at));
        Vector3::from_fn(|c, _| {
            let pairs = finders
                .clone()
                .map(|at| (f64::from(self.layout.fixed[at]), f64::from(channels[c].values[at])));
            pairs.collect::<Correlation>().line().0 as f32 * self.polarity
        })
    }

    fn share_off_hue(&self, channels: &[Plane; 3], hue: Vector3<f32>) -> f32 {
        let Some(hue) = hue.cast::<f64>().try_normalize(1e-3) else { return 1.0 };
        // Taking out the local mean takes out the light's own changes of colour.
        let changes = channels.each_ref().map(|channel| channel.minus(&channel.blurred(4)));
        let moments = mixing::moments(self.layout.data.iter().map(|&at| mixing::colour_at(&changes, at)));
        (1.0 - hue.dot(&(moments * hue)) / (moments.trace() + 1e-9)) as f32
    }
}

/// The channels weighted by their contrast in the finders, so that one ink of any colour shows at its best.
fn grey_of(channels: &[Plane; 3], hue: Vector3<f32>) -> Plane {
    Plane::mixed(channels, (hue / hue.abs().sum().max(1e-3)).as_slice())
}

/// A layer's modules, light being 1. Until it is read, those outside its corrected blocks are 0.
pub fn modules_of(layer: &Layer) -> Plane {
    let modules = layer.redrawn().unwrap_or_else(|| layer.known.clone());
    Plane::square(layer.layout.size, modules.into_iter().map(f32::from))
}
