//! Pictures as browsers hold them, and the pyramid that the scanner works on.

use nalgebra::Vector2;

use crate::error::{Result, check_count, check_length, invalid};
use crate::limits;

/// In pixels, from the picture's top left corner, or in modules, from the symbol's.
pub(crate) type Point = Vector2<f64>;
pub(crate) type Colour = [f32; 3];

/// An image of 8-bit RGBA pixels, row by row.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Picture {
    width: usize,
    height: usize,
    rgba: Vec<u8>,
}

impl Picture {
    /// # Errors
    /// If a side is 0, there are more than [`limits::PIXELS`] pixels, or `rgba` has another length.
    pub fn new(width: usize, height: usize, rgba: Vec<u8>) -> Result<Self> {
        check_size(width, height)?;
        check_length("data", rgba.len(), 4 * width * height, "width × height × 4")?;
        Ok(Self { width, height, rgba })
    }

    pub(crate) fn from_fn(width: usize, height: usize, colour: impl Fn(usize, usize) -> [u8; 3]) -> Self {
        let pixels = (0..width * height).map(|at| colour(at % width, at / width));
        Self { width, height, rgba: pixels.flat_map(|[r, g, b]| [r, g, b, 255]).collect() }
    }

    /// Pixels in a row.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.height
    }

    /// Red, green, blue and alpha of each pixel in turn.
    pub fn rgba(&self) -> &[u8] {
        &self.rgba
    }

    /// Draws a picture of one pixel a module with `module_size` pixels a module, inside a white margin
    /// that is `margin` modules wide. Scanners expect a margin of 4.
    ///
    /// # Errors
    /// If `module_size` is 0 or the result would be too large.
    pub fn render(&self, module_size: usize, margin: usize) -> Result<Self> {
        check_count("moduleSize", module_size, 1, 1000)?;
        check_count("margin", margin, 0, 1000)?;
        let [width, height] =
            [self.width, self.height].map(|side| (side + 2 * margin).saturating_mul(module_size));
        check_size(width, height)?;
        Ok(Self::from_fn(width, height, |x, y| {
            let [x, y] = [x, y].map(|at| (at / module_size).wrapping_sub(margin));
            if x < self.width && y < self.height {
                flatten(self.pixels()[y * self.width + x], 255)
            } else {
                [255; 3]
            }
        }))
    }

    pub(crate) fn has_transparency(&self) -> bool {
        self.pixels().iter().any(|pixel| pixel[3] < 128)
    }

    fn pixels(&self) -> &[[u8; 4]] {
        self.rgba.as_chunks().0
    }
}

fn check_size(width: usize, height: usize) -> Result<()> {
    check_count("width", width, 1, limits::PIXELS)?;
    check_count("height", height, 1, limits::PIXELS)?;
    if width.saturating_mul(height) > limits::PIXELS {
        let allowed = format!("at most {} megapixels", limits::PIXELS / 1_000_000);
        return Err(invalid("width × height", format!("{width} × {height}"), allowed));
    }
    Ok(())
}

#[inline]
fn flatten([r, g, b, alpha]: [u8; 4], backdrop: u8) -> [u8; 3] {
    if alpha == 255 {
        return [r, g, b];
    }
    let (alpha, backdrop) = (u32::from(alpha), u32::from(backdrop));
    [r, g, b].map(|value| ((u32::from(value) * alpha + backdrop * (255 - alpha) + 127) / 255) as u8)
}

/// The opaque picture at one resolution.
pub(crate) struct Tier {
    pub width: usize,
    pub height: usize,
    /// The side of a pixel, in pixels of the picture.
    pub scale: f64,
    pub pixels: Vec<[u8; 3]>,
}

impl Tier {
    /// The pixel under a point of this tier, or the nearest one.
    #[inline]
    pub fn at(&self, x: f32, y: f32) -> [u8; 3] {
        self.pixels[(y as usize).min(self.height - 1) * self.width + (x as usize).min(self.width - 1)]
    }

    fn halved(&self) -> Self {
        let (width, height) = (self.width / 2, self.height / 2);
        let mut pixels = Vec::with_capacity(width * height);
        for rows in self.pixels.chunks_exact(2 * self.width) {
            let (upper, lower) = rows.split_at(self.width);
            pixels.extend(upper.as_chunks::<2>().0.iter().zip(lower.as_chunks::<2>().0).map(
                |([a, b], [c, d])| {
                    [0, 1, 2].map(|i| {
                        ((u16::from(a[i]) + u16::from(b[i]) + u16::from(c[i]) + u16::from(d[i]) + 2) / 4)
                            as u8
                    })
                },
            ));
        }
        Self { width, height, scale: 2.0 * self.scale, pixels }
    }
}

/// The picture at full size, half size and so on.
pub(crate) struct Pyramid {
    pub tiers: Vec<Tier>,
}

impl Pyramid {
    /// Transparent pixels take the grey of the `backdrop`.
    pub fn new(picture: &Picture, backdrop: u8) -> Self {
        const SMALLEST_SIDE: usize = 48;
        let pixels = picture.pixels().iter().map(|&pixel| flatten(pixel, backdrop)).collect();
        let mut tiers = vec![Tier { width: picture.width, height: picture.height, scale: 1.0, pixels }];
        while let Some(last) = tiers.last().filter(|last| last.width.min(last.height) >= 2 * SMALLEST_SIDE) {
            tiers.push(last.halved());
        }
        Self { tiers }
    }

    /// The coarsest tier in which `length` pixels of the picture still span `pixels`.
    pub fn resolving(&self, length: f64, pixels: f64) -> &Tier {
        self.tiers.iter().rfind(|tier| length >= pixels * tier.scale).unwrap_or(&self.tiers[0])
    }
}
