//! Pictures on their way in and out. They are plain objects, since Node has no `ImageData`.

use relaxed_denoise::limits;
use relaxed_denoise::qr::Picture;
use wasm_bindgen::prelude::*;

use crate::convert::{Outcome, plain};
use crate::fields::Field;
use crate::types::{self, array};

pub fn read_picture(image: &JsValue) -> Outcome<Picture> {
    let fields = Field::argument("image", image);
    let (width, height) = (fields.get("width")?.count()?, fields.get("height")?.count()?);
    Ok(Picture::new(width, height, fields.get("data")?.bytes(4 * limits::PIXELS)?)?)
}

pub fn record(picture: &Picture) -> types::Picture {
    types::Picture { width: picture.width(), height: picture.height(), data: array(picture.rgba()) }
}

pub fn picture(picture: &Picture) -> JsValue {
    plain(&record(picture))
}
