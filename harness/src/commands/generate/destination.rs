//! Where outputs go, and in what format.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use anyhow::{bail, ensure};
use clap::ValueEnum;
use clap::builder::PossibleValue;
use wfclab_generator::input::Model;
use wfclab_generator::{Error, Output, draw};
use wfclab_model::internal::{Contents, holds};
use wfclab_viewer::Animation;

use super::origin::Origin;
use crate::commands::budget::{BudgetedJob, Footprint};
use crate::system::console;
use crate::system::interrupt::write_whole_with;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    File(draw::Format),
    /// The solve itself.
    Gif,
}

impl ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Format>> = LazyLock::new(|| {
            draw::Format::ALL.iter().copied().map(Format::File).chain([Format::Gif]).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(self.extension().into())
    }
}

impl Format {
    const PNG: Self = Self::File(draw::Format::Png);

    fn extension(self) -> &'static str {
        match self {
            Self::File(format) => format.extension(),
            Self::Gif => "gif",
        }
    }

    pub(super) fn is_picture(self) -> bool {
        matches!(self, Self::PNG | Self::Gif)
    }

    /// Refuses, before it is solved, a job whose outputs cannot take this format.
    pub(super) fn accept(self, budgeted: &BudgetedJob) -> Result<(), Error> {
        let (model, grid) = (budgeted.model(), budgeted.job.problem().grid());
        if self == Self::File(draw::Format::Vox) && model.check_vox(grid).is_ok() {
            model.vox_message(grid).iter().for_each(console::warn);
        }
        if self == Self::File(draw::Format::Tmx) {
            model.tmx_warning(grid).iter().for_each(console::warn);
        }
        match self {
            Self::File(format) => model.check_format(format, grid),
            Self::Gif if model.settings().at.is_some() => {
                Err(Error::new("a world is solved a block at a time, so it makes no GIF"))
            }
            Self::Gif => Animation::size(model, grid).map(drop),
        }
    }

    /// The file for an output, which took `choices` choices from `seed`.
    pub(super) fn encode<'a>(
        self,
        budgeted: &'a BudgetedJob,
        (model, output): (&'a Model, &'a Output),
        seed: u64,
        choices: u64,
        folder: &Path,
        origin: &Origin,
    ) -> Result<Box<Contents<'a>>, Error> {
        let Self::File(format) = self else {
            let bytes = Animation { job: &budgeted.job.reseeded(seed), choices }.record()?;
            return Ok(Box::new(move |file| file.write_all(&bytes)));
        };
        let (threads, origin) = (budgeted.threads_per_output, origin.properties(seed));
        model.contents(output, format, folder, threads, &origin)
    }
}

/// That of the format which takes most memory.
pub(super) fn footprint(destinations: &[Destination], model: &Model) -> Footprint {
    let has = |format| destinations.iter().any(|it| it.format == format);
    let has_text = destinations.iter().any(|it| !it.format.is_picture());
    if has(Format::Gif) {
        Footprint::Picture(Animation::PIXEL_BYTES)
    } else if has(Format::PNG) && !(has_text && model.is_drawn_by_cells()) {
        Footprint::Bands
    } else {
        Footprint::Text
    }
}

/// What an `--out` names.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Folder,
    File,
    StandardOutput,
}

pub(super) struct Destination {
    path: PathBuf,
    place: Place,
    pub(super) format: Format,
}

impl Destination {
    /// `asked` is the format of the folders. If there is none, the files must have it.
    pub(super) fn all(paths: &[PathBuf], asked: Option<Format>) -> anyhow::Result<Vec<Self>> {
        let all = paths.iter().map(|path| Self::new(path, asked));
        let all = all.collect::<anyhow::Result<Vec<_>>>()?;
        if let Some(odd) = all.iter().find(|it| asked.is_some_and(|asked| asked != it.format)) {
            let has_folder = all.iter().any(|it| it.place != Place::File);
            ensure!(
                has_folder,
                Error::new("its extension and --format disagree").in_file(&odd.path)
            );
        }
        Ok(all)
    }

    fn new(path: &Path, asked: Option<Format>) -> anyhow::Result<Self> {
        let refusal = |cause: &str| Error::new(cause).in_file(path);
        if path.as_os_str() == "-" {
            let format = asked.unwrap_or(Format::PNG);
            let is_text = !format.is_picture() && format != Format::File(draw::Format::Vox);
            ensure!(
                is_text || !io::stdout().is_terminal(),
                "a terminal shows only text; add --format txt"
            );
            return Ok(Self { path: path.to_owned(), place: Place::StandardOutput, format });
        }
        let is_folder = path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
        let extension = path.extension().and_then(|it| it.to_str()).filter(|_| !is_folder);
        let extension = extension.unwrap_or_default();
        let named = Format::from_str(extension, true).ok();
        match named {
            Some(_) => {}
            None if (3..=4).contains(&extension.len())
                && extension.chars().all(|it| it.is_ascii_alphabetic()) =>
            {
                bail!(refusal(&format!(
                    ".{extension} files are not written; use .png, .txt, .csv, .tmx, .tmj, \
                     .gif or .vox, or end a folder's name with /"
                )))
            }
            None => ensure!(
                path.is_dir() || !path.exists(),
                refusal("this is no folder, and has no extension that names a format")
            ),
        }
        let format = named.or(asked).unwrap_or(Format::PNG);
        let place = if named.is_some() { Place::File } else { Place::Folder };
        Ok(Self { path: path.to_owned(), place, format })
    }

    /// Its path, unless it is a folder.
    pub(super) fn file(&self) -> Option<&Path> {
        (self.place != Place::Folder).then_some(&self.path)
    }

    pub(super) fn is_standard_output(&self) -> bool {
        self.place == Place::StandardOutput
    }

    /// The folder that outputs lie in.
    pub(super) fn folder(&self) -> &Path {
        self.file().and_then(Path::parent).unwrap_or(&self.path)
    }

    /// Writes one output and says where.
    pub(super) fn write(
        &self,
        stem: &str,
        format: Format,
        contents: &Contents<'_>,
    ) -> Result<PathBuf, Error> {
        let written = match self.place {
            Place::Folder => return self.write_in_folder(stem, format, contents),
            Place::File => write_whole_with(&self.path, contents),
            Place::StandardOutput => console::write(contents),
        };
        written.map(|()| self.path.clone())
    }

    /// It replaces nothing: if `stem` is taken by other contents, a number is added.
    fn write_in_folder(
        &self,
        stem: &str,
        format: Format,
        contents: &Contents<'_>,
    ) -> Result<PathBuf, Error> {
        let extension = format.extension();
        let mut path = self.path.join(format!("{stem}.{extension}"));
        let mut copy = 1;
        while let Ok(found) = path.symlink_metadata() {
            if found.is_file() && holds(&path, contents) {
                return Ok(path);
            }
            copy += 1;
            path = self.path.join(format!("{stem}.{copy}.{extension}"));
        }
        write_whole_with(&path, contents).map(|()| path)
    }
}
