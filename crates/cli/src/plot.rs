//! Draws a log or a map before and after cleaning, as SVG.

use std::io::Cursor;

use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use image::{ImageFormat, RgbaImage};
use plotters::prelude::*;
use relaxed_denoise::frames::{self, Frames};
use relaxed_denoise::internal::{MapCleaning, Measure};
use relaxed_denoise::internal::{angles, map_colours};
use relaxed_denoise::{ChangeKind, CleanOptions, Cleaned, Graph};

/// All sizes are in pixels.
const WIDTH: u32 = 1100;
const PANEL_HEIGHT: u32 = 230;
const KEY_HEIGHT: u32 = 30;
const FONT: (&str, u32) = ("sans-serif", 15);
/// These colours are from Okabe and Ito's palette, which colour-blind readers can tell apart.
const BEFORE: RGBColor = RGBColor(160, 160, 160);
const AFTER: RGBColor = RGBColor(0, 114, 178);
const MARKS: [(ChangeKind, &str, RGBColor); 4] = [
    (ChangeKind::Spike, "spike", RGBColor(213, 94, 0)),
    (ChangeKind::Gap, "gap", RGBColor(86, 180, 233)),
    (ChangeKind::Step, "step", RGBColor(0, 158, 115)),
    (ChangeKind::Doubt, "doubt", RGBColor(204, 121, 167)),
];

/// `written` is the cleaned file.
pub fn draw(frames: &Frames, cleaned: &Cleaned, written: &[u8]) -> Result<String> {
    if frames.map.is_some() {
        draw_map([frames, &frames::read(written, None)?])
    } else {
        draw_log(frames, cleaned)
    }
}

/// Each angle gets a panel, against the lines of the file. Bodies that take turns there are drawn one after another.
fn draw_log(frames: &Frames, cleaned: &Cleaned) -> Result<String> {
    let nodes = frames.graph.node_count();
    let [before, after] = angles::before_and_after(frames, &cleaned.answer.solution);
    let count = after.len() / nodes;
    ensure!(count > 0, "--plot draws angles, and frames in {} dimensions have none", frames.d);
    let lines = if frames.lines.is_sorted() { &frames.lines[..] } else { &[] };
    let place = |node: usize| lines.get(node).map_or(node as f64, |&line| f64::from(line));
    let places = place(0) - 0.5..place(nodes - 1) + 0.5;
    let least_mark = (places.end - places.start) / f64::from(WIDTH);

    let mut svg = String::new();
    let sheet = SVGBackend::with_string(&mut svg, (WIDTH, KEY_HEIGHT + count as u32 * PANEL_HEIGHT))
        .into_drawing_area();
    sheet.fill(&WHITE)?;
    let (key, panels) = sheet.split_vertically(KEY_HEIGHT);
    let entries = [("before", BEFORE), ("after", AFTER)]
        .into_iter()
        .chain(MARKS.map(|(_, name, colour)| (name, colour)));
    for (left, (name, colour)) in (80..).step_by(100).zip(entries) {
        key.draw(&Rectangle::new([(left, 12), (left + 18, 22)], colour.filled()))?;
        key.draw(&Text::new(name, (left + 24, 11), FONT))?;
    }
    for (angle, (panel, name)) in
        panels.split_evenly((count, 1)).iter().zip(angles::names(frames, count)).enumerate()
    {
        let [before, after] = [&before, &after].map(|angles| -> Vec<(f64, f64)> {
            (0..nodes).map(|node| (place(node), angles[node * count + angle])).collect()
        });
        let values = || before.iter().chain(&after).map(|&(_, value)| value);
        let least = values().fold(f64::INFINITY, f64::min);
        let most = values().fold(f64::NEG_INFINITY, f64::max);
        let margin = (0.05 * (most - least)).max(0.01);
        let mut chart = ChartBuilder::on(panel)
            .margin(8)
            .x_label_area_size(42)
            .y_label_area_size(72)
            .build_cartesian_2d(places.clone(), least - margin..most + margin)?;
        chart
            .configure_mesh()
            .disable_mesh()
            .label_style(FONT)
            .y_labels(6)
            .x_label_formatter(&|place| format!("{place}"))
            .x_desc(if lines.is_empty() { "node" } else { "line" })
            .y_desc(format!("{} (°)", crate::output::harmless(&name)))
            .draw()?;
        for (kind, _, colour) in MARKS {
            let mut drawn_to = f64::NEG_INFINITY;
            let marks = cleaned.changes.iter().filter(|change| change.kind == kind).filter_map(|change| {
                let start = place(change.first as usize) - least_mark.max(0.5);
                let end = place(change.last as usize) + least_mark.max(0.5);
                // A long log has many changes to a pixel, and one mark shows them all.
                let is_new = end > drawn_to + least_mark;
                drawn_to = if is_new { end } else { drawn_to };
                is_new.then(|| {
                    Rectangle::new([(start, least - margin), (end, most + margin)], colour.mix(0.25).filled())
                })
            });
            chart.draw_series(marks)?;
        }
        for (points, colour) in [(before, BEFORE), (after, AFTER)] {
            let points = extremes(&points);
            let lines = points.split(|(_, value)| value.is_nan()).filter(|line| !line.is_empty());
            chart.draw_series(lines.map(|line| PathElement::new(line, colour)))?;
        }
    }
    sheet.present()?;
    drop((sheet, key, panels));
    Ok(svg)
}

/// The least and largest point of each stretch that is half a pixel wide, so that the file is small and no spike is lost.
fn extremes(points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let of_stretch = |stretch: &[(f64, f64)]| {
        let known = || stretch.iter().copied().filter(|(_, value)| !value.is_nan());
        let low = known().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or(stretch[0]);
        let high = known().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or(stretch[0]);
        if low.0 < high.0 { [low, high] } else { [high, low] }
    };
    let mut kept: Vec<_> =
        points.chunks(points.len().div_ceil(2 * WIDTH as usize)).flat_map(of_stretch).collect();
    kept.dedup();
    kept
}

/// The two maps stand side by side, in the colours of the inverse pole figure.
fn draw_map(maps: [&Frames; 2]) -> Result<String> {
    let side = f64::from(WIDTH) / 2.0 - 15.0;
    let mut panels = String::new();
    let mut tallest = 0.0;
    for ((frames, title), left) in maps.into_iter().zip(["before", "after"]).zip([10.0, side + 20.0]) {
        let (Some(map), &Graph::Grid { width, height }) = (&frames.map, &frames.graph) else { continue };
        let view = MapCleaning::new(frames, map, &CleanOptions::default())?.view(false, Measure::Orientation);
        let colours = map_colours::pixels(&view, &map.phases, Measure::Orientation, 1.0);
        let picture =
            RgbaImage::from_raw(width as u32, height as u32, colours).context("the map has no pixels")?;
        let mut png = Cursor::new(Vec::new());
        picture.write_to(&mut png, ImageFormat::Png)?;
        tallest = side * (height as f64 * map.steps[1]) / (width as f64 * map.steps[0]);
        panels += &format!(
            r#"<text x="{left}" y="21">{title}</text><image x="{left}" y="{KEY_HEIGHT}" width="{side}" height="{tallest:.0}" preserveAspectRatio="none" style="image-rendering:pixelated" href="data:image/png;base64,{}"/>"#,
            BASE64_STANDARD.encode(png.into_inner())
        );
    }
    Ok(format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{:.0}" font-family="{}" font-size="{}"><rect width="100%" height="100%" fill="white"/>{panels}</svg>"#,
        tallest + f64::from(KEY_HEIGHT) + 10.0,
        FONT.0,
        FONT.1
    ))
}

/// Whether a file starts as the plot of a log or of a map does. A user's own drawing is an SVG too, so that is not enough.
pub fn starts_a_plot(start: &str) -> bool {
    let backgrounds = [
        r##"opacity="1" fill="#FFFFFF" stroke="none"/>"##,
        r#"><rect width="100%" height="100%" fill="white"/><text x="#,
    ];
    start.starts_with("<svg ")
        && start.contains(&format!(r#" width="{WIDTH}" height=""#))
        && backgrounds.iter().any(|background| start.contains(background))
}
