//! `scan`, `scanAll` and `joinParts`.

use relaxed_denoise::limits;
use relaxed_denoise::qr::{self, Message, Part, Payload, Scan, ScanOptions};
use scanner::Piece;
use wasm_bindgen::prelude::*;

use crate::convert::{Outcome, plain};
use crate::fields::Field;
use crate::picture::{read_picture, record};
use crate::text::decode_text;
use crate::types::{self, array};

#[wasm_bindgen(unchecked_return_type = "Scan")]
pub fn scan(
    #[wasm_bindgen(unchecked_param_type = "unknown")] image: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "unknown")] options: &JsValue,
) -> Outcome {
    let options = read_options(&Field::argument("options", options))?;
    Ok(plain(&report(qr::scan_with_decoder(&read_picture(image)?, &options, decode_text)?)))
}

#[wasm_bindgen(js_name = scanAll, unchecked_return_type = "Scan[]")]
pub fn scan_all(
    #[wasm_bindgen(unchecked_param_type = "unknown")] image: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "unknown")] options: &JsValue,
) -> Outcome {
    let options = read_options(&Field::argument("options", options))?;
    let scans = scanner::find_all(&read_picture(image)?, &options, decode_text)?.scans;
    Ok(plain(&scans.into_iter().map(report).collect::<Vec<_>>()))
}

pub(crate) fn report(found: Scan) -> types::Scan {
    let payload = |Payload { channel, bytes, text, part, .. }| types::Payload {
        channel,
        bytes: array(&bytes),
        text,
        part,
    };
    let symbol = found.symbol.map(|symbol| types::Outline {
        corners: symbol.corners.into(),
        modules: symbol.modules,
        deblurred: symbol.deblurred,
        clean: symbol.clean.as_ref().map(record),
        straightened: symbol.straightened.as_ref().map(record),
    });
    types::Scan {
        payloads: found.payloads.into_iter().map(payload).collect(),
        failures: found.failures,
        symbol,
    }
}

#[wasm_bindgen(js_name = joinParts, unchecked_return_type = "Message[]")]
pub fn join_parts(#[wasm_bindgen(unchecked_param_type = "unknown")] scans: &JsValue) -> Outcome {
    let mut parts: Vec<(Part, Vec<u8>, Option<String>)> = Vec::new();
    for scan in Field::argument("scans", scans).entries(limits::NODES)? {
        for payload in scan.get("payloads")?.entries(3)? {
            if let Some(part) = payload.optional("part", |field| field.parse("the part that scan gave"))? {
                let text = payload.optional("text", |field| field.parse("a string"))?;
                parts.push((part, payload.get("bytes")?.message()?, text));
            }
        }
    }
    let pieces: Vec<Piece> =
        parts.iter().map(|(part, bytes, text)| Piece { part: *part, bytes, text: text.as_deref() }).collect();
    let message = |Message { bytes, text, count, parity, .. }| types::Message {
        bytes: array(&bytes),
        text,
        count,
        parity,
    };
    Ok(plain(&scanner::join_pieces(&pieces, decode_text).into_iter().map(message).collect::<Vec<_>>()))
}

pub(crate) fn read_options(fields: &Field) -> Outcome<ScanOptions> {
    const CORNERS: &str = "four points, each as [x, y]";
    let flag = |name: &str| {
        fields.optional(name, |field| field.parse("true or false")).map(Option::unwrap_or_default)
    };
    let mut options = ScanOptions::default().straighten(flag("straighten")?).quick(flag("quick")?);
    let corners =
        |field: &Field| field.parse::<Vec<[f64; 2]>>(CORNERS)?.try_into().map_err(|_| field.refuse(CORNERS));
    if let Some(corners) = fields.optional("corners", corners)? {
        options = options.corners(corners);
    }
    if let Some(modules) = fields.optional("modules", Field::count)? {
        options = options.modules(modules);
    }
    Ok(options)
}
