//! `readFrames` and `writeFrames`.

use relaxed_denoise::frames::{self, Content, Copies, Layout};
use relaxed_denoise::limits;
use wasm_bindgen::prelude::*;

use crate::convert::{Outcome, plain};
use crate::fields::Field;
use crate::types::{CrystalMap, Frames, array};

#[wasm_bindgen(js_name = readFrames, unchecked_return_type = "Frames")]
pub fn read_frames(
    #[wasm_bindgen(unchecked_param_type = "unknown")] bytes: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "unknown")] options: &JsValue,
) -> Outcome {
    let read = frames::read(&read_file(bytes)?, read_layout(options)?.as_ref())?;
    let map = |map: frames::Map| CrystalMap {
        phase_of: array(&map.phase_of),
        steps: map.steps,
        stagger: map.stagger,
        phases: map.phases,
    };
    Ok(plain(&Frames {
        graph: read.graph,
        d: read.d,
        k: read.k,
        data: array(&read.data),
        node_weights: read.node_weights.as_deref().map(array),
        edge_weights: read.edge_weights.as_deref().map(array),
        time_step: read.time_step,
        layout: read.layout,
        column_names: read.column_names,
        broken_lines: read.broken_lines,
        lines: array(&read.lines),
        unmeasured: array(&read.unmeasured),
        copy_columns: read.copy_columns,
        map: read.map.map(map),
        description: read.description,
    }))
}

#[wasm_bindgen(js_name = writeFrames, unchecked_return_type = "Uint8Array<ArrayBuffer>")]
pub fn write_frames(
    #[wasm_bindgen(unchecked_param_type = "unknown")] bytes: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "unknown")] solution: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "unknown")] options: &JsValue,
) -> Outcome<Vec<u8>> {
    let solution = Field::argument("solution", solution).numbers(limits::VALUES)?;
    let copies =
        Field::argument("options", options).optional("copies", |field| field.parse("true or false"))?;
    let copies = if copies == Some(false) { Copies::Keep } else { Copies::Rewrite };
    Ok(frames::update(&read_file(bytes)?, read_layout(options)?.as_ref(), copies, |_| Ok(solution))?)
}

fn read_file(bytes: &JsValue) -> Outcome<Vec<u8>> {
    Field::argument("bytes", bytes).bytes(limits::FILE_BYTES)
}

pub(crate) fn read_layout(options: &JsValue) -> Outcome<Option<Layout>> {
    Field::argument("options", options).optional("layout", |fields| {
        let content: Content = fields
            .get("content")?
            .parse(r#""quaternion", "direction", "matrix", "euler", "rotation-vector" or "angle""#)?;
        let columns = fields
            .get("columns")?
            .entries(limits::DECOMPOSED_SIDE.pow(2))?
            .map(|column| column.count())
            .collect::<Outcome<_>>()?;
        let k = if content == Content::Matrix { fields.get("k")?.count()? } else { 1 };
        let mut layout = Layout::matrix(columns, k).time(fields.optional("time", Field::count)?);
        layout.content = content;
        layout.axes = fields.optional("axes", |field| field.parse(r#"three axes, such as "ZYX""#))?;
        layout.unit =
            fields.optional("unit", |field| field.parse(r#""degrees", "radians" or "tens-of-degrees""#))?;
        layout.dates =
            fields.optional("dates", |field| field.parse(r#""day-first", "month-first" or "year-first""#))?;
        layout.only =
            fields.optional("only", |field| field.parse("a column and a text, as [2, \"left\"]"))?;
        layout.by = fields.optional("by", |field| field.parse("a list of columns"))?;
        Ok(layout)
    })
}
