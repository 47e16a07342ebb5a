//! Reads symbols that are too blurred to threshold, by the paper's relaxation with the blur in the data term.
//!
//! The unknowns are the modules, each between −1 and 1. `patches.rs` and `outline.rs` propose where a symbol could be,
//! and `corners.rs` looks for blurred finders there. `template.rs` finds the size and a first blur from the patterns that
//! every symbol has. A `Run` then alternates between solving for the modules and refitting the light, the grid and the
//! blur, until error correction passes.

mod corners;
mod kernel;
mod light;
mod operator;
mod outline;
mod patches;
mod refit;
mod run;
mod solver;
mod template;
mod watched;

use self::kernel::Kernel;
use self::run::ROUND;
pub use self::run::Run;
use self::template::Template;
pub use self::watched::{Deblurring, DeblurringProgress, upright};
use super::grid::Grid;
use super::picture::Point;
use super::pyramid::{Pyramid, Tier};
use super::read::Trials;
use base::order::best_first;

/// A symbol is sought up to this many modules (version 15). The time grows with the square.
const LARGEST: usize = 77;
/// Finders are sought at these sizes, each of which is within a seventh of those beside it.
const FIRST_SIZES: [usize; 5] = [21, 25, 29, 37, 49];
/// With fewer pixels than this to a module, there are more unknowns than data.
const LEAST_MODULE: f64 = 1.02;
/// An outline in an enlargement is a little too small at first, so it is allowed this share of that. A lower share
/// spends time on codes that are too small to read.
const ENLARGED_SHARE: f64 = 0.9;
/// Only this many of the likeliest outlines have their corners looked at.
const MOST_OUTLINES: usize = 30;
/// Corners that score less hold no finders. On blurred photographs, nearly all that were read scored over 0.7.
const LEAST_CORNER_SCORE: f64 = 0.58;
/// A neat outline is evidence of its own, so its finders may be damaged, or blurred until their rings turn over. A
/// lower score spends time on plain squares.
const LEAST_NEAT_CORNER_SCORE: f64 = 0.45;
/// Another turn or size is tried if its corners score within this much of the best. A wider margin costs more
/// templates, and a narrower one can miss the right turn.
const CLOSE_SCORE: f64 = 0.08;
/// A template that fits worse than this lies on no symbol. On blurred photographs, all that were read fitted better.
const WORST_MISFIT: f64 = 1.0;
/// Before its blur and its size are chosen, a template may fit this many times worse. More leeway refines templates
/// that lie on no symbol, and less drops true ones early.
const LEEWAY_BEFORE_BLUR: f64 = 1.5;
const LEEWAY_BEFORE_SIZE: f64 = 1.3;
/// If a round blur fits worse than this, the blur may be a shake. A lower limit spends time on shakes that are not
/// there, and a higher one misses slight shakes.
const ROUND_BLUR_MISFIT: f64 = 0.4;
/// This is the floor of a template's variance while its grid and kernel are far off. A lower floor discards the very
/// samples that would move the grid, and a higher one lets clutter pull at it.
const ROUGH: f32 = 0.05;
/// A run whose misfit is below this has the right grid, since no wrong grid fits so well. A lower limit spends time on
/// rivals, and a higher one stays with a wrong size.
const GOOD_FIT: f64 = 0.015;
const RIVALS: usize = 4;
const KERNELS_TRIED: usize = 5;
const MOST_ROUNDS: usize = 14;
/// A template is a rival if its misfit is within this much of the best. A wider margin costs more runs, and a narrower
/// one can drop the right size.
const CLOSE_CALL: f64 = 0.45;
/// A run ends after this many setbacks.
const MOST_SETBACKS: usize = 3;
/// A round is a setback unless it brings the misfit below this share of the least so far. A higher share prolongs
/// hopeless runs, and a lower one ends slow runs that would read.
const LEAST_PROGRESS: f64 = 0.95;

/// Where a symbol may be. It has a grid for each size and turn that is worth trying.
pub struct Lead {
    pub grids: Vec<Grid>,
    /// It ranks leads of one origin. It is the merit of a triple of finders, or the score of an outline's corners.
    pub score: f64,
}

/// The places whose outline and corners look like a blurred symbol's, the likeliest first.
pub fn leads(pyramid: &Pyramid, only_size: Option<usize>) -> Vec<Lead> {
    let outlines = outline::outlines(pyramid).into_iter().take(MOST_OUTLINES);
    let lead = |outline: outline::Outline| {
        let least = if outline.is_neat { LEAST_NEAT_CORNER_SCORE } else { LEAST_CORNER_SCORE };
        Some(Lead::within(pyramid, outline.corners, only_size, outline.polarity))
            .filter(|lead| lead.score > least)
    };
    best_first(outlines.filter_map(lead), |lead| lead.score)
}

impl Lead {
    /// The corners are rough, and may start at any corner of the symbol.
    pub fn within(pyramid: &Pyramid, corners: [Point; 4], only_size: Option<usize>, polarity: f32) -> Self {
        let mut sizes = only_size.map_or(FIRST_SIZES.to_vec(), |size| vec![size]);
        sizes.retain(|&size| {
            size <= LARGEST && outline::area_of(&corners).sqrt() > least_module(pyramid) * size as f64
        });
        let placings = corners::placings(pyramid, corners, &sizes, polarity);
        let score = placings.first().map_or(0.0, |best| best.score);
        let rivals =
            placings.into_iter().take_while(|placing| placing.score > score - CLOSE_SCORE).take(RIVALS);
        Self { grids: rivals.map(|placing| placing.grid).collect(), score }
    }

    pub fn centre(&self) -> Point {
        self.grids.first().map_or_else(Point::zeros, Grid::centre)
    }

    /// The likeliest symbols there, the best first.
    fn templates(&self, pyramid: &Pyramid, only_size: Option<usize>) -> Vec<Template> {
        let is_possible = |grid: &Grid| {
            only_size.is_none_or(|only| only == grid.size)
                && grid.size <= LARGEST
                && grid.module() > least_module(pyramid)
        };
        let by_misfit = |templates: Vec<Template>| best_first(templates, |template| -template.misfit);
        let rough = |template: Template| template.aligned(pyramid, 3, ROUGH);
        let possible = self.grids.iter().filter(|grid| is_possible(grid)).cloned();
        let mut turned = by_misfit(possible.filter_map(Template::on).map(rough).collect());
        if turned
            .first()
            .is_some_and(|best| (ROUND_BLUR_MISFIT..LEEWAY_BEFORE_BLUR * WORST_MISFIT).contains(&best.misfit))
        {
            let shaken = turned
                .into_iter()
                .take(3)
                .map(|template| rough(template.with_best_of(pyramid, Kernel::few())));
            turned = by_misfit(shaken.collect());
        }
        let Some(first) =
            turned.first().filter(|best| best.misfit < LEEWAY_BEFORE_SIZE * WORST_MISFIT).cloned()
        else {
            return Vec::new();
        };

        // Larger and smaller sizes are tried for as long as they fit better.
        for step in [4, -4] {
            let mut last = first.clone();
            while let Some(next) =
                last.resized(last.grid.size.wrapping_add_signed(step)).filter(|next| is_possible(&next.grid))
            {
                let known = turned.iter().find(|other| other.grid.is_laid_like(&next.grid)).cloned();
                let next = known.unwrap_or_else(|| {
                    turned.push(rough(next));
                    turned[turned.len() - 1].clone()
                });
                last = if next.misfit < last.misfit { next } else { break };
            }
        }
        let mut templates = by_misfit(turned);
        let limit = WORST_MISFIT.min(templates[0].misfit + CLOSE_CALL);
        templates.retain(|template| template.misfit < limit);
        templates.truncate(RIVALS);
        templates
    }
}

/// A run from grey, with the kernel, gamma and grid that suit the template best.
fn start(pyramid: &Pyramid, template: Template, trials: &Trials) -> Run {
    let template = template
        .with_best_of(pyramid, Kernel::few())
        .aligned(pyramid, 3, 0.3 * ROUGH)
        .with_best_gamma(pyramid);
    let kernels = template.rank(pyramid, Kernel::many());
    let template = Template { kernel: kernels[0].clone(), ..template }.aligned(pyramid, 2, 0.0);
    let mut run = Run::new(tier_for(pyramid, template.grid.module()), &template, trials);
    run.choose_kernel(&kernels[..KERNELS_TRIED]);
    run
}

fn least_module(pyramid: &Pyramid) -> f64 {
    LEAST_MODULE * (ENLARGED_SHARE * pyramid.zoom).max(1.0)
}

fn tier_for<'a>(pyramid: &'a Pyramid, module: f64) -> &'a Tier<'a> {
    pyramid.resolving(module, 4.0)
}

/// The run that read most. Each rival gets two rounds, and the best then carries on while it gains.
pub fn deblur(pyramid: &Pyramid, lead: &Lead, only_size: Option<usize>, trials: &Trials) -> Option<Run> {
    let round = |run: &mut Run| {
        let tier = tier_for(pyramid, run.grid.module());
        (0..ROUND).any(|_| run.step(tier))
    };
    let mut runs = Vec::new();
    for template in lead.templates(pyramid, only_size) {
        let mut run = start(pyramid, template, trials);
        let is_right = round(&mut run) || round(&mut run) || run.progress() > 0 || run.misfit() < GOOD_FIT;
        runs.push(run);
        if is_right {
            break;
        }
    }
    let mut best = best_first(runs, |run| run.progress() as f64 - run.misfit()).into_iter().next()?;
    let mut least = best.misfit();
    let mut setbacks = 0;
    while !best.is_read() && setbacks < MOST_SETBACKS && best.steps < MOST_ROUNDS * ROUND {
        round(&mut best);
        setbacks += usize::from(best.misfit() > LEAST_PROGRESS * least);
        least = least.min(best.misfit());
    }
    Some(best)
}
