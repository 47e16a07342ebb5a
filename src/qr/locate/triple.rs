//! Picks out the finders that belong to one symbol.

use super::finder::Finder;
use crate::qr::picture::Point;
use crate::rank::best_first;

/// The top left, top right and bottom left finders.
#[derive(Clone, Copy)]
pub struct Triple {
    pub finders: [Finder; 3],
    /// The symbol's side in modules, as the finders' sizes and distances suggest.
    pub side: f64,
    merit: f64,
}

impl Triple {
    pub fn new(finders: [Finder; 3]) -> Option<Self> {
        let [corner, right, below] = &finders;
        let (across, down) = (Arm::new(corner, right)?, Arm::new(corner, below)?);
        let squareness = across.direction.perp(&down.direction);
        let imbalance = (across.length / down.length).ln().abs();
        let flaws = across.flaw + down.flaw + 2.0 * imbalance + 2.0 * (1.0 - squareness);
        let merit = finders.iter().map(|finder| finder.score).sum::<f64>() - flaws;
        (squareness > 0.8 && imbalance < 0.3).then_some(Self {
            finders,
            side: 0.5 * (across.length + down.length) + 7.0,
            merit,
        })
    }

    /// Whether `other` is this triple again, fitted no better.
    pub fn repeats(&self, other: &Self) -> bool {
        self.finders.iter().zip(&other.finders).all(|(a, b)| a.coincides(b))
            && other.merit < self.merit + 0.15
    }
}

/// The side of a symbol between two finders.
struct Arm {
    /// In modules.
    length: f64,
    /// Along the first finder's sides.
    direction: Point,
    flaw: f64,
}

impl Arm {
    fn new(from: &Finder, to: &Finder) -> Option<Self> {
        let (there, back) = (from.towards(to.centre), to.towards(from.centre));
        let (length, growth) = ((there.norm() * back.norm()).sqrt(), (there.norm() / back.norm()).ln().abs());
        // Round finders have no sides to line up with, so lying askew is a flaw and no more.
        let askew = |way: Point| way.amin() / way.norm();
        let flaw = 0.5 * growth + 0.3 * (askew(there) + askew(back));
        let plausible = from.polarity == to.polarity && (11.0..190.0).contains(&length) && growth < 0.8;
        plausible.then(|| Self { length, direction: there.normalize(), flaw })
    }
}

/// The plausible triples, likeliest first.
pub fn rank(finders: &[Finder]) -> Vec<Triple> {
    let mut triples = Vec::new();
    for &corner in finders {
        for &right in finders {
            triples.extend(finders.iter().filter_map(|&below| Triple::new([corner, right, below])));
        }
    }
    best_first(triples, |triple| triple.merit)
}

/// Where the third finder would be, for each pair among the best few.
pub fn missing_corners(finders: &[Finder]) -> Vec<Finder> {
    let best = &finders[..finders.len().min(3)];
    let mut guesses = Vec::new();
    for (from, to) in best.iter().flat_map(|from| best.iter().map(move |to| (from, to))) {
        if Arm::new(from, to).is_some() {
            let way = from.towards(to.centre);
            let turned = Point::new(-way.y, way.x);
            let steps = if way.amin() < 0.4 * way.amax() {
                vec![turned, -turned]
            } else {
                vec![0.5 * (way + turned)]
            };
            guesses.extend(
                steps.into_iter().map(|step| Finder { centre: from.centre + from.axes * step, ..*from }),
            );
        }
    }
    guesses.retain(|guess| !finders.iter().any(|finder| finder.coincides(guess)));
    guesses
}
