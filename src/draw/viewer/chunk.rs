//! Packs the pages of the viewer. The browser unpacks a chunk only when the reader comes to it.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use hashbrown::HashMap;
use serde_json::{Value, json};

use super::record::Records;
use crate::draw::figure::Glyph;
use crate::draw::formula::Formula;
use crate::draw::geometry::Point;
use crate::draw::scene::{Mark, Scene};
use crate::draw::write::svg::Shape;

/// The number of pages in a chunk.
pub(super) const PAGES: usize = 50;

/// The marks and wires of a scene that are part of the match.
#[derive(Default)]
pub(super) struct Highlights {
    pub marks: Vec<usize>,
    pub wires: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Chunks {
    packed: Vec<String>,
    /// `null` for a page that is among the records.
    pages: Vec<Value>,
    pub records: Records,
    /// The SVG and the size of each different mark in the open chunk.
    shapes: Vec<Value>,
    numbers: HashMap<(Glyph, Formula, u8), usize>,
}

impl Chunks {
    /// A scene in the form that `Scene` in viewer.js describes. It belongs to the next page pushed.
    pub fn scene(&mut self, scene: &Scene, highlights: &Highlights) -> Value {
        let whole = |at: Point| [at.x.round() as i64, at.y.round() as i64];
        let (mut kinds, mut places) = (Vec::new(), Vec::new());
        for mark in &scene.marks {
            kinds.push(*self.numbers.entry((mark.glyph, mark.label.clone(), mark.facing as u8)).or_insert_with(|| {
                self.shapes.push(shape(mark));
                self.shapes.len() - 1
            }));
            places.extend(whole(mark.at));
        }
        let wires = scene.wires.iter().map(|wire| {
            let straight = wire.path.len() == 1 && wire.path[0].is_straight();
            let controls = wire.path.iter().flat_map(|curve| curve.0.into_iter().skip(1));
            let controls = controls.take(if straight { 0 } else { 3 * wire.path.len() - 1 }).flat_map(whole);
            wire.ends.iter().map(|&end| end as i64).chain(controls).collect::<Value>()
        });
        let names: Vec<&str> = scene.marks.iter().map(|mark| &*mark.name).take_while(|name| !name.is_empty()).collect();
        json!({
            "kinds": kinds, "places": places, "wires": wires.collect::<Value>(), "names": names,
            "hotMarks": highlights.marks, "hotWires": highlights.wires,
        })
    }

    pub fn push(&mut self, page: Value) {
        self.pages.push(page);
        if self.pages.len() == PAGES {
            self.close();
        }
    }

    fn close(&mut self) {
        self.numbers.clear();
        let (shapes, pages) = (std::mem::take(&mut self.shapes), std::mem::take(&mut self.pages));
        let is_all_records = pages.iter().all(Value::is_null);
        let drawn = Value::from_iter([("shapes", shapes), ("pages", pages)]);
        let mut line = if is_all_records { String::new() } else { pack(&drawn) } + ",";
        STANDARD.encode_string(&self.records.0, &mut line);
        self.records.0.clear();
        self.packed.push(line);
    }

    pub fn finish(mut self) -> Vec<String> {
        if !self.pages.is_empty() {
            self.close();
        }
        self.packed
    }
}

/// A mark's SVG, width and height.
pub(super) fn shape(mark: &Mark) -> Value {
    let size = mark.area().size();
    json!([Shape(mark).to_string(), size.x.round() as i64, size.y.round() as i64])
}

/// Deflated JSON in base 64, which has no character that means anything in HTML.
pub(super) fn pack(value: &Value) -> String {
    STANDARD.encode(miniz_oxide::deflate::compress_to_vec_zlib(value.to_string().as_bytes(), 4))
}
