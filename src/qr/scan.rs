//! The scanner's entry point: locate a symbol, read it, and report.

use super::grid::{guesses_from_corners, guesses_from_finders};
use super::layout::is_symbol_size;
use super::locate::{Locator, Triple};
use super::picture::{Picture, Point, Pyramid};
use super::report::{Channel, Failure, Scan, Symbol};
use super::search::{Attempt, Search};
use super::straighten::straighten;
use super::text::TextDecoder;
use crate::error::{Result, check_numbers, invalid};

const GUESSES_PER_TRIPLE: usize = 4;

/// Hints for [`scan`].
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct ScanOptions {
    corners: Option<[[f64; 2]; 4]>,
    modules: Option<usize>,
    straighten: bool,
}

impl ScanOptions {
    /// Reads the symbol with these outer corners, in pixels and clockwise from its top left, instead of
    /// searching. They may be off by a module or two.
    pub fn corners(self, corners: [[f64; 2]; 4]) -> Self {
        Self { corners: Some(corners), ..self }
    }

    /// The symbol's side in modules.
    pub fn modules(self, modules: usize) -> Self {
        Self { modules: Some(modules), ..self }
    }

    /// Whether to fill in [`Symbol::straightened`].
    pub fn straighten(self, straighten: bool) -> Self {
        Self { straighten, ..self }
    }

    fn validate(&self) -> Result<()> {
        if let Some(modules) = self.modules.filter(|&modules| !is_symbol_size(modules)) {
            return Err(invalid("modules", modules, "one of 21, 25, 29, … 177"));
        }
        let Some(corners) = self.corners else { return Ok(()) };
        check_numbers("corners", corners.as_flattened(), -1e9, 1e9)?;
        let side = |at: usize| Point::from(corners[(at + 1) % 4]) - Point::from(corners[at % 4]);
        let turns = [0, 1, 2, 3].map(|at| side(at).perp(&side(at + 1)));
        if turns.iter().all(|&turn| turn > 0.0) || turns.iter().all(|&turn| turn < 0.0) {
            return Ok(());
        }
        Err(invalid("corners", format!("{corners:?}"), "four points in order around a convex shape"))
    }
}

/// Finds one QR code in a picture, in colour or black and white, and reads what passes error correction.
/// A picture without a code gives no payloads, and no error.
///
/// # Errors
/// If the options name an impossible size or outline.
pub fn scan(picture: &Picture, options: &ScanOptions) -> Result<Scan> {
    scan_with_decoder(picture, options, |label, bytes| {
        let encoding = encoding_rs::Encoding::for_label(label.as_bytes())?;
        encoding.decode_without_bom_handling_and_without_replacement(bytes).map(String::from)
    })
}

/// Not public interface. The WebAssembly build borrows its host's decoder, whose tables for Chinese,
/// Japanese and Korean would otherwise make up a third of the download.
#[doc(hidden)]
pub fn scan_with_decoder(picture: &Picture, options: &ScanOptions, decoder: TextDecoder) -> Result<Scan> {
    options.validate()?;
    // A light code on a transparent ground shows only against black.
    let backdrops = [255].into_iter().chain(std::iter::once(0).filter(|_| picture.has_transparency()));
    let mut scans =
        backdrops.filter_map(|backdrop| scan_pyramid(&Pyramid::new(picture, backdrop), options, decoder));
    Ok(scans.next().unwrap_or_else(|| Scan {
        payloads: Vec::new(),
        failures: vec![Failure { channel: Channel::All, reason: "no code found".to_owned() }],
        symbol: None,
    }))
}

fn scan_pyramid(pyramid: &Pyramid, options: &ScanOptions, decoder: TextDecoder) -> Option<Scan> {
    let mut search = Search::new(pyramid);
    let try_triple = |search: &mut Search, triple: Triple| {
        let guesses = guesses_from_finders(pyramid, &triple, options.modules);
        search.try_guesses(guesses.into_iter().take(GUESSES_PER_TRIPLE).collect(), false)
    };
    if let Some(corners) = options.corners.map(|corners| corners.map(Point::from)) {
        let mut best = guesses_from_corners(pyramid, corners, options.modules);
        let others = best.split_off(best.len().min(1));
        let _ = search.try_guesses(best, true)
            || Locator::near_corners(pyramid, corners, options.modules)
                .is_some_and(|triple| try_triple(&mut search, triple))
            || search.try_guesses(others, true);
    } else {
        Locator::new(pyramid).any(|triple| try_triple(&mut search, triple));
    }
    let Attempt { grid, reading, .. } =
        search.best.filter(|best| best.is_convincing() || options.corners.is_some())?;
    let (payloads, failures) = reading.payloads(decoder);
    let symbol = Symbol {
        corners: grid.corners().map(Into::into),
        modules: grid.size,
        clean: reading.clean(),
        straightened: options.straighten.then(|| straighten(pyramid, &grid, &reading)).flatten(),
    };
    Some(Scan { payloads, failures, symbol: Some(symbol) })
}
