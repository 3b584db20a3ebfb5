//! The pictures that a record holds, as PNG files in base 64.

use base64::prelude::{BASE64_STANDARD, Engine};
use wfclab_model::input::{Picture, encode_png};
use wfclab_model::{Grid, Output};

use crate::lab::workload::BenchCase;

/// The longest side in pixels of a thumbnail, and of a level that is to be judged.
const THUMBNAIL: u32 = 128;
const LEVEL: u32 = 640;

/// The whole output, or the corner of a large one.
pub(super) fn thumbnail(case: &BenchCase, output: &Output) -> Option<String> {
    let corner = corner(output, 48).filter(|_| output.grid().cells() > 128 * 128);
    encoded(case.model().render(corner.as_ref().unwrap_or(output)).ok()?, THUMBNAIL)
}

/// The same, large enough to judge.
pub(crate) fn level(case: &BenchCase, output: &Output) -> Option<String> {
    const MOST_SITES: usize = 160;
    let legend = &case.model().rule_set().legend;
    let corner = corner(output, MOST_SITES + 1 - legend.pattern_size()[0]);
    let output = corner.as_ref().filter(|_| output.grid().stagger().is_none()).unwrap_or(output);
    encoded(case.model().render(output).ok()?, LEVEL)
}

pub(crate) fn example(case: &BenchCase) -> Option<String> {
    encoded(case.model().example().ok()?, LEVEL)
}

/// Up to `side` cells each way, from the bottom left of a flat and complete output.
fn corner(output: &Output, side: usize) -> Option<Output> {
    let grid = output.grid();
    let [width, height, 1] = grid.size() else { return None };
    let corner = Grid::new(width.min(side), height.min(side)).ok()?;
    let pattern = |cell| {
        let [x, y, _] = corner.position(cell);
        output.pattern(grid.cell([x, height - corner.size()[1] + y, 0]))
    };
    let patterns = (0..corner.cells()).filter_map(pattern);
    output.is_complete().then(|| Output::new(corner, patterns).ok())?
}

fn encoded(mut picture: Picture, most: u32) -> Option<String> {
    let longest = picture.width().max(picture.height());
    if longest > most {
        let [width, height] =
            [picture.width(), picture.height()].map(|it| (it * most / longest).max(1));
        picture = image::imageops::thumbnail(&picture, width, height);
    }
    Some(BASE64_STANDARD.encode(encode_png(&picture).ok()?))
}
