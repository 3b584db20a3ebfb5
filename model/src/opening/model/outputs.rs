//! A model's pictures and files. The painters and the formats do the work.

use std::borrow::Cow;
use std::path::Path;

use super::Model;
use crate::files::paths;
use crate::files::picture::Picture;
use crate::files::whole_file::{Contents, write_whole_with};
use crate::formats::pictures::png::Png;
use crate::formats::text::grid::TextFormat;
use crate::formats::tiled::TiledMap;
use crate::formats::voxels;
use crate::looks::voxels::VoxelLooks;
use crate::looks::{Painting, Values};
use crate::{Error, Grid, Message, Output, Setting, advice, bail, message};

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
        let contents = self.contents(output, format, paths::folder_of(path), threads, &[])?;
        write_whole_with(path, &contents)
    }

    /// Has each Tiled output of this map's size written over it, so that its objects, its other
    /// layers, its properties and its tiles' numbers stay. Its paths lead from `name`. It does nothing
    /// for a file that is no Tiled map. Read [`Self::warnings`] after it.
    pub fn keep_from(&mut self, name: impl AsRef<Path>, bytes: &[u8]) -> Result<(), Error> {
        let (name, Some(tiled)) = (name.as_ref(), &mut self.tiled) else { return Ok(()) };
        let mut own = Vec::new();
        let kept = tiled.keep_from(self.settings.choice(), name, bytes, &mut own);
        if kept.map_err(|error| error.in_file(name))? {
            self.warnings.retain(|it| !it.blames(Setting::layers));
        }
        self.warnings.extend(own.iter().map(|warning| message![name.display(), ": ", warning]));
        self.warning_texts.take();
        Ok(())
    }

    /// What [`Self::save`] writes into `folder`. A Tiled map records the names and values of `origin`.
    #[doc(hidden)]
    pub fn contents<'a>(
        &'a self,
        output: &'a Output,
        format: Format,
        folder: &Path,
        threads: usize,
        origin: &[(&str, String)],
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
                let (map, legend) = (self.tiled_map()?, &self.looks.legend);
                self.looks.check_patterns(output)?;
                map.write(legend, output, folder, origin, format == Format::Tmj)?.into_bytes()
            }
        };
        Ok(Box::new(move |file| file.write_all(&bytes)))
    }

    /// The width and height of [`Self::render`]'s picture, or an error if it is over the limit.
    pub fn picture_size(&self, grid: Grid) -> Result<[u32; 2], Error> {
        self.looks.picture_size(grid)
    }

    /// Draws `output`. An open cell is the weighted mean of its patterns. A 3D output is drawn
    /// isometrically, without its open cells.
    pub fn render(&self, output: &Output) -> Result<Picture, Error> {
        self.looks.render(output)
    }

    /// The pixels that `cell` shows in its layer: left, top, width and height.
    pub fn cell_box(&self, grid: Grid, cell: usize) -> [u32; 4] {
        self.looks.cell_box(grid, cell)
    }

    /// The box around `cell` in the picture of a flat model that is not
    /// [drawn by cells](Self::is_drawn_by_cells): left, top, width and height.
    pub fn painted_box(&self, grid: Grid, cell: usize) -> Option<[u32; 4]> {
        self.looks.painted_box(grid, cell)
    }

    /// The corners of a cell within that box, clockwise. There are none if it has no such box.
    #[doc(hidden)]
    pub fn painted_outline(&self, grid: Grid) -> Vec<[f64; 2]> {
        match &self.looks.painting {
            Painting::Sprites(painter) => painter.outline(grid),
            _ => Vec::new(),
        }
    }

    /// The picture of each of [`Self::value_names`].
    #[doc(hidden)]
    pub fn value_pictures(&self) -> impl ExactSizeIterator<Item = Cow<'_, Picture>> {
        (0..self.looks.legend.values()).map(|value| self.looks.value_picture(value))
    }

    /// Draws the mean of `patterns` over the [box](Self::cell_box) of `cell`, as
    /// [`Self::render`] would. A cell with no pattern is transparent.
    ///
    /// # Panics
    ///
    /// If the box is not within `canvas`, or the model lacks one of the patterns.
    pub fn draw_cell(
        &self,
        canvas: &mut Picture,
        grid: Grid,
        cell: usize,
        patterns: impl Iterator<Item = usize> + Clone,
    ) {
        self.looks.draw_cell(canvas, grid, cell, patterns);
    }

    /// The mean colour of what `pattern` shows in a cell: red, green, blue and alpha.
    ///
    /// # Panics
    ///
    /// If the model has no such pattern.
    pub fn mean_colour(&self, pattern: usize) -> [u8; 4] {
        self.looks.mean_colour(pattern)
    }

    /// The picture or the flat level that the rules were learned from, drawn as its outputs are.
    pub fn example(&self) -> Result<Picture, Error> {
        match (&self.looks.values, &self.rule_set.examples) {
            (Values::Level { pictures, .. }, Some(examples)) if !self.is_layered() => {
                self.looks.render_example(examples.first(), pictures)
            }
            _ => self.sample().cloned().ok_or_else(|| {
                let name = self.name();
                Error::new(format!("{name} was not learned from a picture or a flat level"))
            }),
        }
    }

    /// A picture of each pattern with its name and weight and, for each side, its edge and its
    /// heaviest neighbours. Of more than 512 patterns it shows the heaviest, and says so.
    pub fn contact_sheet(&self) -> Result<Picture, Error> {
        self.looks.contact_sheet(self.stagger())
    }

    /// The sample beside a map of how often the `n`×`n` pattern that starts at each pixel occurs
    /// in it, unturned. `n` is from 1 to 8, and the model must have been made from a picture.
    pub fn heat_map(&self, n: usize) -> Result<Picture, Error> {
        let none =
            || Error::new(format!("a heat map needs a picture, and this model is {}", self.kind));
        let wraps = self.settings.periodic_input == Some(true);
        self.looks.heat_map(self.sample().ok_or_else(none)?, n, wraps)
    }

    /// The width and height of [`Self::png`]'s picture, or an error if it is over the limit.
    pub fn png_size(&self, grid: Grid) -> Result<[u32; 2], Error> {
        Png::size(&self.looks, grid)
    }

    /// The picture of [`Self::render`], to be written as a file with little memory.
    pub fn png<'a>(&'a self, output: &'a Output) -> Result<Png<'a>, Error> {
        Png::new(&self.looks, output)
    }

    /// Writes `output` as text, with `?` for each open cell.
    pub fn to_text(&self, output: &Output, format: TextFormat) -> Result<String, Error> {
        self.text_grid().write(output, format)
    }

    /// A pins file, for [`Self::read_pins`], that holds each `(cell, pattern)` of `pins`.
    pub fn pins_to_text(&self, grid: Grid, pins: &[(usize, usize)]) -> Result<String, Error> {
        self.text_grid().write_pins(grid, pins)
    }

    /// The bytes of a MagicaVoxel `.vox` file of a 3D `output`. Open cells are left empty.
    pub fn to_vox(&self, output: &Output) -> Result<Vec<u8>, Error> {
        let voxels = self.voxels_for(output.grid())?;
        self.looks.check_patterns(output)?;
        voxels::write::write(&voxels.scene(&self.looks.legend, output)?, &voxels.materials)
    }

    /// The error that [`Self::to_vox`] would give for any output of `grid`, before it is solved.
    pub fn check_vox(&self, grid: Grid) -> Result<(), Error> {
        self.voxels_for(grid).map(drop)
    }

    /// A warning, if the voxels of an output on `grid` would lie outside MagicaVoxel's world.
    pub fn vox_warning(&self, grid: Grid) -> Option<String> {
        self.vox_message(grid).map(|it| it.to_string())
    }

    /// [`Self::vox_warning`], for a front end to word.
    #[doc(hidden)]
    pub fn vox_message(&self, grid: Grid) -> Option<Message> {
        let size = self.looks.voxels()?.size(self.looks.legend.sites(grid).ok()?);
        Some(message![self.name(), ": ", voxels::write::warning(size)?])
    }

    /// A warning, if an output on `grid` would lose something as a `.tmx` file.
    #[doc(hidden)]
    pub fn tmx_warning(&self, grid: Grid) -> Option<String> {
        let warning = self.tiled.as_ref()?.xml_warning(self.looks.legend.sites(grid).ok()?)?;
        Some(format!("{}: {warning}", self.name()))
    }

    fn voxels_for(&self, grid: Grid) -> Result<&VoxelLooks, Error> {
        let Some(voxels) = self.looks.voxels() else {
            bail!(
                "only a 3D socket set, rule file or level has voxels, and this model is {}",
                self.kind
            );
        };
        voxels::write::check_size(self.looks.legend.sites(grid)?, voxels.tiles.side())?;
        Ok(voxels)
    }

    fn tiled_map(&self) -> Result<&TiledMap, Error> {
        self.tiled.as_ref().ok_or_else(|| {
            let each = advice![", and each of ", Setting::also, " must be such a file"];
            Error::saying(message![
                "a Tiled map needs a tile set, which only a map, a Wang set, or a picture's file with ",
                message![Setting::grid, " or ", Setting::atlas, " has"],
                self.settings.also.is_some().then_some(each),
                "; write a .csv",
            ])
        })
    }
}
