//! Writes and reads QR codes, in colour or black and white. Use it through `relaxed_denoise::qr`.
//!
//! A scan goes through five stages, and each has a folder:
//!
//! 1. `locate/` finds the finder patterns, which are the three squares in a symbol's corners, and groups them.
//! 2. `grid/` lays a grid over the symbol, which says where each module lies in the picture.
//! 3. `read/` takes each module's colour, turns colours into bits, and corrects errors.
//! 4. `text/` decodes the bytes as text.
//! 5. `deblur/` takes over for symbols that are too blurred for that, and solves for their modules.
//!
//! `search/` runs the stages on one view of the picture after another, the cheap ones first, then on each channel alone,
//! and at last on the small areas that `zoom.rs` enlarges. Only what passes error correction is ever reported, so a
//! threshold here can cost a code or some time, but cannot give a wrong payload.
//!
//! Each threshold says what it trades off. The values were set on the pictures that `docs/performance.md` names. To set
//! one again, run `npm run bench -- pictures FOLDER` before and after changing it, and compare the codes and the time.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod attempt;
mod compose;
mod deblur;
mod grid;
mod join;
mod lanes;
mod layout;
mod locate;
mod picture;
mod plane;
mod pyramid;
mod read;
mod report;
mod scan;
mod search;
mod straighten;
mod svg;
mod text;
mod zoom;

pub use compose::{Level, USUAL_LEVEL, USUAL_MARGIN, USUAL_MODULE_SIZE, compose};
pub use deblur::{Deblurring, DeblurringProgress, upright};
pub use join::{Message, Piece, join_parts, join_pieces};
pub use picture::Picture;
pub use report::{Channel, Failure, Part, Payload, Scan, Symbol};
pub use scan::{Found, ScanOptions, find_all, scan, scan_all, scan_with_decoder};
pub use svg::to_svg;
