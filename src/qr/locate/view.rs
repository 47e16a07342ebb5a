//! The grey and two-tone versions of a picture in which finders are sought.

use crate::qr::picture::{Pyramid, Tier};
use crate::qr::plane::Plane;
use crate::rank::best_first;
use crate::{Graph, Model, Options, Problem, denoise};

#[derive(Clone, Copy, PartialEq)]
pub enum Shade {
    /// Finders are alike in all layers, so the mean has the least noise.
    Mean,
    /// The darkest channel, which shows a finder of any colour against white.
    Darkest,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Filter {
    None,
    Blur,
    /// The binary TV model decides between light and dark.
    Restore,
}

pub struct View {
    pub plane: Plane,
    /// Which pixels are dark.
    pub marks: Vec<bool>,
    /// The side of a pixel, in pixels of the picture.
    pub scale: f64,
    /// The distance, in pixels of the picture, beyond which the noise of `plane` is independent.
    pub grain: f64,
}

/// Tiers, shades and filters, in the order in which they tend to pay off.
pub fn plan(pyramid: &Pyramid) -> Vec<(usize, Shade, Filter)> {
    let pixels = |tier: usize| pyramid.tiers[tier].pixels.len();
    let up_to = |most: usize| {
        let tiers = (0..pyramid.tiers.len()).filter(|&tier| pixels(tier) <= most);
        // Cheap tiers come first, from fine to coarse; then the costly ones, from coarse to fine.
        best_first(tiers, |&tier| -(if pixels(tier) <= 400_000 { tier } else { pixels(tier) } as f64))
            .into_iter()
    };
    [
        (Shade::Mean, Filter::None, 16_000_000),
        (Shade::Darkest, Filter::None, 4_000_000),
        (Shade::Mean, Filter::Blur, 4_000_000),
        (Shade::Mean, Filter::Restore, 1_000_000),
        (Shade::Darkest, Filter::Blur, 1_000_000),
    ]
    .into_iter()
    .flat_map(|(shade, filter, most)| up_to(most).map(move |tier| (tier, shade, filter)))
    .collect()
}

impl View {
    /// `None` where the view would show nothing new.
    pub fn new(tier: &Tier, shade: Shade, filter: Filter) -> Option<Self> {
        let colourless = || tier.pixels.iter().all(|[r, g, b]| r.abs_diff(*g) < 40 && g.abs_diff(*b) < 40);
        let grey = match shade {
            Shade::Mean => |[r, g, b]: [u8; 3]| (f32::from(r) + f32::from(g) + f32::from(b)) / 3.0,
            Shade::Darkest if colourless() => return None,
            Shade::Darkest => |[r, g, b]: [u8; 3]| f32::from(r.min(g).min(b)),
        };
        let raw = Plane {
            width: tier.width,
            height: tier.height,
            values: tier.pixels.iter().map(|&p| grey(p)).collect(),
        };
        let threshold = raw.box_mean((tier.width.min(tier.height) / 10).clamp(8, 40));
        let darker =
            |plane: &Plane| plane.values.iter().zip(&threshold.values).map(|(v, t)| *v < t - 1.0).collect();
        let (marks, plane) = match filter {
            Filter::None => (darker(&raw), raw),
            Filter::Blur => {
                let blurred = raw.blurred(1);
                (darker(&blurred), blurred)
            }
            Filter::Restore => {
                (restored(&raw.zip(&threshold, |value, threshold| value - threshold))?, raw.box_mean(1))
            }
        };
        let grain = tier.scale * if filter == Filter::None { 1.0 } else { 2.5 };
        Some(Self { plane, marks, scale: tier.scale, grain })
    }
}

fn restored(contrast: &Plane) -> Option<Vec<bool>> {
    let noise = contrast.noise();
    if noise < 0.3 * contrast.deviation() || noise == 0.0 {
        return None;
    }
    let graph = Graph::Grid { width: contrast.width, height: contrast.height };
    let data = contrast.values.iter().map(|value| f64::from(value / noise)).collect();
    let problem = Problem::new(Model::BinaryTv, graph, (1, 1), 0.6, data).ok()?;
    // Locating needs the outlines and no proof, so a few iterations do.
    let answer = denoise(problem, Options::default().max_iterations(8)).ok()?;
    Some(answer.relaxed.iter().map(|&value| value < 0.0).collect())
}
