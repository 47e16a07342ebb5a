//! Evens out the light over a symbol, one channel at a time.

use crate::grid::{Footprint, Rectified};
use crate::plane::Plane;

/// A neighbourhood has both levels to measure if its share of light modules is in this range.
const MIXED: std::ops::Range<f32> = 0.02..0.98;
/// This only keeps a blank area from being divided by zero.
const LEAST_CONTRAST: f32 = 0.01;
/// This many grey levels are added to the mean, so that noise in the dark is not blown up.
const DARK_OFFSET: f32 = 4.0;
/// The light is the mean over this many modules around. A smaller radius would follow shadows, and the modules too.
const LIGHT_RADIUS: usize = 8;

/// Scales a channel so that, around each module, the dark modules lie near −1 and the light ones near 1.
pub fn between_local_levels(channel: &Plane, radius: usize) -> Plane {
    let mean = channel.blurred(radius);
    // Splitting at the mean alone would go wrong where one of the two prevails, as in a finder.
    let mut threshold = mean.clone();
    let mut half_contrast = Plane { values: vec![channel.deviation(); channel.values.len()], ..mean };
    for _ in 0..2 {
        let is_light = channel.zip(&threshold, |value, threshold| f32::from(value > threshold));
        let share = is_light.blurred(radius);
        let light_part = channel.zip(&is_light, |value, light| value * light).blurred(radius);
        for at in (0..channel.values.len()).filter(|&at| MIXED.contains(&share.values[at])) {
            let light = light_part.values[at] / share.values[at];
            let dark = (mean.values[at] - light_part.values[at]) / (1.0 - share.values[at]);
            threshold.values[at] = 0.5 * (light + dark);
            half_contrast.values[at] = 0.5 * (light - dark);
        }
    }
    channel
        .zip(&threshold, |value, threshold| value - threshold)
        .zip(&half_contrast, |offset, half| offset / half.max(LEAST_CONTRAST))
}

/// What a grid shows of each module, relative to the light that falls there.
pub struct Sight {
    /// Red, green and blue, or only a grey. Each is zero on average.
    pub colours: Vec<Plane>,
    /// How the colours change within the module.
    pub details: Vec<Plane>,
}

impl Sight {
    pub fn new(rectified: &Rectified) -> Self {
        let [whole, middle] =
            [Footprint::Whole, Footprint::Middle].map(|footprint| rectified.planes(footprint));
        let means = whole.each_ref().map(|channel| channel.blurred(LIGHT_RADIUS));
        let relative =
            |(plane, mean): (Plane, &Plane)| plane.zip(mean, |value, mean| value / (mean + DARK_OFFSET));
        let colours = whole.iter().zip(&means).map(|(channel, mean)| (channel.minus(mean), mean));
        let peaks = middle.iter().zip(&whole).map(|(middle, whole)| middle.minus(whole));
        let details =
            peaks.chain([0, 1].into_iter().flat_map(|axis| rectified.planes(Footprint::Slope(axis))));
        Self {
            colours: colours.map(relative).collect(),
            details: details.zip(means.iter().cycle()).map(relative).collect(),
        }
    }
}
