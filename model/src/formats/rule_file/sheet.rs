//! The picture that a rule file's tiles are cut from.

use std::path::Path;

use serde::Deserialize;

use crate::files::paths;
use crate::files::picture::{self, Picture};
use crate::files::sheet::Sheet;
use crate::files::text::quote;
use crate::{Error, Message, message};

/// A picture whose cells, in reading order, are the tiles from 1 on.
#[derive(Deserialize)]
pub(super) struct TilePicture {
    image: String,
    tilewidth: u32,
    tileheight: u32,
}

impl TilePicture {
    /// Each tile's picture, or `None` and a warning if the sheet is not there. Tile 0 is clear.
    pub(super) fn cut(
        &self,
        folder: &Path,
        tiles: usize,
        warnings: &mut Vec<Message>,
    ) -> Result<Option<Vec<Picture>>, Error> {
        // The path starts from wherever the file's author ran their solver.
        let beside = self.image.rsplit(['/', '\\']).next().unwrap_or_default();
        let places =
            [(folder, &self.image[..]), (folder, beside), (&folder.join(".."), &self.image)];
        let Some(path) = places.iter().find_map(|(folder, name)| paths::find(folder, name)) else {
            let name = quote(beside);
            warnings.push(message!("tileset: {name} is not beside it, so tiles are flat colours"));
            return Ok(None);
        };
        let (sheet, width, height) = (picture::read(&path)?, self.tilewidth, self.tileheight);
        let layout = Sheet { tile: [width, height], margin: 0, spacing: 0 };
        let cells: u32 = layout.counts(&sheet).iter().product();
        if (cells as usize) < (tiles - 1).max(1) {
            let (name, needed) = (quote(beside), tiles - 1);
            let cause =
                format!("{name} holds {cells} tiles of {width}x{height}, and {needed} are needed");
            return Err(Error::new(cause).at("tileset"));
        }
        let cut = (0..tiles as u32 - 1).filter_map(|it| layout.cut(&sheet, it));
        Ok(Some([Picture::new(width, height)].into_iter().chain(cut).collect()))
    }
}
