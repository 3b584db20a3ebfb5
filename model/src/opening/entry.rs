//! One model's worth of an input, not yet read.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::model::Model;
use super::settings::{Kind, Settings};
use crate::files::picture::Picture;
use crate::files::table::Dialect;
use crate::formats::Loaded;
use crate::formats::edges::{atlas, hybrid};
use crate::formats::level::{Lesson, Level};
use crate::formats::pictures::{cut, overlapping};
use crate::formats::tiled::TiledMap;
use crate::looks::{Looks, colours};
use crate::rule_set::Defaults;
use crate::{Error, Rules};

/// A name, the settings that its file gives it, and the way to its [`Model`].
#[derive(Clone)]
pub struct Entry {
    name: String,
    contents: Contents,
    pub(crate) settings: Settings,
    pub(crate) warnings: Vec<String>,
    /// What goes before its reader's warnings.
    signature: Option<String>,
    is_layered: bool,
    /// Whether `file` is the picture itself.
    is_file: bool,
    /// Where an error points when it has no file of its own.
    file: Option<PathBuf>,
    place: Option<String>,
}

/// What a reader gives, and how outputs are written in the input's own format.
pub(crate) struct Read {
    pub(super) loaded: Loaded,
    pub(super) tiled: Option<TiledMap>,
    pub(super) dialect: Option<Dialect>,
}

impl Read {
    pub(crate) fn of(loaded: impl Into<Loaded>) -> Self {
        Self { loaded: loaded.into(), tiled: None, dialect: None }
    }

    pub(super) fn level(
        level: Level,
        tiled: Option<TiledMap>,
        settings: &Settings,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let [wraps, keeps_edges, fills] =
            [settings.periodic_input, settings.keep_edges, settings.fill]
                .map(|it| it == Some(true));
        let (learning, hole_mark) = (settings.learning(), settings.holes.as_deref());
        if learning.symmetry > 1 && tiled.is_some() {
            warnings.push("symmetry turns where tiles lie, and not the tiles themselves".into());
        }
        let loaded = level.learn(&Lesson { learning, wraps, keeps_edges, fills, hole_mark })?;
        Ok(Self { loaded, tiled, dialect: None })
    }
}

/// Reads by the resolved settings, to which it may add what it finds, and adds any warnings.
pub(crate) trait Reader:
    Fn(&mut Settings, &mut Vec<String>) -> Result<Read, Error> + Send + Sync + 'static
{
}
impl<F: Fn(&mut Settings, &mut Vec<String>) -> Result<Read, Error> + Send + Sync + 'static> Reader
    for F
{
}

#[derive(Clone)]
enum Contents {
    /// Of the kind that the settings say.
    Picture(Arc<dyn Fn() -> Result<Picture, Error> + Send + Sync>),
    Other(Kind, Arc<dyn Reader>),
}

impl Entry {
    pub(crate) fn new(name: &str, kind: Kind, read: impl Reader) -> Self {
        Self::of_contents(name, Contents::Other(kind, Arc::new(read)))
    }

    /// The same for a reader whose warnings do not say where they come from.
    pub(super) fn signing(name: &str, signature: &str, kind: Kind, read: impl Reader) -> Self {
        Self { signature: Some(signature.into()), ..Self::new(name, kind, read) }
    }

    /// Flat rules that `build` makes when the entry is loaded. Patterns draw as flat colours.
    pub fn of_rules(
        name: &str,
        build: impl Fn() -> Result<Rules, Error> + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, Kind::RuleFile, move |_, _| {
            let rules = build()?;
            let share = |&weight: &u32| f64::from(weight) / f64::from(Rules::MAX_WEIGHT);
            let weights = rules.weights().iter().map(share).collect();
            let names = (0..rules.patterns()).map(|it| it.to_string()).collect();
            let pictures = colours::distinct(rules.patterns()).iter().map(colours::flat).collect();
            Ok(Read::of(Looks::of_tiles(rules, weights, names, pictures)))
        })
    }

    pub(crate) fn of_picture(
        name: &str,
        picture: impl Fn() -> Result<Picture, Error> + Send + Sync + 'static,
    ) -> Self {
        Self {
            signature: Some(name.into()),
            ..Self::of_contents(name, Contents::Picture(Arc::new(picture)))
        }
    }

    fn of_contents(name: &str, contents: Contents) -> Self {
        let (settings, warnings) = Default::default();
        let (name, is_layered) =
            (name.to_owned(), matches!(contents, Contents::Other(Kind::Sockets, _)));
        Self {
            name,
            contents,
            settings,
            warnings,
            signature: None,
            is_layered,
            is_file: false,
            file: None,
            place: None,
        }
    }

    pub(super) fn layered(self, is_layered: bool) -> Self {
        Self { is_layered, ..self }
    }

    pub(crate) fn in_file(self, file: &Path) -> Self {
        Self { file: Some(file.to_owned()), ..self }
    }

    pub(crate) fn of_file(self, picture: &Path) -> Self {
        Self { is_file: true, ..self.in_file(picture) }
    }

    pub(crate) fn at(self, place: String) -> Self {
        Self { place: Some(place), ..self }
    }

    /// The name, as the user wrote it. For a file name, see [`Self::file_stem`].
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name as a short file name without extension, which can lead into no other folder.
    pub fn file_stem(&self) -> String {
        let safe = |c: char| if c.is_alphanumeric() || "-_ ".contains(c) { c } else { '_' };
        let stem: String = self.name.chars().take(48).map(safe).collect();
        match stem.trim_matches(['_', '-', ' ']) {
            "" => "output".into(),
            stem => stem.into(),
        }
    }

    /// The kind of model. A picture is overlapping unless `cut`, `grid` or `atlas` is set.
    pub fn kind(&self) -> Kind {
        match self.contents {
            Contents::Picture(_) => Kind::Overlapping,
            Contents::Other(kind, _) => kind,
        }
    }

    /// Whether the model is 3D.
    pub fn is_layered(&self) -> bool {
        self.is_layered
    }

    /// What the file says. [`Model::settings`] adds the overrides and the defaults.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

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
            let (name, setting) = (&self.name, setting.replace('_', "-"));
            warnings.push(format!("{name}: `{setting}` does not apply to {kind} models; ignored"));
        }
        let mut settings = asked.or(&Settings::defaults(kind));
        settings.keep_for(kind);
        if settings.at.is_some() {
            if overrides.periodic == Some(true) {
                return Err(Error::new(
                    "`Settings::periodic` joins an output's edges, and a world has none",
                ));
            }
            settings.periodic = Some(false);
        }
        let mut own = Vec::new();
        let Read { loaded: Loaded { mut rule_set, mut looks }, tiled, dialect } =
            match &self.contents {
                Contents::Picture(picture) => {
                    self.of_pixels(picture()?, kind, &mut settings, &mut own)?
                }
                Contents::Other(_, read) => read(&mut settings, &mut own)?,
            };
        let signature = self.signature.as_ref().map_or(String::new(), |it| format!("{it}: "));
        warnings.extend(own.iter().map(|warning| format!("{signature}{warning}")));

        settings.size = settings.size.or(rule_set.defaults.size);
        settings.patch =
            settings.patch.or((kind == Kind::Level).then_some(rule_set.defaults.patch));
        rule_set.is_side_view = rule_set.examples.is_some() && settings.ground == Some(true);
        let Settings { size, periodic, heuristic, limit, at, .. } = settings;
        let (periodic, heuristic) = (periodic.unwrap_or_default(), heuristic.unwrap_or_default());
        let patch = settings.patch.unwrap_or(0);
        rule_set.defaults = Defaults { size, periodic, heuristic, limit, at, patch };
        looks.title.clone_from(&self.name);
        if settings.black_background == Some(true) {
            let (width, height) = looks.pictures[0].dimensions();
            looks.untouched = Picture::from_pixel(width, height, [0, 0, 0, 255].into()).into();
        }
        Ok(Model { kind, settings, warnings, rule_set, looks, tiled, dialect })
    }

    fn of_pixels(
        &self,
        picture: Picture,
        kind: Kind,
        settings: &mut Settings,
        warnings: &mut Vec<String>,
    ) -> Result<Read, Error> {
        let file = self.file.as_deref().filter(|_| self.is_file);
        let (sheet, wraps) = (settings.sheet(), settings.periodic_input == Some(true));
        match kind {
            Kind::Hybrid => {
                let [side, overlap] = [settings.cut, settings.overlap].map(|it| it.unwrap_or(0));
                let cutter = hybrid::Cutter::new(side, overlap, wraps)?;
                settings.matched(|it| hybrid::build(picture, cutter, it, warnings)).map(Read::of)
            }
            Kind::Atlas => {
                let (looks, tiled) =
                    settings.matched(|it| atlas::build(&picture, file, sheet, it, warnings))?;
                Ok(Read { tiled, ..Read::of(looks) })
            }
            Kind::Level => {
                let (level, tiled) = cut::read(&picture, file, sheet, warnings)?;
                Read::level(level, tiled, settings, warnings)
            }
            _ => {
                let ground = (settings.ground == Some(true)).then_some(settings.ground_pattern);
                overlapping::build(picture, settings.learning(), wraps, ground).map(Read::of)
            }
        }
    }

    fn locate(&self, error: Error) -> Error {
        let error = match &self.place {
            Some(place) if !error.has_file() => error.at(place),
            _ => error,
        };
        error.in_file(self.file.as_deref().unwrap_or(self.name.as_ref()))
    }
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut entry = f.debug_struct("Entry");
        entry.field("name", &self.name).field("settings", &self.settings).finish_non_exhaustive()
    }
}
