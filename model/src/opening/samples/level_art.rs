//! What the built-in levels share: a text, and a small picture for each of its characters.

use super::pictures::opaque;
use crate::files::picture::Picture;
use crate::formats::text::{level::Texts, parse::parse};
use crate::looks::colours::FLAT_SIDE as SIDE;
use crate::opening::draft::Draft;
use crate::opening::entry::Entry;

pub(super) struct LevelArt {
    pub(super) text: &'static str,
    pub(super) palette: &'static [(u8, u32)],
    /// Each character's picture, a row a word, in the palette's letters.
    pub(super) tiles: &'static [(&'static str, &'static str)],
    /// The picture that shows through dots.
    pub(super) backdrop: &'static str,
}

impl LevelArt {
    pub(super) fn entry(&'static self, name: &str) -> Entry {
        Entry::of_level(name, |_, _, _| {
            let art = self.tiles.iter().map(|&(name, rows)| (name, self.draw(rows))).collect();
            Ok(Draft::Texts(Texts { art, ..parse(self.text)? }))
        })
    }

    fn draw(&self, rows: &str) -> Picture {
        Picture::from_fn(SIDE, SIDE, |x, y| {
            let colour = |rows: &str| {
                let letter = rows.as_bytes()[(y * (SIDE + 1) + x) as usize];
                self.palette.iter().find(|it| it.0 == letter).map(|it| it.1)
            };
            opaque(colour(rows).or_else(|| colour(self.backdrop)).unwrap_or_default()).into()
        })
    }
}
