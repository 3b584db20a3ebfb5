//! What a rule file's tiles look like: cells of a sheet, or else flat colours.

use std::path::Path;

use rustc_hash::FxHashSet;
use serde::Deserialize;

use crate::Error;
use crate::input::level::cut_picture;
use crate::input::text::quote;
use crate::input::{Picture, files, picture};

/// The side of a flat-coloured tile, in pixels.
const FLAT_SIDE: u32 = 8;

/// A picture whose cells, in reading order, are the tiles from 1 on.
#[derive(Deserialize)]
pub(super) struct Sheet {
    image: String,
    tilewidth: u32,
    tileheight: u32,
}

impl Sheet {
    /// Each tile's picture, or `None` and a warning if the sheet is not there. Tile 0 is clear.
    pub(super) fn cut(
        &self,
        folder: &Path,
        tiles: usize,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Vec<Picture>>, Error> {
        // The path starts from wherever the file's author ran their solver.
        let beside = self.image.rsplit(['/', '\\']).next().unwrap_or_default();
        let places =
            [(folder, &self.image[..]), (folder, beside), (&folder.join(".."), &self.image)];
        let Some(path) = places.iter().find_map(|(folder, name)| files::find(folder, name)) else {
            let name = quote(beside);
            warnings.push(format!("tileset: {name} is not beside it, so tiles are flat colours"));
            return Ok(None);
        };
        let (sheet, width, height) = (picture::read(&path)?, self.tilewidth, self.tileheight);
        let layout = cut_picture::Sheet { tile: [width, height], margin: 0, spacing: 0 };
        let cells: u32 = layout.counts(&sheet).iter().product();
        if (cells as usize) < (tiles - 1).max(1) {
            let (name, needed) = (quote(beside), tiles - 1);
            let cause =
                format!("{name} holds {cells} tiles of {width}x{height}, and {needed} are needed");
            return Err(Error::new(cause).at("tileset"));
        }
        let clear = Picture::new(width, height);
        Ok(Some(
            [clear]
                .into_iter()
                .chain((0..tiles as u32 - 1).filter_map(|it| layout.cut(&sheet, it)))
                .collect(),
        ))
    }
}

/// A colour of its own for each tile. Tiles with nearby numbers get distant hues.
pub(crate) fn colours(tiles: usize) -> Vec<[u8; 3]> {
    let mut taken = FxHashSet::default();
    let colour = |tile: usize| {
        // A turn is 1,536, and the step is its golden section.
        let (hue, (dark, light)) =
            ((tile * 587 + 900) % 1536, [(70, 220), (40, 160), (140, 240)][tile / 5 % 3]);
        let channel = |peak: usize| {
            let away = (hue + 1536 - peak) % 1536;
            let strength = 512usize.saturating_sub(away.min(1536 - away)).min(256);
            (dark + (light - dark) * strength / 256) as u8
        };
        let mut number = u32::from_be_bytes([0, channel(0), channel(512), channel(1024)]);
        while !taken.insert(number) {
            number = (number + 0x01_0307) % (1 << 24);
        }
        let [_, red, green, blue] = number.to_be_bytes();
        [red, green, blue]
    };
    (0..tiles).map(colour).collect()
}

pub(super) fn flat(&[red, green, blue]: &[u8; 3]) -> Picture {
    Picture::from_pixel(FLAT_SIDE, FLAT_SIDE, [red, green, blue, 255].into())
}
