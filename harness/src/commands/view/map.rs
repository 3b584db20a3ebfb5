//! A map that is opened for editing, under the input's rules.

use std::path::{Path, PathBuf};

use clap::CommandFactory;
use wfclab_generator::input::{Model, limits};
use wfclab_generator::{Error, Grid, Recipe};
use wfclab_model::internal::{Sketch, Upload, read_file};
use wfclab_viewer::Flags;

use super::form::Form;

/// The flags of a recipe that said how to come by the map, and not what it keeps to.
const SPENT: [&str; 5] = ["size", "at", "limit", "pin-layers", "widen"];
/// A mark for holes that is valid for every kind of file, and that maps seldom hold.
const NO_HOLES: &str = "#ff00ff";

pub(super) struct MapFile {
    /// As a command names it.
    pub(super) path: PathBuf,
    pub(super) bytes: Vec<u8>,
    /// If it was dropped on the page, all the files that it may name.
    pub(super) upload: Option<Upload>,
}

impl MapFile {
    pub(super) fn read(path: &Path) -> Result<Self, Error> {
        let bytes = read_file(path, limits::OUTPUT_FILE_BYTES)?;
        Ok(Self { path: path.to_owned(), bytes, upload: None })
    }

    fn within<T>(&self, work: impl FnOnce() -> T) -> T {
        match &self.upload {
            Some(upload) => upload.within(work),
            None => work(),
        }
    }

    /// The flags that a Tiled map was made with, but for those that name files.
    pub(super) fn recorded_flags(&self) -> Flags {
        let mut flags = Flags::new();
        for word in
            self.within(|| Recipe::recorded_words(&self.path, &self.bytes, &Form::command()))
        {
            let word = word.trim_start_matches('-');
            let (name, value) = word.split_once('=').unwrap_or((word, "true"));
            let alone = Form::read(&[(name.to_owned(), value.to_owned())].into());
            if !SPENT.contains(&name) && alone.is_ok_and(|it| it.model.files().next().is_none()) {
                let values = flags.entry(name.to_owned()).or_default();
                values.extend([if values.is_empty() { "" } else { "\n" }, value]);
            }
        }
        flags
    }

    /// What the map shows, and its cells. The model's outputs are then written over it, and `flags`
    /// have `generate` read it alike.
    pub(super) fn open(
        &self,
        model: &mut Model,
        flags: &mut Flags,
    ) -> Result<(Sketch, Grid), Error> {
        self.within(|| model.keep_from(&self.path, &self.bytes))?;
        let read = |has_holes| {
            let sketch = self.within(|| model.sketch(&self.path, &self.bytes, has_holes))?;
            let grid = model.rule_set().grid_of(&sketch).map_err(|it| it.in_file(&self.path))?;
            Ok::<_, Error>((sketch, grid))
        };
        let is_whole = |(sketch, grid): &(Sketch, Grid)| {
            let mut sites = 0..sketch.legend.size_of(*grid).iter().product::<usize>();
            sites.all(|site| sketch.set_at(site).is_some_and(|set| !set.is_empty()))
        };
        let (settings, with_holes) = (model.settings(), read(true));
        let means_holes =
            settings.holes.is_some() || settings.pin_layers.is_some() || model.rule_set().fills();
        flags.insert("pins".into(), self.path.to_string_lossy().into_owned());
        if means_holes || with_holes.as_ref().is_ok_and(is_whole) {
            return with_holes;
        }
        // Where the example has empty cells, so may a finished map.
        let Some(whole) = read(false).ok().filter(is_whole) else { return with_holes };
        flags.insert("holes".into(), NO_HOLES.into());
        Ok(whole)
    }
}
