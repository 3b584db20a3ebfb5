//! A picture that is cut into tiles.

use image::imageops;

use super::picture::Picture;
use crate::{Error, Grid, Message, Setting, advice, bail, message};

/// Where the tiles of a picture lie.
#[derive(Clone, Copy)]
pub(crate) struct Sheet {
    pub(crate) tile: [u32; 2],
    pub(crate) margin: u32,
    pub(crate) spacing: u32,
}

impl Sheet {
    /// The whole tiles in `picture`, across and down.
    pub(crate) fn counts(self, picture: &Picture) -> [u32; 2] {
        let size = <[u32; 2]>::from(picture.dimensions());
        [0, 1].map(|axis| {
            let room = u64::from(size[axis].saturating_sub(self.margin)) + u64::from(self.spacing);
            let pitch = u64::from(self.tile[axis]) + u64::from(self.spacing);
            if self.tile[axis] == 0 { 0 } else { (room / pitch) as u32 }
        })
    }

    /// Tile `index`, in reading order.
    pub(crate) fn cut(self, picture: &Picture, index: u32) -> Option<Picture> {
        let ([columns, rows], [width, height]) = (self.counts(picture), self.tile);
        let row = index.checked_div(columns).filter(|&row| row < rows)?;
        let start = |at: u32, side: u32| self.margin + at * side + at * self.spacing;
        let (left, top) = (start(index % columns, width), start(row, height));
        Some(imageops::crop_imm(picture, left, top, width, height).to_image())
    }

    /// Every tile, or an error if the picture holds none. Pixels that are left over get a warning.
    pub(crate) fn tiles(
        self,
        picture: &Picture,
        warnings: &mut Vec<Message>,
    ) -> Result<(Grid, impl Iterator<Item = Picture>), Error> {
        let ([columns, rows], [width, height]) = (self.counts(picture), self.tile);
        let (across, down) = picture.dimensions();
        let what = format!("a picture of {across}x{down}");
        if columns == 0 || rows == 0 {
            bail!("{what} holds no tile of {width}x{height}");
        }
        let used = |count: u32, side: u32| self.margin + count * side + (count - 1) * self.spacing;
        let spare = (across - used(columns, width)).max(down - used(rows, height));
        if spare > self.margin.max(self.spacing) {
            warnings.push(message![
                "{what} is no whole number of {width}x{height} tiles, so its last pixels are left out",
                advice!["; check the tile size, ", Setting::margin, " and ", Setting::spacing],
            ]);
        }
        let tiles = (0..columns * rows).filter_map(move |index| self.cut(picture, index));
        Ok((Grid::new(columns as usize, rows as usize)?, tiles))
    }
}
