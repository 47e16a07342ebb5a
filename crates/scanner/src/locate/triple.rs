//! Picks out the finders that belong to one symbol.

use super::finder::Finder;
use crate::picture::Point;
use crate::pyramid::Pyramid;
use base::order::best_first;

/// On a sheet every finder lines up with many others, but its own partners are among the nearest.
const ARMS_PER_FINDER: usize = 8;
/// This is the sine of the least angle between a symbol's sides, about 49°, once the corner finder's own slant is
/// undone. A lower limit admits more chance triples, and a higher one loses codes in steep perspective.
const LEAST_SQUARENESS: f64 = 0.75;
/// The logarithm of the ratio of the two sides may be this large, which is a ratio of about 1.6. It trades chance
/// triples against perspective in the same way.
const MOST_IMBALANCE: f64 = 0.45;
/// A triple is tried again if its finders now score this much more in all. A smaller gain repeats work, and a larger
/// one wastes the better fit of a later view.
const CLEARLY_BETTER: f64 = 0.15;
/// Finders are 14 to 170 modules apart. This range allows for modules that are misjudged by a third.
const ARM_LENGTHS: std::ops::Range<f64> = 11.0..230.0;
/// The logarithm of the ratio of two finders' sizes may be this large, which is a ratio of 3.
const MOST_GROWTH: f64 = 1.1;
/// This weighs unequal sizes against the finders' scores. With less, chance triples come first and cost time, and with
/// more, codes in perspective come last.
const GROWTH_FLAW: f64 = 0.4;
/// This weighs finders that are out of line against their scores. With less, chance triples come first and cost time,
/// and with more, bent codes come last.
const ASKEW_FLAW: f64 = 0.5;
/// This weighs the logarithm of an arm's length, so that on a sheet the near partners win. With more, the finders of
/// neighbouring codes win over a large code's own.
const LENGTH_FLAW: f64 = 0.3;
/// This is the most that the timing pattern beside one finder adds to a triple's merit. With less, the finders of
/// neighbouring codes are paired, and with more, bent codes come last.
const TIMING_MERIT: f64 = 0.3;
/// Two finders share a side if the line between them has at most this slope, which is about 22°, halfway to the
/// diagonal.
const SIDE_SLOPE: f64 = 0.4;

/// The top left, top right and bottom left finders.
#[derive(Clone, Copy)]
pub struct Triple {
    pub finders: [Finder; 3],
    /// The symbol's side in modules, as the finders' sizes and distances suggest.
    pub side: f64,
    /// How far the two sides disagree about that.
    pub doubt: f64,
    pub merit: f64,
}

impl Triple {
    fn new(corner: &Finder, across: &Arm, down: &Arm) -> Option<Self> {
        let squareness = across.direction.perp(&down.direction);
        let imbalance = (across.length / down.length).ln().abs();
        let flaws = across.flaw + down.flaw + 2.0 * imbalance + 2.0 * (1.0 - squareness);
        let finders = [*corner, across.end, down.end];
        let merit = finders.iter().map(|finder| finder.score).sum::<f64>() - flaws
            + across.timing[0]
            + down.timing[1];
        (squareness > LEAST_SQUARENESS && imbalance < MOST_IMBALANCE).then_some(Self {
            finders,
            side: 0.5 * (across.length + down.length) + 7.0,
            doubt: 0.5 * (across.length - down.length).abs(),
            merit,
        })
    }

    /// Whether `other` is this triple again, fitted no better.
    pub fn repeats(&self, other: &Self) -> bool {
        let score = |triple: &Self| triple.finders.iter().map(|finder| finder.score).sum::<f64>();
        self.finders.iter().zip(&other.finders).all(|(a, b)| a.coincides(b))
            && score(other) < score(self) + CLEARLY_BETTER
    }
}

/// The side of a symbol between two finders.
struct Arm {
    end: Finder,
    /// The length is in modules.
    length: f64,
    /// The direction is measured along the first finder's sides.
    direction: Point,
    flaw: f64,
    /// How much the modules alternate where the timing pattern would be, on its right and on its left.
    timing: [f64; 2],
}

impl Arm {
    fn new(from: &Finder, to: &Finder) -> Option<Self> {
        let (there, back) = (from.towards(to.centre), to.towards(from.centre));
        let length = (there.norm() * back.norm()).sqrt();
        let growth = (there.norm() / back.norm()).ln().abs();
        // Round finders have no sides to line up with, so lying askew is a flaw and no more.
        let askew = |way: Point| way.amin() / way.norm();
        let flaw = GROWTH_FLAW * growth + ASKEW_FLAW * (askew(there) + askew(back));
        let plausible = from.polarity == to.polarity && ARM_LENGTHS.contains(&length) && growth < MOST_GROWTH;
        plausible.then(|| Self { end: *to, length, direction: there.normalize(), flaw, timing: [0.0; 2] })
    }

    /// Only the few modules beside each finder count, since those in between may be bent away.
    fn with_timing(self, pyramid: &Pyramid, from: &Finder) -> Self {
        let beside = |finder: &Finder, other: &Finder, side: f64| {
            let tier = pyramid.resolving(finder.module(), 3.0);
            let way = finder.towards(other.centre).normalize();
            let shade = |along: f64, aside: f64| {
                let at = (finder.centre + finder.axes * (way * along + Point::new(-way.y, way.x) * aside))
                    / tier.scale;
                tier.between(at.x as f32, at.y as f32).iter().sum::<f32>()
            };
            let wave: f32 =
                (5..9).map(|at| shade(at.into(), 3.0 * side) * if at % 2 == 0 { 0.5 } else { -0.5 }).sum();
            let contrast = 0.5 * (shade(2.0, 0.0) + shade(0.0, 2.0 * side)) - shade(0.0, 0.0);
            TIMING_MERIT * f64::from(wave * contrast / (contrast * contrast + 1.0)).clamp(-0.3, 1.0)
        };
        Self {
            timing: [1.0, -1.0].map(|side| beside(from, &self.end, side) + beside(&self.end, from, -side)),
            ..self
        }
    }
}

fn arms(pyramid: &Pyramid, from: &Finder, finders: &[Finder]) -> Vec<Arm> {
    let arms = best_first(finders.iter().filter_map(|to| Arm::new(from, to)), |arm| {
        -arm.flaw - LENGTH_FLAW * arm.length.ln()
    });
    arms.into_iter().take(ARMS_PER_FINDER).map(|arm| arm.with_timing(pyramid, from)).collect()
}

/// The plausible triples, likeliest first.
pub fn rank(pyramid: &Pyramid, finders: &[Finder]) -> Vec<Triple> {
    let mut triples = Vec::new();
    for corner in finders {
        let arms = arms(pyramid, corner, finders);
        for across in &arms {
            triples.extend(arms.iter().filter_map(|down| Triple::new(corner, across, down)));
        }
    }
    best_first(triples, |triple| triple.merit)
}

/// Triples of two of these finders and a third that is only supposed, likeliest first.
pub fn completed(pyramid: &Pyramid, finders: &[Finder]) -> Vec<Triple> {
    let mut triples = Vec::new();
    for from in finders {
        for arm in arms(pyramid, from, finders) {
            let way = from.towards(arm.end.centre);
            let supposed = |step: Point| {
                let centre = from.centre + from.axes * (step * (arm.length / way.norm()));
                Finder { centre, score: 0.0, ..*from }
            };
            let turned = Point::new(-way.y, way.x);
            let is_a_side = way.amin() < SIDE_SLOPE * way.amax();
            let corners = if is_a_side {
                vec![[*from, arm.end, supposed(turned)], [*from, supposed(-turned), arm.end]]
            } else {
                vec![[supposed(0.5 * (way - turned)), arm.end, *from]]
            };
            triples.extend(corners.iter().filter_map(|[corner, right, below]| {
                let [across, down] =
                    [right, below].map(|end| Some(Arm::new(corner, end)?.with_timing(pyramid, corner)));
                Triple::new(corner, &across?, &down?)
            }));
        }
    }
    best_first(triples, |triple| triple.merit)
}
