//! `compose`.

use relaxed_denoise::qr;
use wasm_bindgen::prelude::*;

use crate::convert::Outcome;
use crate::fields::Field;
use crate::picture::picture;

#[wasm_bindgen(unchecked_return_type = "Picture")]
pub fn compose(
    #[wasm_bindgen(unchecked_param_type = "unknown")] messages: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "unknown")] options: &JsValue,
) -> Outcome {
    const THREE: &str = "three messages: red, green and blue";
    let messages = Field::argument("messages", messages);
    let options = Field::argument("options", options);
    let layers: Vec<Vec<u8>> =
        messages.entries(3)?.map(|message| message.message()).collect::<Outcome<_>>()?;
    let layers: [Vec<u8>; 3] = layers.try_into().map_err(|_| messages.refuse(THREE))?;
    let level = options
        .optional("level", |field| field.parse(r#""L", "M", "Q" or "H""#))?
        .unwrap_or(scanner::USUAL_LEVEL);
    let module_size = options.optional("moduleSize", Field::count)?.unwrap_or(scanner::USUAL_MODULE_SIZE);
    let margin = options.optional("margin", Field::count)?.unwrap_or(scanner::USUAL_MARGIN);
    Ok(picture(&qr::compose(layers, level)?.render(module_size, margin)?))
}
