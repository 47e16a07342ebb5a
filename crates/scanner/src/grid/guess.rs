//! First guesses at the grid, ranked by how well they show the patterns that every symbol has.

use nalgebra::Matrix3;

use super::track::track;
use super::{Grid, finder_centres};
use crate::layout::Layout;
use crate::locate::Triple;
use crate::picture::Point;
use crate::plane::Correlation;
use crate::pyramid::{Pyramid, Tier};
use base::order::best_first;

/// An unlikely size takes at most this much from a grid's merit. With less, chance agreement puts a wrong size first,
/// and with more, misjudged finders do.
const SURPRISE_COST: f64 = 0.3;
/// A size's surprise is its squared error in units of the leeway, and sizes beyond this one are not tried. A higher
/// limit costs more grids, and a lower one loses codes whose ink has spread.
const MOST_SURPRISE: f64 = 1.5;
/// The finders tell the symbol's side to within this share, and three modules. It trades time against spread ink in the
/// same way.
const SIDE_ERROR: f64 = 0.07;
/// Eighteen random modules correlate this well with one of the versions that are in question.
const CHANCE_VERSION_FIT: f64 = 0.55;
/// This weighs the version pattern against the surprise, so that a clear one outvotes the finders. With more, a chance
/// match does too.
const VERSION_WEIGHT: f64 = 8.0;
/// The caller's own order of corners wins a tie by this much.
const GIVEN_TURN_BONUS: f64 = 0.05;
/// Finders that agree less than this with dark on light are light on dark. Nearer to zero, noise turns an ordinary code
/// over, and further from it, a noisy inverted code is missed.
const INVERTED_AGREEMENT: f64 = -0.3;
/// An alignment pattern must score this much to move the grid. A lower score adds wrong grids, and a higher one loses
/// codes in perspective.
const LEAST_ALIGNMENT_SCORE: f64 = 0.6;
/// An alignment pattern is sought up to this many half modules from its place.
const SEARCH_RADIUS: i32 = 12;
/// That search looks at a square of this many half modules, since the pattern reaches two modules further.
const SPAN: i32 = 2 * (SEARCH_RADIUS + 4) + 1;

pub struct Guess {
    pub grid: Grid,
    pub layout: &'static Layout,
    /// 1 for dark on light, −1 for light on dark.
    pub polarity: f64,
    /// The merit says how well the fixed patterns agree, and is at most about 1.
    pub merit: f64,
}

const SIZES_PER_TRIPLE: usize = 4;
const TRACKED_SIZES: usize = 3;

/// Flat grids, the likeliest first.
pub fn guesses_from_finders(pyramid: &Pyramid, triple: &Triple, only_size: Option<usize>) -> Vec<Guess> {
    let polarity = triple.finders[0].polarity;
    let mut guesses = Vec::new();
    for (layout, surprise) in likely_layouts(pyramid, triple, only_size).into_iter().take(SIZES_PER_TRIPLE) {
        let flat = [depths(triple), [1.0; 3]].map(|depths| through_finders(layout.size, triple, depths));
        let aligned =
            flat.iter().flatten().next().and_then(|grid| through_alignment(pyramid, grid, polarity));
        for grid in aligned.into_iter().chain(flat.into_iter().flatten()) {
            let merit = polarity * agreement(pyramid, &grid, layout, |at| !layout.in_finder(at))
                - SURPRISE_COST * surprise.clamp(0.0, 1.0);
            guesses.push(Guess { grid, layout, polarity, merit });
        }
    }
    best_first(guesses, |guess| guess.merit)
}

/// Grids that follow the modules, for the likeliest sizes in turn.
pub fn tracked_guesses(
    pyramid: &Pyramid,
    triple: &Triple,
    only_size: Option<usize>,
) -> impl Iterator<Item = Guess> {
    let polarity = triple.finders[0].polarity;
    let layouts = likely_layouts(pyramid, triple, only_size);
    let least = layouts.first().map_or(0.0, |&(_, surprise)| surprise);
    let rivals = layouts
        .into_iter()
        .take(TRACKED_SIZES)
        .filter(move |&(_, surprise)| surprise < least + MOST_SURPRISE);
    rivals.filter_map(move |(layout, _)| {
        let grid = track(pyramid, &through_finders(layout.size, triple, depths(triple))?, layout, triple);
        let merit = polarity * agreement(pyramid, &grid, layout, |at| !layout.in_finder(at));
        Some(Guess { grid, layout, polarity, merit })
    })
}

/// Gives the layouts with their surprises, the least first. Version patterns lie beside finders, so no bend can hide them.
fn likely_layouts(
    pyramid: &Pyramid,
    triple: &Triple,
    only_size: Option<usize>,
) -> Vec<(&'static Layout, f64)> {
    let [corner, right, below] = &triple.finders;
    let beside = [(right, 1.0), (below, -1.0)].into_iter().filter(|(finder, _)| finder.score > 0.0).map(
        |(finder, side)| {
            let tier = pyramid.resolving(finder.module(), 3.0);
            let way = finder.towards(corner.centre);
            let back = if way.x.abs() > way.y.abs() {
                Point::x() * way.x.signum()
            } else {
                Point::y() * way.y.signum()
            };
            let inwards = Point::new(back.y, -back.x) * side;
            std::array::from_fn::<f64, 18, _>(|bit| {
                let place = back * (7 - bit % 3) as f64 + inwards * ((bit / 3) as f64 - 3.0);
                let pixel = (finder.centre + finder.axes * place) / tier.scale;
                corner.polarity * f64::from(tier.between(pixel.x as f32, pixel.y as f32).iter().sum::<f32>())
            })
        },
    );
    let (beside, leeway): (Vec<_>, _) = (beside.collect(), 3.0 + SIDE_ERROR * triple.side + triple.doubt);
    let is_possible = |&size: &usize| {
        only_size.map_or((size as f64 - triple.side).abs() < 2.0 * leeway, |only| only == size)
    };
    let surprised = |layout: &'static Layout| {
        let size = layout.size;
        let pairs = |seen: &[f64; 18]| {
            let expected = (0..18).map(|bit| f64::from(layout.fixed[bit / 3 * size + size - 11 + bit % 3]));
            expected.zip(*seen).collect::<Correlation>().value()
        };
        let version = beside.iter().map(pairs).map(|fit| (fit - CHANCE_VERSION_FIT).max(0.0)).sum::<f64>();
        (layout, ((size as f64 - triple.side) / leeway).powi(2) - VERSION_WEIGHT * version)
    };
    let layouts = (21..=177).filter(is_possible).filter_map(Layout::of).map(surprised);
    best_first(
        layouts.filter(|&(_, surprise)| surprise < MOST_SURPRISE || only_size.is_some()),
        |(_, surprise)| -surprise,
    )
}

/// In perspective, a finder's area falls with the cube of its depth.
fn depths(triple: &Triple) -> [f64; 3] {
    triple.finders.map(|finder| finder.module().powf(-2.0 / 3.0))
}

/// Takes the corners as exact, though they may start at another corner than the top left.
pub fn guesses_from_corners(pyramid: &Pyramid, corners: [Point; 4], only_size: Option<usize>) -> Vec<Guess> {
    let mut guesses = Vec::new();
    for layout in (21..=177).filter(|&size| only_size.is_none_or(|only| only == size)).filter_map(Layout::of)
    {
        for turn in 0..4 {
            let turned = std::array::from_fn(|at| corners[(at + turn) % 4]);
            let Some(grid) = Grid::outlined(layout.size, turned) else { continue };
            let agreement = agreement(pyramid, &grid, layout, |at| layout.in_finder(at));
            let merit = agreement.abs() + if turn == 0 { GIVEN_TURN_BONUS } else { 0.0 };
            guesses.push(Guess {
                grid,
                layout,
                polarity: if agreement < INVERTED_AGREEMENT { -1.0 } else { 1.0 },
                merit,
            });
        }
    }
    let mut guesses = best_first(guesses, |guess| guess.merit);
    guesses.truncate(3);
    guesses
}

fn through_finders(size: usize, triple: &Triple, depths: [f64; 3]) -> Option<Grid> {
    let pixels = Matrix3::from_columns(&[0, 1, 2].map(|at| triple.finders[at].centre.push(1.0) * depths[at]));
    let places = Matrix3::from_columns(&finder_centres(size).map(|place| place.push(1.0)));
    Some(Grid::flat(size, pixels * places.try_inverse()?)).filter(Grid::is_sound)
}

/// Pins the fourth corner to the alignment pattern there.
fn through_alignment(pyramid: &Pyramid, grid: &Grid, polarity: f64) -> Option<Grid> {
    if grid.size == 21 {
        return None;
    }
    let place = Point::repeat(grid.size as f64 - 6.5);
    let tier = pyramid.resolving(grid.module(), 3.0);
    let offset = |x: i32, y: i32| Point::new(f64::from(x), f64::from(y)) / 2.0;
    let shades: Vec<i32> = (0..SPAN * SPAN)
        .map(|at| shade(tier, grid, place + offset(at % SPAN - SPAN / 2, at / SPAN - SPAN / 2)))
        .collect();
    let scored_row = |y: i32| {
        let correlations = alignment_correlations(&shades[((y + SEARCH_RADIUS) * SPAN) as usize..]);
        let shifts = (-SEARCH_RADIUS..).map(move |x| (x, y));
        shifts.zip(correlations).map(|((x, y), fit)| (polarity * fit, (x, y)))
    };
    let (_, (x, y)) = (-SEARCH_RADIUS..SEARCH_RADIUS + 1)
        .flat_map(scored_row)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .filter(|best| best.0 > LEAST_ALIGNMENT_SCORE)?;
    let [a, b, c] = finder_centres(grid.size);
    Grid::through(
        grid.size,
        [a, b, c, place],
        [a, b, c, place + offset(x, y)].map(|place| grid.flat_pixel(place)),
    )
}

/// The correlation of a dark alignment pattern with the shades, at each place along their first row. All the places
/// are summed at once, which the compiler can vectorise.
fn alignment_correlations(shades: &[i32]) -> impl Iterator<Item = f64> + use<> {
    const PLACES: usize = 2 * SEARCH_RADIUS as usize + 1;
    let [mut sums, mut squares, mut products] = [[0; PLACES]; 3];
    let mut pattern_sum = 0;
    for (i, j) in (0..25).map(|at: usize| (at % 5, at / 5)) {
        let expected = if i.abs_diff(2).max(j.abs_diff(2)) == 1 { 1 } else { -1 };
        pattern_sum += expected;
        for (place, shade) in shades[2 * (j * SPAN as usize + i)..][..PLACES].iter().enumerate() {
            sums[place] += shade;
            squares[place] += shade * shade;
            products[place] += shade * expected;
        }
    }
    (0..PLACES).map(move |place| {
        Correlation::from_sums(25, [pattern_sum, sums[place]], [25, squares[place]], products[place]).value()
    })
}

/// The correlation of the chosen fixed modules with what the grid shows there.
fn agreement(pyramid: &Pyramid, grid: &Grid, layout: &Layout, chosen: impl Fn(usize) -> bool) -> f64 {
    let tier = pyramid.resolving(grid.module(), 3.0);
    let pairs = layout.fixed.iter().enumerate().filter(|&(at, &fixed)| fixed != 0 && chosen(at)).map(
        |(at, &fixed)| {
            let centre = Point::new((at % grid.size) as f64 + 0.5, (at / grid.size) as f64 + 0.5);
            (f64::from(fixed), f64::from(shade(tier, grid, centre)))
        },
    );
    pairs.collect::<Correlation>().value()
}

/// The lightness around a place. The darkest channel counts double, since patterns may be coloured.
fn shade(tier: &Tier, grid: &Grid, place: Point) -> i32 {
    let [centre, left, right] = [(0.0, 0.0), (-0.25, -0.25), (0.25, -0.25)]
        .map(|(x, y)| grid.pixel(place + Point::new(x, y)) * tier.scale.recip());
    // Within a module the grid is as good as affine, so the two lower corners mirror the upper ones.
    let corners = [left, right, 2.0 * centre - left, 2.0 * centre - right];
    let [xs, ys] = [0, 1].map(|axis| corners.map(|corner| corner[axis] as f32).into());
    let (around, middle) = (tier.at_four(xs, ys), tier.at(centre.x as f32, centre.y as f32));
    let [r, g, b] = [0, 1, 2].map(|c| around[c].reduce_add() + i32::from(middle[c]));
    r + g + b + 2 * r.min(g).min(b)
}
