//! The scanner's entry points, and their reports.

use super::attempt::Attempt;
use super::layout::is_symbol_size;
use super::picture::{Picture, Point};
use super::pyramid::Pyramid;
use super::report::{Channel, Failure, Scan, Symbol};
use super::search::{Search, Wanted};
use super::straighten::straighten;
use super::text::TextDecoder;
use base::error::{Result, check_numbers, invalid};
use base::limits;
use base::order::best_first;

/// Hints for [`scan`] and [`scan_all`].
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct ScanOptions {
    corners: Option<[[f64; 2]; 4]>,
    modules: Option<usize>,
    straighten: bool,
    quick: bool,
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

    /// Leaves out deblurring and the other slow ways, as between the frames of a video.
    pub fn quick(self, quick: bool) -> Self {
        Self { quick, ..self }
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

/// Finds the largest QR code that reads in a picture, in colour or black and white, and gives what passes error
/// correction. A picture without a code gives no payloads, and no error.
///
/// # Errors
/// If the options name an impossible size or outline.
pub fn scan(picture: &Picture, options: &ScanOptions) -> Result<Scan> {
    scan_with_decoder(picture, options, decode_text)
}

/// Finds every code in a picture, up to [`base::limits::CODES`], in rows from the top left. Codes that
/// are found but do not read are included, with their failures. If there are more, the last one has a failure that says so.
///
/// # Errors
/// As [`scan`].
pub fn scan_all(picture: &Picture, options: &ScanOptions) -> Result<Vec<Scan>> {
    Ok(find_all(picture, options, decode_text)?.scans)
}

pub(crate) fn decode_text(label: &str, bytes: &[u8]) -> Option<String> {
    let encoding = encoding_rs::Encoding::for_label(label.as_bytes())?;
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(String::from)
}

/// Not public interface. The WebAssembly build borrows its host's decoder, whose tables for Chinese,
/// Japanese and Korean would otherwise make up a third of the download.
#[doc(hidden)]
pub fn scan_with_decoder(picture: &Picture, options: &ScanOptions, decoder: TextDecoder) -> Result<Scan> {
    Ok(scans(picture, options, Wanted::Largest, decoder)?.scans.pop().unwrap_or_else(|| Scan {
        payloads: Vec::new(),
        failures: vec![Failure { channel: Channel::All, reason: "no code found".to_owned() }],
        symbol: None,
    }))
}

/// The codes of a picture.
#[derive(Default)]
pub struct Found {
    /// They are in rows from the top left.
    pub scans: Vec<Scan>,
    /// The index of the one that [`scan`] prefers, which is the largest that reads.
    pub most_prominent: usize,
}

/// As [`scan_all`], with a decoder of the caller's.
///
/// # Errors
/// As [`scan`].
pub fn find_all(picture: &Picture, options: &ScanOptions, decoder: TextDecoder) -> Result<Found> {
    scans(picture, options, Wanted::All, decoder)
}

fn scans(picture: &Picture, options: &ScanOptions, wanted: Wanted, decoder: TextDecoder) -> Result<Found> {
    options.validate()?;
    // A light code on a transparent ground shows only against black.
    let backdrops: &[Option<u8>] = match picture.common_alpha() {
        255 => &[None],
        128.. => &[Some(255)],
        _ => &[Some(255), Some(0)],
    };
    for &backdrop in backdrops {
        let pyramid = Pyramid::new(picture, backdrop);
        let mut search = Search::new(&pyramid, options.modules);
        match options.corners {
            Some(corners) => search.at_corners(corners.map(Point::from)),
            None => search.everywhere(wanted, options.quick),
        }
        search.by_channel(wanted);
        if !options.quick && options.corners.is_none() {
            search.zoom_in(wanted);
        }
        if !options.quick {
            search.deblur(wanted, options.corners.map(|corners| corners.map(Point::from)));
        }
        let has_more = search.symbols.len() > limits::CODES;
        search.symbols.truncate(limits::CODES);
        let symbols = if wanted == Wanted::All { in_reading_order(search.symbols) } else { search.symbols };
        let Some(&best) = best_first(0..symbols.len(), |&at| prominence(&symbols[at], decoder)).first()
        else {
            continue;
        };
        let (symbols, most_prominent) =
            if wanted == Wanted::All { (&symbols[..], best) } else { (&symbols[best..=best], 0) };
        let mut scans: Vec<Scan> =
            symbols.iter().map(|symbol| report(&pyramid, symbol, options, decoder)).collect();
        if let Some(last) = scans.last_mut().filter(|_| has_more && wanted == Wanted::All) {
            let reason = format!(
                "the picture has more than {} codes, and the rest were not read; scan it in parts",
                limits::CODES
            );
            last.failures.push(Failure { channel: Channel::All, reason });
        }
        return Ok(Found { scans, most_prominent });
    }
    Ok(Found::default())
}

/// A code that reads comes before any that does not.
fn prominence(symbol: &Attempt, decoder: TextDecoder) -> f64 {
    let side = symbol.grid.module() * symbol.grid.size as f64;
    if symbol.reading.payloads(decoder).0.is_empty() { symbol.agreement - 2.0 } else { side }
}

/// A row is the codes whose centres are within half a side of its topmost one's.
fn in_reading_order(symbols: Vec<Attempt>) -> Vec<Attempt> {
    let mut rest = best_first(symbols, |symbol| -symbol.grid.centre().y);
    let mut ordered = Vec::new();
    while let Some(Attempt { grid, .. }) = rest.first() {
        let bottom = grid.centre().y + 0.5 * grid.module() * grid.size as f64;
        let count = rest.partition_point(|symbol| symbol.grid.centre().y <= bottom).max(1);
        ordered.extend(best_first(rest.drain(..count), |symbol| -symbol.grid.centre().x));
    }
    ordered
}

fn report(
    pyramid: &Pyramid,
    Attempt { grid, reading, is_deblurred, .. }: &Attempt,
    options: &ScanOptions,
    decoder: TextDecoder,
) -> Scan {
    let (payloads, failures) = reading.payloads(decoder);
    let symbol = Symbol {
        corners: grid.corners().map(Into::into),
        modules: grid.size,
        deblurred: *is_deblurred,
        clean: reading.clean(),
        straightened: options.straighten.then(|| straighten(pyramid, grid, reading)).flatten(),
    };
    Scan { payloads, failures, symbol: Some(symbol) }
}
