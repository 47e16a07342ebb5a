//! Decodes a picture file.

use std::io::Cursor;

use anyhow::{Result, anyhow, bail, ensure};
use image::{ColorType, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbaImage};
use relaxed_denoise::limits;
use relaxed_denoise::qr::Picture;

use crate::memory::{Reservation, reserve};

/// The largest picture fits into this many bytes even without compression.
pub const MOST_BYTES: usize = 4 * limits::PIXELS;
/// Decoding and scanning take this much memory for each pixel: its colours, the smaller tiers, and the views.
const BYTES_PER_PIXEL: usize = 9;
const FORMATS: &str = "PNG, JPEG, WebP, GIF, BMP, TIFF and PNM";
/// The files of a folder that are scanned.
pub const ENDINGS: &[&str] =
    &["png", "jpg", "jpeg", "webp", "gif", "bmp", "tif", "tiff", "pbm", "pgm", "ppm", "pnm"];

/// The picture is turned as its EXIF orientation says. It comes with the memory for scanning it.
pub fn decode(bytes: Vec<u8>) -> Result<(Picture, Reservation)> {
    let advice = match (bytes.get(..4), bytes.get(4..12)) {
        (Some(b"%PDF"), _) => {
            "this is a PDF, whose pages `pdftoppm -r 200 -png IN.pdf OUT` turns into pictures"
        }
        (_, Some(b"ftypavif" | b"ftypavis")) => {
            "this is an AVIF picture, which `avifdec IN.avif OUT.png` converts"
        }
        (_, Some(b"ftypheic" | b"ftypheix" | b"ftypmif1" | b"ftypmsf1")) => {
            "this is a HEIC picture, which `heif-convert IN.heic OUT.png` converts"
        }
        _ => "this is no picture in a known format",
    };
    let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?;
    if !reader.format().is_some_and(|format| format.reading_enabled()) {
        bail!("{advice}; the formats that work are {FORMATS}");
    }
    let is_tiff = reader.format() == Some(ImageFormat::Tiff);
    decode_known(reader).map_err(|error| match error.downcast_ref() {
        Some(ImageError::Unsupported(_)) if is_tiff => anyhow!(
            "this kind of TIFF is not read, such as one with a palette, YCbCr colours or Group 3 fax coding; \
             ImageMagick's `magick IN.tif OUT.png` converts it"
        ),
        Some(ImageError::Decoding(_) | ImageError::IoError(_)) if is_tiff => anyhow!(
            "this TIFF is damaged, or of a kind that is not read ({error}); \
             ImageMagick's `magick IN.tif OUT.png` may convert it"
        ),
        _ => error,
    })
}

fn decode_known(reader: ImageReader<Cursor<Vec<u8>>>) -> Result<(Picture, Reservation)> {
    let mut decoder = reader.into_decoder()?;
    let (width, height) = decoder.dimensions();
    let pixels = u64::from(width) * u64::from(height);
    let most = limits::PIXELS as u64;
    ensure!(
        pixels <= most,
        "it has {width} × {height} pixels, but may have {} million at most",
        most / 1_000_000
    );
    let reservation = reserve(BYTES_PER_PIXEL * pixels as usize);
    let orientation = decoder.orientation()?;
    let mut image = if decoder.color_type() == ColorType::Rgb8 {
        with_alpha(decoder)?.into()
    } else {
        DynamicImage::from_decoder(decoder)?
    };
    image.apply_orientation(orientation);
    let picture =
        Picture::new(image.width() as usize, image.height() as usize, image.into_rgba8().into_raw())?;
    Ok((picture, reservation))
}

/// Decodes RGB, and spreads it out to RGBA in the same memory. For a photograph, getting a second buffer from the
/// system would take about as long as the decoding.
fn with_alpha(decoder: impl ImageDecoder) -> Result<RgbaImage> {
    let (width, height) = decoder.dimensions();
    let mut image = RgbaImage::new(width, height);
    let bytes: &mut [u8] = &mut image;
    let pixels = bytes.len() / 4;
    decoder.read_image(&mut bytes[..3 * pixels])?;
    for pixel in (0..pixels).rev() {
        let rgb = &bytes[3 * pixel..][..3];
        let rgba = [rgb[0], rgb[1], rgb[2], u8::MAX];
        bytes[4 * pixel..][..4].copy_from_slice(&rgba);
    }
    Ok(image)
}
