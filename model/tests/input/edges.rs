//! Folders of tiles, matched by their edges.

mod drawn_sets;
mod folders;
mod hybrid;

use wfclab_model::Axis;
use wfclab_model::input::{Input, Model, Picture, Settings, encode_png};

/// The model of tiles named `00`, `01` and so on.
fn load(tiles: &[Picture], settings: &Settings) -> Model {
    let file = |(at, picture)| (format!("{at:02}.png"), encode_png(picture).unwrap());
    let input = Input::from_tiles("set", tiles.iter().enumerate().map(file)).unwrap();
    input.entry(0).unwrap().load(settings).unwrap()
}

/// The patterns, and the pairs along x and along y.
fn counts(model: &Model) -> [usize; 3] {
    [model.rules().patterns(), model.rules().pairs(Axis::X), model.rules().pairs(Axis::Y)]
}

/// Pixel art with a grey per digit, and a word per row.
fn art(rows: &str) -> Picture {
    let rows: Vec<&[u8]> = rows.split(' ').map(str::as_bytes).collect();
    Picture::from_fn(rows[0].len() as u32, rows.len() as u32, |x, y| {
        let grey = (rows[y as usize][x as usize] - b'0') * 28;
        [grey, grey, grey, 255].into()
    })
}

fn turning(rotations: bool, flips: bool) -> Settings {
    Settings::default().rotations(rotations).flips(flips)
}
