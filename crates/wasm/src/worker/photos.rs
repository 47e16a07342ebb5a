//! Photos in the QR lab: their size, their pixels, their codes, and what is made of those.

use base::error::invalid;
use lab::{print, tuning};
use relaxed_denoise::qr::Picture;
use wasm_bindgen::prelude::*;
use web_sys::{ImageBitmap, ImageData, OffscreenCanvas, OffscreenCanvasRenderingContext2d};

use crate::convert::{Outcome, plain, with};
use crate::fields::Field;
use crate::picture::read_picture;
use crate::scan::{read_options, report};
use crate::text::decode_text;
use crate::types::Found;

/// Width and height from an image file's header, if its format is known.
#[wasm_bindgen(js_name = imageSize)]
pub fn image_size(file: &[u8]) -> Option<Vec<f64>> {
    imagesize::blob_size(file).ok().map(|size| vec![size.width as f64, size.height as f64])
}

/// A simulated photo of a print, from which the page can make a bitmap as from any other.
#[wasm_bindgen]
pub fn printed(
    #[wasm_bindgen(unchecked_param_type = "Picture")] image: &JsValue,
    seed: u32,
) -> Result<ImageData, JsValue> {
    let photo: Picture = print::printed(&read_picture(image)?, seed).map_err(crate::convert::Thrown::from)?;
    ImageData::new_with_js_u8_clamped_array(&photo.rgba().into(), photo.width() as u32)
}

#[wasm_bindgen(js_name = amongPrint, unchecked_return_type = "Picture")]
pub fn among_print(
    #[wasm_bindgen(unchecked_param_type = "Picture")] image: &JsValue,
    module: usize,
) -> Outcome {
    Ok(crate::picture::picture(&print::among_print(&read_picture(image)?, module)?))
}

/// A bitmap's pixels at this scale.
#[wasm_bindgen(js_name = pixelsOf)]
pub fn pixels_of(photo: &ImageBitmap, scale: f64) -> Outcome<ImageData> {
    let [width, height] =
        [photo.width(), photo.height()].map(|side| (f64::from(side) * scale).round().max(1.0));
    let draw = || -> Result<ImageData, JsValue> {
        let canvas = OffscreenCanvas::new(width as u32, height as u32)?;
        let context = canvas.get_context_with_context_options(
            "2d",
            &with(js_sys::Object::new().into(), [("willReadFrequently", true.into())]),
        )?;
        let context: OffscreenCanvasRenderingContext2d = context.ok_or(JsValue::NULL)?.unchecked_into();
        // web-sys has no setter for this property.
        js_sys::Reflect::set(&context, &"imageSmoothingQuality".into(), &"high".into())?;
        context.draw_image_with_image_bitmap_and_dw_and_dh(photo, 0.0, 0.0, width, height)?;
        context.get_image_data(0.0, 0.0, width, height)
    };
    let too_large =
        |_| invalid("the picture", format_args!("{width} × {height} pixels"), "smaller for this browser");
    Ok(draw().map_err(too_large)?)
}

#[wasm_bindgen(js_name = findAll, unchecked_return_type = "Found")]
pub fn find_all(
    #[wasm_bindgen(unchecked_param_type = "Picture")] image: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "unknown")] options: &JsValue,
) -> Outcome {
    let options = read_options(&Field::argument("options", options))?;
    let found = scanner::find_all(&read_picture(image)?, &options, decode_text)?;
    Ok(plain(&Found {
        scans: found.scans.into_iter().map(report).collect(),
        most_prominent: found.most_prominent,
    }))
}

#[wasm_bindgen(js_name = estimateLambda)]
pub fn estimate_lambda(field: &[f64], width: usize, module_size: f64) -> f64 {
    tuning::estimate_lambda(field, width, module_size)
}

/// `modules` has one pixel a module.
#[wasm_bindgen(js_name = toSvg)]
pub fn to_svg(
    #[wasm_bindgen(unchecked_param_type = "Picture")] modules: &JsValue,
    module_size: usize,
    margin: usize,
) -> Outcome<String> {
    let modules = read_picture(modules)?.render(1, margin)?;
    Ok(scanner::to_svg(&modules, module_size * modules.width()))
}
