//! Where a solve's input came from, and so how its outputs are named and written.

use std::path::{Path, PathBuf};

use clap::{Args, Command};
use wfclab_generator::draw::Format;
use wfclab_generator::input::{Kind, Model};
use wfclab_generator::{Error, Output};
use wfclab_model::internal::{Upload, shell_word};
use wfclab_viewer::{Flags, Writer};

use super::form::words;
use crate::commands::generate;
use crate::commands::generate::origin::Origin;

#[derive(Clone, Debug)]
pub(super) struct Source {
    /// As a command names it.
    pub(super) path: PathBuf,
    /// Which entry it is, if the input has several.
    pub(super) entry: Option<usize>,
    /// The files, if they were dropped on the page.
    pub(super) upload: Option<Upload>,
}

impl Source {
    /// The format that the input is in, or the nearest to it.
    pub(super) fn own_format(&self, model: &Model) -> Format {
        let extension = self.path.extension().unwrap_or_default().to_ascii_lowercase();
        match (Format::of(&self.path), extension.to_str().unwrap_or_default(), model.kind()) {
            (Some(format), _, Kind::Level) => format,
            (_, "json" | "tsj", Kind::Level | Kind::WangSet) => Format::Tmj,
            (_, "xml", Kind::Level) | (_, _, Kind::WangSet) => Format::Tmx,
            (_, "tsv", Kind::Level) => Format::Csv,
            (_, "bmp" | "gif" | "jpg" | "jpeg", _) => Format::Png,
            (_, _, Kind::Level) => Format::Txt,
            _ if model.is_layered() => Format::Vox,
            _ => Format::Png,
        }
    }
}

/// What follows `wfclab generate`, but for `--out`.
#[derive(Debug)]
pub(super) struct Invocation {
    pub(super) source: Source,
    pub(super) flags: Flags,
    pub(super) seed: u64,
}

impl Invocation {
    fn words(&self, input: &Path, flags: &Flags) -> Vec<String> {
        let mut all = vec![input.to_string_lossy().into_owned()];
        all.extend(self.source.entry.map(|index| format!("--entry={index}")));
        all.into_iter().chain(words(flags)).collect()
    }

    /// The command for a shell. It names dropped files from the folder that they were dropped from.
    pub(super) fn command(&self, pins_file: Option<&str>, out: &str) -> String {
        let as_dropped = |path: &Path| match &self.source.upload {
            Some(upload) => Path::new(".").join(upload.home()).join(path).components().collect(),
            None => path.to_owned(),
        };
        let mut flags = self.flags.clone();
        for (_, paths) in flags.iter_mut().filter(|(name, _)| *name == "also" || *name == "pins") {
            let lines = paths.lines().map(|path| as_dropped(path.as_ref()).display().to_string());
            *paths = Vec::from_iter(lines).join("\n");
        }
        flags.extend(pins_file.map(|name| ("pins".to_owned(), name.to_owned())));
        let mut words = self.words(&as_dropped(&self.source.path), &flags);
        words.push(format!("--out={out}"));
        format!(
            "wfclab generate {}",
            Vec::from_iter(words.iter().map(|it| shell_word(it))).join(" ")
        )
    }
}

impl Writer for Invocation {
    fn write(
        &self,
        model: &Model,
        output: &Output,
        format: Format,
        corner: Option<[i64; 2]>,
        edits: usize,
    ) -> Result<Vec<u8>, Error> {
        let Source { path, upload, .. } = &self.source;
        let command = generate::Args::augment_args(Command::new("generate")).no_binary_name(true);
        let mut flags = self.flags.clone();
        flags.extend(corner.map(|[x, y]| ("at".to_owned(), format!("{x},{y}"))));
        let given = command.clone().try_get_matches_from(self.words(path, &flags));
        let given = given.map_err(Error::new)?;
        let mut origin = Origin::new(&command, &given, path).properties(self.seed).to_vec();
        // The recipe then makes the map as it was before them.
        origin.extend((edits > 0).then(|| ("edits", edits.to_string())));
        let write = || {
            let (folder, mut bytes) = (path.parent().unwrap_or(Path::new("")), Vec::new());
            let contents = model.contents(output, format, folder, 1, &origin)?;
            contents(&mut bytes).map_err(Error::new)?;
            Ok(bytes)
        };
        upload.as_ref().map_or_else(write, |upload| upload.within(write))
    }
}
