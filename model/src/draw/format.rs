//! The kinds of file that an output can become.

use std::path::Path;

use super::whole_file::{Contents, write_whole_with};
use crate::input::{Model, TextFormat, files};
use crate::{Error, Grid, Output};

/// A kind of output file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A picture.
    Png,
    /// A text grid.
    Txt,
    /// A text grid for spreadsheets.
    Csv,
    /// A MagicaVoxel model.
    Vox,
    /// A Tiled map in XML.
    Tmx,
    /// A Tiled map in JSON.
    Tmj,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Png, Self::Txt, Self::Csv, Self::Vox, Self::Tmx, Self::Tmj];

    /// The extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        ["png", "txt", "csv", "vox", "tmx", "tmj"][self as usize]
    }

    /// The format that the extension of `path` names.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::ALL.iter().copied().find(|it| extension.eq_ignore_ascii_case(it.extension()))
    }
}

impl Model {
    /// Refuses, before it is solved, an output on `grid` that cannot take `format`.
    pub fn check_format(&self, format: Format, grid: Grid) -> Result<(), Error> {
        match format {
            Format::Png => self.png_size(grid).map(drop),
            Format::Vox => self.check_vox(grid),
            Format::Tmx | Format::Tmj => self.tiled_map().map(drop),
            Format::Txt | Format::Csv => Ok(()),
        }
    }

    /// Writes `output` in the format that the extension of `path` names, on up to `threads`
    /// threads. It makes the folder if need be, and a failure leaves what was there.
    pub fn save(&self, output: &Output, path: &Path, threads: usize) -> Result<(), Error> {
        let Some(format) = Format::of(path) else {
            let known = Vec::from_iter(Format::ALL.iter().map(|it| it.extension())).join(", .");
            return Err(Error::new(format!("its name must end in one of .{known}")).in_file(path));
        };
        write_whole_with(path, &self.contents(output, format, files::folder_of(path), threads)?)
    }

    /// What [`Self::save`] writes into `folder`.
    #[doc(hidden)]
    pub fn contents<'a>(
        &'a self,
        output: &'a Output,
        format: Format,
        folder: &Path,
        threads: usize,
    ) -> Result<Box<Contents<'a>>, Error> {
        let bytes = match format {
            Format::Png => {
                let png = self.png(output)?;
                return Ok(Box::new(move |file| png.write(threads, file)));
            }
            Format::Txt => self.to_text(output, TextFormat::Grid)?.into_bytes(),
            Format::Csv => self.to_text(output, TextFormat::Csv)?.into_bytes(),
            Format::Vox => self.to_vox(output)?,
            Format::Tmx | Format::Tmj => {
                self.to_tiled(output, folder, format == Format::Tmj)?.into_bytes()
            }
        };
        Ok(Box::new(move |file| file.write_all(&bytes)))
    }
}
