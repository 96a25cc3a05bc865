//! A flame graph in SVG: each function is as wide as the bytes allocated below it. It has no script.

use std::collections::BTreeMap;

use heapdump_link::MOST_FRAMES;

use super::{percent, printable};
use crate::profile::{Amount, Profile};
use crate::symbols;

/// In pixels.
const WIDTH: f64 = 1200.0;
const MARGIN: f64 = 10.0;
const HEADING: f64 = 40.0;
const ROW: f64 = 17.0;
const FONT_SIZE: f64 = 11.0;
const CHARACTER: f64 = FONT_SIZE * 0.61;
const PADDING: f64 = 3.0;
const NARROWEST: f64 = 0.1;

#[derive(Default)]
struct Call<'a> {
    amount: Amount,
    callees: BTreeMap<&'a str, Call<'a>>,
}

struct Bar<'a> {
    name: &'a str,
    amount: Amount,
    left: f64,
    width: f64,
    depth: usize,
}

pub fn render(profile: &Profile) -> String {
    let mut root = Call::default();
    for sample in &profile.samples {
        let mut call = &mut root;
        call.amount.add(sample.amount);
        let cut = (sample.stack.len() == MOST_FRAMES).then_some("[outer frames not recorded]");
        for name in cut.into_iter().chain(profile.frames(sample).rev().map(|it| &*it.function)) {
            call = call.callees.entry(name).or_default();
            call.amount.add(sample.amount);
        }
    }
    let bars = lay_out(&root);
    let rows = bars.iter().map(|bar| bar.depth + 1).max().unwrap_or(0);
    let height = HEADING + rows as f64 * ROW + MARGIN;

    let program = profile.modules.first().and_then(|it| symbols::path_of(it).file_name());
    let mut heading = format!("Heap of {}: {}", program.unwrap_or_default().display(), root.amount);
    heading.extend(profile.warning().map(|warning| format!(" ({warning})")));
    let (heading, middle) = (escape(&heading), WIDTH / 2.0);
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="monospace" font-size="{FONT_SIZE}">
<rect width="100%" height="100%" fill="#fff"/>
<text x="{middle}" y="24" font-size="15" text-anchor="middle">{heading}</text>
"##
    );
    svg.extend(bars.iter().map(|bar| bar.draw(height - MARGIN, root.amount.bytes)));
    svg + "</svg>\n"
}

fn lay_out<'a>(root: &'a Call<'_>) -> Vec<Bar<'a>> {
    let full = WIDTH - 2.0 * MARGIN;
    let scale = full / root.amount.bytes.max(1) as f64;
    let first = Bar { name: "all", amount: root.amount, left: MARGIN, width: full, depth: 0 };
    let (mut pending, mut bars) = (vec![(first, root)], Vec::new());
    while let Some((bar, call)) = pending.pop() {
        let mut left = bar.left;
        for (&name, callee) in &call.callees {
            let (amount, width) = (callee.amount, callee.amount.bytes as f64 * scale);
            if width >= NARROWEST {
                pending.push((Bar { name, amount, left, width, depth: bar.depth + 1 }, callee));
            }
            left += width;
        }
        bars.push(bar);
    }
    bars
}

impl Bar<'_> {
    fn draw(&self, floor: f64, total: u64) -> String {
        let Self { name, amount, left, width, depth } = *self;
        let (top, height) = (floor - (depth + 1) as f64 * ROW, ROW - 1.0);
        let (share, colour) = (percent(amount.bytes, total), colour(name));
        let (x, y, label) = (left + PADDING, top + ROW - 5.0, escape(&self.label()));
        let name = escape(name);
        format!(
            "<g><title>{name}: {amount}, {share:.1}%</title>\
             <rect x=\"{left:.2}\" y=\"{top}\" width=\"{width:.2}\" height=\"{height}\" rx=\"2\" fill=\"{colour}\"/>\
             <text x=\"{x:.2}\" y=\"{y}\">{label}</text></g>\n"
        )
    }

    /// As much of the name as fits.
    fn label(&self) -> String {
        match ((self.width - 2.0 * PADDING) / CHARACTER) as usize {
            room if self.name.chars().count() <= room => self.name.into(),
            ..3 => String::new(),
            room => self.name.chars().take(room - 1).chain(['…']).collect(),
        }
    }
}

/// A warm one, which a function keeps from graph to graph.
fn colour(name: &str) -> String {
    let mut crc = flate2::Crc::new();
    crc.update(name.as_bytes());
    let [red, green, blue, _] = crc.sum().to_le_bytes();
    format!("#{:02x}{:02x}{:02x}", 224 + red / 8, 110 + green / 2, 50 + blue / 4)
}

fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
