//! Generators for inputs from files.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use wfclab_model::internal::read_file;

use crate::input::{Input, Model, Picture, Settings, limits};
use crate::{Error, Generator, Map, Output, Request, Ruleset};

/// A value of an input from a file: a colour as `#rrggbb`, a tile's name, or a level's own value.
pub type Name = Arc<str>;

impl From<Model> for Ruleset<Name> {
    fn from(model: Model) -> Self {
        let values = model.value_names().into_iter().map(Name::from).collect();
        let mut ruleset = Self::of(values, model.rule_set().clone());
        ruleset.model = Some(model.into());
        ruleset
    }
}

impl<T> Ruleset<T> {
    #[doc(hidden)]
    pub fn model(&self) -> Result<&Model, Error> {
        let none = || {
            Error::new("these rules were not read from an input, so they have no pictures or names")
        };
        self.model.as_deref().ok_or_else(none)
    }
}

impl Generator<Name> {
    /// A generator for a built-in sample, or for a file or folder that `wfclab generate` takes.
    pub fn open(name_or_path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_with(name_or_path, &Settings::default())
    }

    /// The same, with the command line's model flags. For an input of several entries, load one
    /// through [`Input`] and make a [`Ruleset`] from its model.
    pub fn open_with(name_or_path: impl AsRef<Path>, settings: &Settings) -> Result<Self, Error> {
        match Input::open(&name_or_path)?.entries() {
            [entry] => Ok(Self::new(entry.load(settings)?.into())),
            entries => {
                let cause = format!("it has {} entries; pick one with `Input`", entries.len());
                Err(Error::new(cause).in_file(name_or_path))
            }
        }
    }

    /// The model that the rules were read from. Rules that were made or stored have none.
    pub fn model(&self) -> Result<&Model, Error> {
        self.ruleset.model()
    }

    /// Draws a map.
    pub fn picture(&self, map: &Map<Name>) -> Result<Picture, Error> {
        let (model, output) = self.drawn(map)?;
        model.render(&output)
    }

    /// Writes a map in the [format](crate::draw::Format) that the path's extension names.
    pub fn save(&self, map: &Map<Name>, path: impl AsRef<Path>) -> Result<(), Error> {
        let (model, output) = self.drawn(map)?;
        model.save(&output, path.as_ref(), self.pool.own_threads())
    }

    /// Reads a map from a file in any format that [`Self::save`] writes, to
    /// [edit](Request::editing) it. One that breaks the rules is an error.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Map<Name>, Error> {
        let (path, model) = (path.as_ref(), self.model()?);
        let sketch = model.sketch(path, &read_file(path, limits::OUTPUT_FILE_BYTES)?, false)?;
        self.solve(&Request::seeded(0).editing_sketch(sketch)).map_err(|error| error.in_file(path))
    }

    /// The model that draws and writes `output`, which is another after an edit
    /// [by pairs](crate::Outcome::by_pairs), and `output` in that model's patterns.
    #[doc(hidden)]
    pub fn shown<'a>(&'a self, output: &'a Output) -> Result<(&'a Model, Cow<'a, Output>), Error> {
        let (pairs, output) = self.ruleset.behind(output);
        Ok((pairs.map_or_else(|| self.model(), Ruleset::model)?, output))
    }

    /// The same with the cells that show exactly the values of `map`. A world's window has a few more.
    #[doc(hidden)]
    pub fn drawn<'a>(&'a self, map: &'a Map<Name>) -> Result<(&'a Model, Cow<'a, Output>), Error> {
        let (model, output) = self.shown(map.output())?;
        let legend = &model.rule_set().legend;
        if legend.sites(output.grid())? == map.grid() {
            return Ok((model, output));
        }
        let grid = legend.cells(map.grid())?;
        let pattern = |cell| output.pattern(output.grid().cell_at(grid.position(cell)).ok()?);
        Ok((model, Cow::Owned(Output::new(grid, (0..grid.cells()).filter_map(pattern))?)))
    }
}
