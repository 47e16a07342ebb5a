//! Fits four sides to each patch, and keeps those that could be a symbol's outline.

use std::f64::consts::TAU;
use std::ops::{Range, RangeInclusive};

use super::patches::{Depths, Patch};
use crate::grid::Grid;
use crate::picture::Point;
use crate::pyramid::Pyramid;
use base::order::best_first;

/// Finer tiers would only add symbols with tiny modules, which the search finds by zooming in.
const MOST_PIXELS: usize = 250_000;
/// A patch's longer side has this many pixels of its tier. So each symbol is seen in about three tiers.
const SIDES: Range<usize> = 14..120;
/// The smallest symbol has about this many pixels at one pixel a module.
const LEAST_AREA: f64 = 400.0;
/// These depths make a patch, with its polarity. Most are near the paper's level, where a blurred symbol holds together.
const LEVELS: [(RangeInclusive<u8>, f32); 4] =
    [(35..=255, 1.0), (70..=255, 1.0), (110..=255, 1.0), (1..=175, -1.0)];
const DIRECTIONS: usize = 120;
/// A patch must fill this share of its outline. Light modules near the rim leave bays and holes.
const LEAST_FILL: f64 = 0.72;
/// An outline's area over its mean squared side must be this large. A square has 1. A lower limit lets lines of text
/// use up the tries, and a higher one loses slanted codes.
const LEAST_SQUARENESS: f64 = 0.45;
/// This weighs the logarithm of an outline's area against its fill, so that a symbol comes before its own parts. With
/// more, the label around the symbol comes first.
const SIZE_MERIT: f64 = 0.05;
/// An outline is neat if its fill and its squareness are both above this. A lower limit spends time on windows and
/// signs, and a higher one loses codes whose finders are blurred away.
const NEAT: f64 = 0.9;
/// It must also have this many pixels, which is three to a module of the smallest symbol. Letters are neat too.
const LEAST_NEAT_AREA: f64 = 4000.0;
/// Two outlines are the same if their corners are within this share of the side.
const SAME_OUTLINE: f64 = 0.08;
/// A texture must reach this many grey levels, and this share of the contrast in its patch. Lower limits spend time on
/// plain shapes, and higher ones lose the most blurred codes.
const LEAST_TEXTURE: f64 = 4.0;
const LEAST_TEXTURE_SHARE: f64 = 0.15;

/// A patch that may be a symbol.
pub struct Outline {
    /// They run clockwise, in pixels of the picture.
    pub corners: [Point; 4],
    /// 1 if it is darker than its surroundings, and −1 if it is lighter.
    pub polarity: f32,
    /// Whether it is nearly a square, and nearly filled.
    pub is_neat: bool,
    merit: f64,
}

/// The likeliest come first.
pub fn outlines(pyramid: &Pyramid) -> Vec<Outline> {
    let normals: Vec<Point> = (0..DIRECTIONS)
        .map(|at| (TAU * at as f64 / DIRECTIONS as f64).sin_cos())
        .map(|(sine, cosine)| Point::new(cosine, sine))
        .collect();
    let mut found = Vec::new();
    for tier in pyramid.tiers.iter().filter(|tier| tier.pixels.len() <= MOST_PIXELS) {
        let depths = Depths::new(&tier.grey().box_mean(1));
        let least_side = SIDES.start.max((LEAST_AREA.sqrt() * pyramid.zoom / tier.scale) as usize);
        for (level, polarity) in LEVELS {
            for Patch { rim, area } in depths.patches(level, least_side..SIDES.end) {
                let corners = enclosing(&rim, &normals);
                let fill = area as f64 / area_of(&corners);
                let sides = [0, 1, 2, 3].map(|at| (corners[at] - corners[(at + 1) % 4]).norm());
                let squareness = 4.0 * area_of(&corners) / sides.iter().map(|side| side * side).sum::<f64>();
                if fill > LEAST_FILL && squareness > LEAST_SQUARENESS {
                    let corners = corners.map(|corner| corner * tier.scale);
                    let merit = fill.min(1.0) + SIZE_MERIT * (area as f64).ln();
                    found.push(Outline {
                        corners,
                        polarity,
                        is_neat: fill.min(squareness) > NEAT
                            && area_of(&corners) > LEAST_NEAT_AREA * pyramid.zoom.powi(2),
                        merit,
                    });
                }
            }
        }
    }
    let mut distinct: Vec<Outline> = Vec::new();
    for outline in best_first(found, |outline| outline.merit) {
        let near = SAME_OUTLINE * area_of(&outline.corners).sqrt();
        let is_same = |other: &Outline| {
            outline.polarity == other.polarity
                && outline
                    .corners
                    .iter()
                    .all(|corner| other.corners.iter().any(|other| (corner - other).norm() < near))
        };
        if !distinct.iter().any(is_same)
            && area_of(&outline.corners) > LEAST_AREA * pyramid.zoom.powi(2)
            && is_textured(pyramid, &outline)
        {
            distinct.push(outline);
        }
    }
    distinct
}

/// Whether the inside varies from place to place as modules do. Most patches are plain, or only shaded.
fn is_textured(pyramid: &Pyramid, outline: &Outline) -> bool {
    const SAMPLES: usize = 10;
    let Some(grid) = Grid::outlined(SAMPLES + 2, outline.corners) else { return false };
    let tier = pyramid.resolving(grid.module(), 2.0);
    let shade = |x: f64, y: f64| {
        let pixel = grid.flat_pixel(Point::new(x, y)) / tier.scale;
        // In a colour code the three layers partly cancel in their mean, so green alone is taken.
        tier.between(pixel.x as f32, pixel.y as f32)[1]
    };
    let inside: [f32; SAMPLES * SAMPLES] =
        std::array::from_fn(|at| shade((at % SAMPLES) as f64 + 1.5, (at / SAMPLES) as f64 + 1.5));
    // This difference is zero for stripes along either side, and for an even slope.
    let twist = |at: usize| {
        let first = at / (SAMPLES - 1) * SAMPLES + at % (SAMPLES - 1);
        f64::from(
            (inside[first] - inside[first + 1] - inside[first + SAMPLES] + inside[first + SAMPLES + 1]).abs(),
        )
    };
    let typical = base::order::median((0..(SAMPLES - 1).pow(2)).map(twist)).unwrap_or(0.0);
    let [least, most] =
        inside.iter().fold([255.0f32, 0.0], |[least, most], &value| [least.min(value), most.max(value)]);
    typical > LEAST_TEXTURE && typical > LEAST_TEXTURE_SHARE * f64::from(most - least)
}

/// The least rectangle around the points, with each side then turned for as long as the area falls.
fn enclosing(points: &[Point], normals: &[Point]) -> [Point; 4] {
    let touching = |&normal: &Point| {
        let along = points.iter().map(|point| point.dot(&normal));
        (normal, along.fold(f64::MIN, |most, along| if along > most { along } else { most }))
    };
    let lines: Vec<(Point, f64)> = normals.iter().map(touching).collect();
    let corners = |sides: [usize; 4]| {
        [0, 1, 2, 3].map(|at| {
            let [(a, p), (b, q)] = [at, (at + 1) % 4].map(|side| lines[sides[side] % DIRECTIONS]);
            Point::new(p * b.y - q * a.y, q * a.x - p * b.x) / a.perp(&b)
        })
    };
    let least = |choices: &mut dyn Iterator<Item = [usize; 4]>| {
        choices.min_by(|a, b| area_of(&corners(*a)).total_cmp(&area_of(&corners(*b)))).unwrap_or_default()
    };
    let mut sides =
        least(&mut (0..DIRECTIONS / 4).map(|first| [4, 5, 6, 7].map(|side| first + side * DIRECTIONS / 4)));
    for side in (0..4).cycle().take(24) {
        let turned =
            |by: usize| std::array::from_fn(|at| if at == side { sides[at] + by - 1 } else { sides[at] });
        sides = least(&mut [1, 0, 2].into_iter().map(turned));
    }
    corners(sides)
}

pub fn area_of([a, b, c, d]: &[Point; 4]) -> f64 {
    0.5 * (c - a).perp(&(d - b)).abs()
}
