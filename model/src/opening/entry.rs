//! One model's worth of an input, not yet read.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::draft::Draft;
use super::settings::{Kind, Settings};
use crate::files::picture::Picture;
use crate::files::table::Dialect;
use crate::formats::Loaded;
use crate::formats::tiled::TiledMap;
use crate::looks::{Looks, colours};
use crate::{Error, Message, Rules, Setting, message};

/// A name, the settings that its file gives it, and the way to its [`Model`](crate::input::Model).
#[derive(Clone)]
pub struct Entry {
    pub(super) name: String,
    pub(super) contents: Contents,
    pub(crate) settings: Settings,
    pub(crate) warnings: Vec<Message>,
    /// What goes before its reader's warnings.
    pub(super) signature: Option<String>,
    is_layered: bool,
    /// The same with [`Settings::keep_blank`].
    pub(super) is_layered_with_blanks: bool,
    /// Whether `file` is the picture itself.
    pub(super) is_file: bool,
    /// Where an error points when it has no file of its own.
    pub(super) file: Option<PathBuf>,
    pub(super) place: Option<String>,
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
}

/// Reads by the resolved settings, to which it may add what it finds, and adds any warnings.
type Reader = dyn Fn(&mut Settings, &mut Vec<Message>) -> Result<Read, Error> + Send + Sync;

/// Reads a level by the settings, and by whether it is the first example, and adds any warnings.
type LevelReader = dyn Fn(&Settings, bool, &mut Vec<Message>) -> Result<Draft, Error> + Send + Sync;

#[derive(Clone)]
pub(super) enum Contents {
    /// Of the kind that the settings say.
    Picture(Arc<dyn Fn() -> Result<Picture, Error> + Send + Sync>),
    Level(Arc<LevelReader>),
    Other(Kind, Arc<Reader>),
}

impl Entry {
    pub(crate) fn new(
        name: &str,
        kind: Kind,
        read: impl Fn(&mut Settings, &mut Vec<Message>) -> Result<Read, Error> + Send + Sync + 'static,
    ) -> Self {
        Self::of_contents(name, Contents::Other(kind, Arc::new(read)))
    }

    pub(super) fn of_level(
        name: &str,
        read: impl Fn(&Settings, bool, &mut Vec<Message>) -> Result<Draft, Error>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        let read = move |settings: &Settings, is_first: bool, warnings: &mut Vec<Message>| {
            let draft = read(settings, is_first, warnings)?;
            if is_first && settings.objects.is_some() && !matches!(draft, Draft::Maps(_)) {
                warnings.push(message![Setting::objects, " applies only to Tiled maps; ignored"]);
            }
            Ok(draft)
        };
        Self::of_contents(name, Contents::Level(Arc::new(read))).signed(name)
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
        Self::of_contents(name, Contents::Picture(Arc::new(picture))).signed(name)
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
            is_layered_with_blanks: is_layered,
            is_file: false,
            file: None,
            place: None,
        }
    }

    /// For a reader whose warnings do not say where they come from.
    pub(super) fn signed(self, signature: &str) -> Self {
        Self { signature: Some(signature.into()), ..self }
    }

    pub(super) fn layered(self, is_layered: bool) -> Self {
        Self { is_layered, is_layered_with_blanks: is_layered, ..self }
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
            Contents::Level(_) => Kind::Level,
            Contents::Other(kind, _) => kind,
        }
    }

    /// Whether the model is 3D.
    pub fn is_layered(&self) -> bool {
        self.is_layered
    }

    /// Whether it is when it is loaded with `overrides`.
    #[doc(hidden)]
    pub fn is_layered_with(&self, overrides: &Settings) -> bool {
        if overrides.keep_blank == Some(true) {
            self.is_layered_with_blanks
        } else {
            self.is_layered
        }
    }

    /// What the file says. [`Model::settings`](crate::input::Model::settings) adds the
    /// overrides and the defaults.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut entry = f.debug_struct("Entry");
        entry.field("name", &self.name).field("settings", &self.settings).finish_non_exhaustive()
    }
}
