//! The input that `generate`, `inspect`, `verify` and `view` share. Their other flags are a recipe's.

use std::path::{Path, PathBuf};

use wfclab_generator::input::{Entry, Input, Model, Settings};
use wfclab_model::internal::was_read;

use super::console;

#[derive(clap::Args)]
pub(crate) struct InputFlags {
    /// A built-in sample's name, a picture, a level (.tmx, .tmj, .csv, .txt, .vox), a Wang set
    /// (.tsx), a tile-set file, a samples.xml, a folder of tiles, a socket set or a rule file
    pub(crate) input: PathBuf,
    /// Take one entry of a samples.xml, counted from 0
    #[arg(long, value_name = "I")]
    pub(crate) entry: Option<usize>,
}

impl InputFlags {
    /// Opens the input, and returns how many entries it has and those chosen, with their numbers.
    pub(crate) fn open(&self) -> anyhow::Result<(usize, Vec<(usize, Entry)>)> {
        let input = Input::open(&self.input)?;
        input.warnings().iter().for_each(console::warn);
        let chosen = match self.entry {
            Some(index) => {
                let entry = input.entry(index).map_err(|error| error.in_file(&self.input))?;
                vec![(index, entry.clone())]
            }
            None => input.entries().iter().cloned().enumerate().collect(),
        };
        anyhow::ensure!(!chosen.is_empty(), "{}: there are no entries", self.input.display());
        Ok((input.entries().len(), chosen))
    }
}

/// Refuses to write over a file that the command has read. A device loses nothing.
pub(crate) fn spare_inputs(output: &Path) -> anyhow::Result<()> {
    anyhow::ensure!(
        !(output.is_file() && was_read(output)),
        "{} is an input, and would be lost; write to another name",
        output.display()
    );
    Ok(())
}

/// Loads an entry and prints its warnings.
pub(crate) fn load(entry: &Entry, settings: &Settings) -> anyhow::Result<Model> {
    let model = entry.load(settings)?;
    model.warning_messages().iter().for_each(console::warn);
    Ok(model)
}
