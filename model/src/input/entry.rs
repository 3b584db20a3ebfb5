//! One model's worth of an input, not yet read.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::level::cut_picture;
use super::model::Patterns;
use super::{Kind, Model, Picture, Settings, edges, overlapping};
use crate::Error;

/// A name, the settings that its file gives it, and the way to its [`Model`].
#[derive(Clone)]
pub struct Entry {
    name: String,
    source: Source,
    pub(crate) settings: Settings,
    pub(crate) warnings: Vec<String>,
    pub(crate) is_layered: bool,
    /// Whether `file` is the picture itself.
    is_file: bool,
    /// Where an error points when it has no file of its own.
    file: Option<PathBuf>,
    place: Option<String>,
}

type Build = dyn Fn(&Settings, &mut Vec<String>) -> Result<Patterns, Error> + Send + Sync;

#[derive(Clone)]
enum Source {
    /// Of the kind that the settings say.
    Picture(Arc<dyn Fn() -> Result<Picture, Error> + Send + Sync>),
    Other(Kind, Arc<Build>),
}

impl Entry {
    /// An entry whose patterns `build` makes from the resolved settings, adding any warnings.
    pub(crate) fn new(
        name: &str,
        kind: Kind,
        build: impl Fn(&Settings, &mut Vec<String>) -> Result<Patterns, Error> + Send + Sync + 'static,
    ) -> Self {
        Self::of_source(name, Source::Other(kind, Arc::new(build)))
    }

    pub(crate) fn of_picture(
        name: &str,
        picture: impl Fn() -> Result<Picture, Error> + Send + Sync + 'static,
    ) -> Self {
        Self::of_source(name, Source::Picture(Arc::new(picture)))
    }

    fn of_source(name: &str, source: Source) -> Self {
        let (settings, warnings) = Default::default();
        let (name, is_layered) =
            (name.to_owned(), matches!(source, Source::Other(Kind::Sockets, _)));
        Self {
            name,
            source,
            settings,
            warnings,
            is_layered,
            is_file: false,
            file: None,
            place: None,
        }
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
        match self.source {
            Source::Picture(_) => Kind::Overlapping,
            Source::Other(kind, _) => kind,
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
        let kind = match self.source {
            Source::Picture(_) if asked.grid.is_some() => Kind::Level,
            Source::Picture(_) if asked.atlas.is_some() => Kind::Atlas,
            Source::Picture(_) if asked.cut.is_some() => Kind::Hybrid,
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
                return Err(Error::new("--periodic joins an output's edges, and a world has none"));
            }
            settings.periodic = Some(false);
        }
        let patterns = match &self.source {
            Source::Picture(picture) => {
                let mut own = Vec::new();
                let patterns =
                    self.of_pixels(picture()?, kind, &settings, &mut own, &mut warnings)?;
                warnings.extend(own.iter().map(|warning| format!("{}: {warning}", self.name)));
                patterns
            }
            Source::Other(_, build) => build(&settings, &mut warnings)?,
        };
        settings.tolerance = settings.tolerance.or(patterns.tolerance.map(f64::from));
        settings.size = settings.size.or(patterns.size);
        Ok(Model::new(self.name.clone(), kind, settings, patterns, warnings))
    }

    /// `own` takes the warnings that do not name the entry yet.
    fn of_pixels(
        &self,
        picture: Picture,
        kind: Kind,
        settings: &Settings,
        own: &mut Vec<String>,
        warnings: &mut Vec<String>,
    ) -> Result<Patterns, Error> {
        let file = self.file.as_deref().filter(|_| self.is_file);
        match kind {
            Kind::Hybrid => edges::hybrid::build(picture, settings, warnings),
            Kind::Atlas => edges::atlas::build(&picture, file, settings, own),
            Kind::Level => cut_picture::read(&picture, file, settings, own)?.learn(settings, own),
            _ => overlapping::build(picture, settings),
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
