//! From an entry and settings to a model.

use std::path::Path;

use super::draft::Draft;
use super::entry::{Contents, Entry, Read};
use super::input::Input;
use super::model::Model;
use super::settings::{Kind, Settings};
use crate::files::picture::Picture;
use crate::formats::Loaded;
use crate::formats::edges::{atlas, hybrid};
use crate::formats::level::Lesson;
use crate::formats::pictures::cut::Screenshots;
use crate::formats::pictures::overlapping::{self, Pictures};
use crate::message::Fault;
use crate::rule_set::Defaults;
use crate::{Error, Message, Setting, advice, message};

impl Entry {
    /// Reads the entry's files and builds its rules, with `overrides` laid over its own settings.
    pub fn load(&self, overrides: &Settings) -> Result<Model, Error> {
        self.build(overrides).map_err(|error| self.locate(error))
    }

    fn build(&self, overrides: &Settings) -> Result<Model, Error> {
        let asked = overrides.or(&self.settings);
        let kind = match self.contents {
            Contents::Picture(_) if asked.grid.is_some() => Kind::Level,
            Contents::Picture(_) if asked.atlas.is_some() => Kind::Atlas,
            Contents::Picture(_) if asked.cut.is_some() => Kind::Hybrid,
            _ => self.kind(),
        };
        let mut warnings = self.warnings.clone();
        for setting in overrides.clone().keep_for(kind) {
            let cause = message![setting, " does not apply to {kind} models; ignored"];
            warnings.push(message![&self.name, ": ", cause]);
        }
        let mut settings = asked.or(&Settings::defaults(kind));
        settings.keep_for(kind);
        if settings.at.is_some() {
            if overrides.periodic == Some(true) {
                return Err(Error::saying(message![
                    Setting::periodic,
                    " joins an output's edges, and a world has none"
                ]));
            }
            settings.periodic = Some(false);
        }
        let mut own = Vec::new();
        let Read { loaded: Loaded { mut rule_set, mut looks }, tiled, dialect } =
            self.read(kind, &mut settings, &mut own).map_err(|error| warned(error, &own))?;
        let signature = self.signature.as_ref().map_or(String::new(), |it| format!("{it}: "));
        warnings.extend(own.iter().map(|warning| message![&signature, warning]));

        let is_rounded = settings.periodic == Some(true) && settings.fill != Some(true);
        let fitted = |size| if is_rounded { rule_set.wrappable(size) } else { size };
        let is_size_asked = settings.size.is_some();
        settings.size = settings.size.or(rule_set.defaults.size.map(fitted));
        settings.patch =
            settings.patch.or((kind == Kind::Level).then_some(rule_set.defaults.patch));
        rule_set.is_side_view = rule_set.examples.is_some() && settings.ground == Some(true);
        let Settings { size, periodic, heuristic, limit, at, .. } = settings;
        let (periodic, heuristic) = (periodic.unwrap_or_default(), heuristic.unwrap_or_default());
        let patch = settings.patch.unwrap_or(0);
        rule_set.defaults = Defaults { size, periodic, heuristic, limit, at, patch };
        rule_set.guesses.is_closed &= settings.keep_edges != Some(false);
        rule_set.guesses.is_side_view &= settings.ground != Some(false);
        if !is_size_asked {
            rule_set.guesses = rule_set.sized(rule_set.guesses);
            settings.size = rule_set.guesses.size.filter(|_| !periodic).or(size);
        }
        looks.title.clone_from(&self.name);
        if settings.black_background == Some(true) {
            let (width, height) = looks.pictures[0].dimensions();
            looks.untouched = Picture::from_pixel(width, height, [0, 0, 0, 255].into()).into();
        }
        let warning_texts = Default::default();
        Ok(Model { kind, settings, warnings, warning_texts, rule_set, looks, tiled, dialect })
    }

    fn read(
        &self,
        kind: Kind,
        settings: &mut Settings,
        warnings: &mut Vec<Message>,
    ) -> Result<Read, Error> {
        match (&self.contents, kind) {
            (Contents::Other(_, read), _) => read(settings, warnings),
            (Contents::Picture(picture), Kind::Hybrid) => {
                let (picture, wraps) = (picture()?, settings.periodic_input == Some(true));
                let [side, overlap] = [settings.cut, settings.overlap].map(|it| it.unwrap_or(0));
                let cutter = hybrid::Cutter::new(side, overlap, wraps)?;
                settings.matched(|it| hybrid::build(picture, cutter, it, warnings)).map(Read::of)
            }
            (Contents::Picture(picture), Kind::Atlas) => {
                let (picture, file, sheet) = (picture()?, self.picture_file(), settings.sheet());
                let (looks, tiled) =
                    settings.matched(|it| atlas::build(&picture, file, sheet, it, warnings))?;
                Ok(Read { tiled, ..Read::of(looks) })
            }
            _ => {
                let mut draft = self.draft(settings, true, warnings)?;
                for (index, file) in settings.also.iter().flatten().enumerate() {
                    add(&mut draft, file, settings, warnings).map_err(|it| {
                        it.in_file(file).blaming(Fault::Setting(Setting::also, index))
                    })?;
                }
                learn(draft, settings, warnings)
            }
        }
    }

    fn draft(
        &self,
        settings: &Settings,
        is_first: bool,
        warnings: &mut Vec<Message>,
    ) -> Result<Draft, Error> {
        match &self.contents {
            Contents::Level(read) => read(settings, is_first, warnings),
            Contents::Picture(picture) if settings.grid.is_some() => {
                Screenshots::read(picture()?, self.picture_file(), settings.sheet(), warnings)
                    .map(Draft::Screenshots)
            }
            Contents::Picture(picture) => Pictures::read(picture()?).map(Draft::Pictures),
            Contents::Other(kind, _) => Err(Error::saying(message![
                "it is a {kind} model",
                advice![", and ", Setting::also, " takes a picture or a level"]
            ])),
        }
    }

    fn picture_file(&self) -> Option<&Path> {
        self.file.as_deref().filter(|_| self.is_file)
    }

    fn locate(&self, error: Error) -> Error {
        let error = match &self.place {
            Some(place) if !error.has_file() => error.at(place),
            _ => error,
        };
        error.in_file(self.file.as_deref().unwrap_or(self.name.as_ref()))
    }
}

/// The error of a load, with the warnings before it, which may explain it. What was left out does not.
fn warned(error: Error, warnings: &[Message]) -> Error {
    let telling = warnings.iter().filter(|it| !it.blames(Setting::layers));
    telling.fold(error, |error, warning| error.and(advice![" (warning: ", warning, ")"]))
}

/// Adds the example that `file` names.
fn add(
    draft: &mut Draft,
    file: &Path,
    settings: &Settings,
    warnings: &mut Vec<Message>,
) -> Result<(), Error> {
    let (input, mut own) = (Input::open(file)?, Vec::new());
    let [entry] = input.entries() else {
        let count = input.entries().len();
        let one = advice![", and ", Setting::also, " takes one"];
        return Err(Error::saying(message!["it has {count} entries", one]));
    };
    draft.add(entry.draft(settings, false, &mut own)?, settings)?;
    warnings.extend(own.iter().map(|warning| message![file.display(), ": ", warning]));
    Ok(())
}

fn learn(draft: Draft, settings: &Settings, warnings: &mut Vec<Message>) -> Result<Read, Error> {
    let [wraps, keeps_edges, fills] =
        [settings.periodic_input, settings.keep_edges, settings.fill].map(|it| it == Some(true));
    let (learning, hole_mark) = (settings.learning(), settings.holes.as_deref());
    let dialect = if let Draft::Texts(texts) = &draft { Some(texts.dialect) } else { None };
    let (level, tiled) = match draft {
        Draft::Pictures(pictures) => {
            let ground = (settings.ground == Some(true)).then_some(settings.ground_pattern);
            return overlapping::build(pictures, learning, wraps, ground).map(Read::of);
        }
        Draft::Screenshots(screenshots) => screenshots.level()?,
        Draft::Texts(texts) => (texts.level()?, None),
        Draft::Maps(maps) => maps.level(warnings).map(|(level, tiled)| (level, Some(tiled)))?,
        Draft::Models(models) => (models.level()?, None),
    };
    if learning.symmetry > 1 && tiled.is_some() {
        warnings.push("symmetry turns where tiles lie, and not the tiles themselves".into());
    }
    let loaded = level.learn(&Lesson { learning, wraps, keeps_edges, fills, hole_mark })?;
    Ok(Read { loaded, tiled, dialect })
}
