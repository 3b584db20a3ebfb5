//! Where outputs go, and in what format.

use std::path::{Path, PathBuf};

use crate::system::files::{Contents, holds, write_whole_with};
use anyhow::{bail, ensure};
use clap::ValueEnum;
use wfclab_model::input::TextFormat;
use wfclab_model::{Error, Output};
use wfclab_viewer::Animation;

use crate::commands::job::{Footprint, Job};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    Png,
    Txt,
    Csv,
    Gif,
    Vox,
}

impl Format {
    fn extension(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub(super) fn is_picture(self) -> bool {
        matches!(self, Self::Png | Self::Gif)
    }

    pub(super) fn footprint(self) -> Footprint {
        match self {
            Self::Png => Footprint::Bands,
            Self::Gif => Footprint::Picture(Animation::PIXEL_BYTES),
            Self::Txt | Self::Csv | Self::Vox => Footprint::Text,
        }
    }

    /// Refuses, before it is solved, a job whose outputs cannot take this format.
    pub(super) fn accept(self, job: &Job) -> Result<(), Error> {
        match self {
            Self::Gif => Animation::size(&job.model, job.problem.grid()).map(drop),
            Self::Vox => job.model.check_vox(job.problem.grid()),
            Self::Png | Self::Txt | Self::Csv => Ok(()),
        }
    }

    /// The file for an output, which took `choices` choices from `seed`.
    pub(super) fn encode<'a>(
        self,
        job: &'a Job,
        output: &'a Output,
        seed: u64,
        choices: u64,
    ) -> Result<Box<Contents<'a>>, Error> {
        let Job { model, problem, regions, .. } = job;
        let bytes = match self {
            Self::Png => {
                let png = model.png(output)?;
                return Ok(Box::new(move |file| png.write(job.threads_per_output, file)));
            }
            Self::Txt => Ok(model.to_text(output, TextFormat::Grid)?.into_bytes()),
            Self::Csv => Ok(model.to_text(output, TextFormat::Csv)?.into_bytes()),
            Self::Vox => model.to_vox(output),
            Self::Gif => {
                let mut options = job.options.clone();
                options.seed = seed;
                Animation { model, problem, options: &options, regions: *regions, choices }.record()
            }
        }?;
        Ok(Box::new(move |file| file.write_all(&bytes)))
    }
}

pub(super) struct Destination {
    path: PathBuf,
    one_file: bool,
    pub(super) format: Format,
}

impl Destination {
    pub(super) fn new(path: &Path, asked: Option<Format>) -> anyhow::Result<Self> {
        let shown = path.display();
        let is_folder = path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
        let extension = path.extension().and_then(|it| it.to_str()).filter(|_| !is_folder);
        let extension = extension.unwrap_or_default();
        let named = Format::from_str(extension, true).ok();
        match named {
            Some(named) => ensure!(
                asked.is_none_or(|asked| asked == named),
                "{shown}: its extension and --format disagree"
            ),
            None if (3..=4).contains(&extension.len())
                && extension.chars().all(|it| it.is_ascii_alphabetic()) =>
            {
                bail!(
                    "{shown}: .{extension} files are not written; use .png, .txt, .csv, .gif or \
                     .vox, or end a folder's name with /"
                )
            }
            None => ensure!(
                path.is_dir() || !path.exists(),
                "{shown}: this is no folder, and has no extension that names a format"
            ),
        }
        let format = named.or(asked).unwrap_or(Format::Png);
        Ok(Self { path: path.to_owned(), one_file: named.is_some(), format })
    }

    pub(super) fn is_one_file(&self) -> bool {
        self.one_file
    }

    /// Writes one output and says where. In a folder it replaces nothing: if `stem` is taken by
    /// other contents, a number is added.
    pub(super) fn write(
        &self,
        stem: &str,
        format: Format,
        contents: &Contents<'_>,
    ) -> Result<PathBuf, Error> {
        if self.one_file {
            return write_whole_with(&self.path, contents).map(|()| self.path.clone());
        }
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
