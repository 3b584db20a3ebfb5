//! From the rectangles of an object layer to cells, and back.

use std::ops::Range;

use super::node::Node;

/// Columns and rows.
pub(super) type Span = [Range<usize>; 2];

/// The attributes of an object that say where it lies, by axis.
pub(super) const FRAME: [[&str; 2]; 2] = [["x", "width"], ["y", "height"]];

/// Where a rectangle starts and how long it is, in pixels and by axis.
pub(super) type Frame = [[f64; 2]; 2];

/// That of an object which is a rectangle with an area, and is not turned. Any other shape is a
/// child or a tile, and a template may hold one.
pub(super) fn frame(object: &Node) -> Option<Frame> {
    let is_plain = object.tag == "object"
        && object.children.iter().all(|it| it.tag == "properties")
        && object.get("gid").or(object.get("template")).is_none()
        && number(object, "rotation") == 0.0;
    let frame = FRAME.map(|names| names.map(|name| number(object, name)));
    let is_sound = |&[start, length]: &[f64; 2]| (start + length).is_finite() && length > 0.0;
    (is_plain && frame.iter().all(is_sound)).then_some(frame)
}

fn number(object: &Node, name: &str) -> f64 {
    object.parsed::<f64>(name).map_or(f64::NAN, |it| it.unwrap_or(0.0))
}

/// Tells the cells at a map's pixels.
#[derive(Clone, Copy)]
pub(super) struct Ruler {
    /// The pixels of a cell.
    unit: [f64; 2],
    /// Where the first cell lies, in cells.
    corner: [f64; 2],
}

impl Ruler {
    /// There is none for shifted lines of cells, which no rectangle follows.
    pub(super) fn of(map: &Node, corner: Option<[i64; 2]>) -> Option<Self> {
        let [width, height] = ["tilewidth", "tileheight"].map(|name| number(map, name));
        let unit = match map.get("orientation") {
            Some("staggered" | "hexagonal") => return None,
            // Tiled measures both of its axes by a tile's height.
            Some("isometric") => [height; 2],
            _ => [width, height],
        };
        Some(Self { unit, corner: corner.unwrap_or_default().map(|it| it as f64) })
    }

    fn in_cells(&self, axis: usize, pixels: f64) -> f64 {
        pixels / self.unit[axis] - self.corner[axis]
    }

    /// The cells within `size` whose middles lie in `frame`. A rectangle that is too thin to hold
    /// any takes the cells that hold its own middle.
    pub(super) fn span(&self, frame: Frame, size: [usize; 3]) -> Span {
        [0, 1].map(|axis| {
            let [start, length] = frame[axis];
            let [low, high] = [start, start + length].map(|it| self.in_cells(axis, it));
            let (mut first, mut end) = ((low - 0.5).ceil(), (high - 0.5).ceil());
            if end <= first {
                first = low.midpoint(high).floor();
                end = first + 1.0;
            }
            (first as usize).min(size[axis])..(end as usize).min(size[axis])
        })
    }

    /// `object`, laid exactly over `span`.
    pub(super) fn place(&self, mut object: Node, span: &Span) -> Node {
        for (axis, [start, _]) in FRAME.into_iter().enumerate() {
            object.set(start, (span[axis].start as f64 + self.corner[axis]) * self.unit[axis]);
        }
        for (axis, [_, length]) in FRAME.into_iter().enumerate() {
            object.set(length, span[axis].len() as f64 * self.unit[axis]);
        }
        object
    }

    /// Whether an object starts after so many cells along an axis.
    pub(super) fn is_past(&self, object: &Node, axis: usize, cells: usize) -> bool {
        let start = self.in_cells(axis, number(object, FRAME[axis][0]));
        // A tile stands on its position, so it may have that on the map's lower edge.
        start > cells as f64 || start == cells as f64 && object.get("gid").is_none()
    }
}

/// The column and the row of each cell.
pub(super) fn cells([columns, rows]: Span) -> impl Iterator<Item = [usize; 2]> {
    rows.flat_map(move |y| columns.clone().map(move |x| [x, y]))
}

/// The cells from `[left, top]` that `are_free`: as many columns as there are, and then as many rows.
pub(super) fn grown([left, top]: [usize; 2], are_free: impl Fn([usize; 2]) -> bool) -> Span {
    let columns = left..left + (left..).take_while(|&x| are_free([x, top])).count();
    let height = (top..).take_while(|&y| columns.clone().all(|x| are_free([x, y]))).count();
    [columns, top..top + height]
}
