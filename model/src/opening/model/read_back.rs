//! Tells which reader a pins file or an output is for.

use std::ops::Range;
use std::path::Path;

use super::Model;
use crate::files::picture::{self, CLEAR, Picture, pixels};
use crate::files::text::decode_text;
use crate::files::{json, limits, paths};
use crate::formats::pictures::read_back as pictures;
use crate::formats::read_back::{Leeway, Reading};
use crate::formats::tiled::{Choice, TiledMap};
use crate::formats::voxels::level::Models;
use crate::formats::voxels::read::is_vox;
use crate::formats::{rule_file, voxels};
use crate::opening::settings::Kind;
use crate::sketch::Sketch;
use crate::{Error, Message, Problem, Setting, advice, bail, message};

impl Model {
    /// The problem of completing a pins file, which sets the size: a picture with fully transparent
    /// holes, a text grid with `?` cells, or for a level a map with empty cells. It wraps as [`Self::periodic`] says.
    pub fn read_pins(&self, path: impl AsRef<Path>) -> Result<Problem, Error> {
        self.pins_from_bytes(&path, &paths::read(path.as_ref(), limits::OUTPUT_FILE_BYTES)?)
    }

    /// A warning, if the pins in a picture could not tell holes from the model's own clear pixels.
    pub fn pins_warning(&self, path: impl AsRef<Path>) -> Option<String> {
        self.pins_message(path.as_ref()).map(|it| it.to_string())
    }

    /// [`Self::pins_warning`], for a front end to word.
    #[doc(hidden)]
    pub fn pins_message(&self, path: &Path) -> Option<Message> {
        let mut pixels = self.pattern_pictures().iter().flat_map(pixels);
        let is_unclear = picture::is_picture(path, &[]) && self.settings().holes.is_none();
        (is_unclear && pixels.any(|it| *it == CLEAR)).then(|| {
            let how = "; to keep them, paint the holes in a spare colour and pass it, as in ";
            message![
                self.name(),
                " has clear pixels of its own, and every clear pixel of the pins is a hole",
                advice![how, Setting::holes, " '#ff00ff'"],
            ]
        })
    }

    /// [`Self::read_pins`] for a file in memory, which errors call `name`.
    pub fn pins_from_bytes(&self, name: impl AsRef<Path>, bytes: &[u8]) -> Result<Problem, Error> {
        let name = name.as_ref();
        let pinned = self.sketch(name, bytes, true).and_then(|it| self.rule_set.completing(&it));
        pinned.map_err(|error| error.in_file(name))
    }

    /// What a file shows at each site. Without `has_holes`, empty cells and clear pixels are values.
    #[doc(hidden)]
    pub fn sketch(&self, name: &Path, bytes: &[u8], has_holes: bool) -> Result<Sketch, Error> {
        self.sketch_to_redo(name, bytes, has_holes, None)
    }

    /// The same for a map whose columns and rows in `redone` may hold what is no value.
    #[doc(hidden)]
    pub fn sketch_to_redo(
        &self,
        name: &Path,
        bytes: &[u8],
        has_holes: bool,
        redone: Option<[Range<usize>; 2]>,
    ) -> Result<Sketch, Error> {
        let leeway = &Leeway { has_holes, redone };
        let read = || {
            if !picture::is_picture(name, bytes) {
                return self.shown_in_file(name, bytes, leeway).flatten();
            }
            check_no_layers(self.choice_for(leeway))?;
            let (looks, picture) =
                (&self.looks, picture::decode_within(bytes, limits::OUTPUT_PIXELS)?);
            pictures::check_flat(looks)?;
            let sites = pictures::sites(looks, &picture, self.periodic())?;
            let (overlaid, mark) = (self.overlaid(), self.settings.holes.as_deref());
            let hole = has_holes.then(|| pictures::hole(looks, overlaid, &picture, mark, leeway));
            pictures::shown(looks, overlaid, &picture, sites, hole.transpose()?, leeway)
        };
        read().map_err(|error| error.in_file(name))
    }

    /// Reads back a picture, a text grid or a rule file's JSON solution, to verify it. An error
    /// means an unreadable file.
    pub fn read_output(&self, path: impl AsRef<Path>) -> Result<Reading, Error> {
        self.output_from_bytes(&path, &paths::read(path.as_ref(), limits::OUTPUT_FILE_BYTES)?)
    }

    /// [`Self::read_output`] for a file in memory, which errors call `name`.
    pub fn output_from_bytes(
        &self,
        name: impl AsRef<Path>,
        bytes: &[u8],
    ) -> Result<Reading, Error> {
        self.reading(name.as_ref(), bytes).map_err(|error| error.in_file(name))
    }

    fn reading(&self, name: &Path, bytes: &[u8]) -> Result<Reading, Error> {
        if self.kind == Kind::RuleFile && json::is_object(bytes) {
            return rule_file::read_solution(&self.rule_set, bytes);
        }
        let (overlaid, leeway) = (self.overlaid(), &Leeway::default());
        let shown = if picture::is_picture(name, bytes) {
            pictures::check_flat(&self.looks)?;
            let picture = picture::decode_within(bytes, limits::OUTPUT_PIXELS)?;
            match pictures::sites(&self.looks, &picture, self.periodic()) {
                Ok(sites) => {
                    Ok(pictures::shown(&self.looks, overlaid, &picture, sites, None, leeway)?)
                }
                Err(misfit) => Err(misfit),
            }
        } else {
            self.shown_in_file(name, bytes, leeway)?
        };
        match shown {
            Ok(shown) => shown.reading(&self.rule_set),
            Err(misfit) => Ok(Reading::Invalid(misfit.to_string())),
        }
    }

    /// What the settings say of a map that is read with this `leeway`. In an output all layers bind.
    fn choice_for(&self, leeway: &Leeway) -> Choice<'_> {
        let choice = self.settings.choice();
        Choice { pin_layers: choice.pin_layers.filter(|_| leeway.is_for_pins()), ..choice }
    }

    /// How the values look in a picture that shows all of a map's layers, if ours do not.
    fn overlaid(&self) -> &[Picture] {
        self.tiled.as_ref().map_or(&[], |tiled| &tiled.overlaid[..])
    }

    /// What a file that is no picture shows. The outer error is for one that cannot be read, and the
    /// inner for one that does not fit the model.
    fn shown_in_file(
        &self,
        name: &Path,
        bytes: &[u8],
        leeway: &Leeway,
    ) -> Result<Result<Sketch, Error>, Error> {
        let (looks, names) = (&self.looks, self.looks.value_names());
        let choice = self.choice_for(leeway);
        let read = |ours: &TiledMap| ours.read_back(looks, choice, leeway, name, bytes);
        if let Some(shown) = self.tiled.as_ref().map_or(Ok(None), read)? {
            return Ok(shown);
        }
        check_no_layers(choice)?;
        if let Some(voxels) = looks.voxels().filter(|_| looks.is_level() && is_vox(bytes)) {
            let map = Models::of(&voxels::read::read(bytes)?).read_back(&names, &voxels.tiles)?;
            let hole = map.hole(self.settings.holes.as_deref()).filter(|_| leeway.has_holes);
            return Ok(map.shown(looks, hole, leeway));
        }
        let text = decode_text(bytes)?.text;
        // An output may be blank all over.
        if text.trim().is_empty() && names.iter().all(|it| !it.trim().is_empty()) {
            bail!("the file is empty");
        }
        Ok(self.text_grid().read(&text, paths::has_extension(name, &["csv", "tsv"]), leeway))
    }
}

/// Refuses to pick layers in pins that have none.
fn check_no_layers(choice: Choice) -> Result<(), Error> {
    let cause = || message![Setting::pin_layers, " needs Tiled maps as the level and as the pins"];
    choice.pin_layers.map_or(Ok(()), |_| Err(Error::saying(cause())))
}
