//! Makes the page's solves the way that `generate` makes its own.

use std::path::Path;

use anyhow::Context;
use wfclab_generator::input::{Entry, Input, Kind, Model};
use wfclab_generator::{Error, Heuristic, LookAhead, Recovery, Strategy};
use wfclab_viewer::{Backend, Catalog, ChosenInput, Flags, MenuLine, PageJob, check_size};

use super::form::{Form, words};
use crate::commands::budget::{BudgetedJob, Footprint, Order};

/// Tile pictures wider than this are drawn at `SMALL_TILE` unless a tile size is set.
const LARGE_TILE: u32 = 128;
const SMALL_TILE: u32 = 48;
/// What the command calls the folder of dropped tiles, whose real name a browser keeps to itself.
const TILE_FOLDER: &str = "tiles";

/// A line of the menu of samples.
pub(super) struct MenuItem {
    sample: MenuLine,
    entry: Entry,
    /// How a command names it.
    words: Vec<String>,
}

impl MenuItem {
    /// Lines for some of the `in_input` entries of `input`.
    pub(super) fn all(
        group: &str,
        input: &Path,
        in_input: usize,
        entries: impl IntoIterator<Item = (usize, Entry)>,
    ) -> Vec<Self> {
        let input = input.to_string_lossy();
        let input = if input.starts_with('-') { format!("./{input}") } else { input.into_owned() };
        let line = |(index, entry): (usize, Entry)| {
            let (mut name, mut words) = (entry.name().to_owned(), vec![input.clone()]);
            if in_input > 1 {
                name = format!("{index}  {name}");
                words.push(format!("--entry={index}"));
            }
            Self { sample: MenuLine { name, group: group.to_owned() }, entry, words }
        };
        entries.into_iter().map(line).collect()
    }
}

pub(super) struct Menu {
    pub(super) listed: Vec<MenuItem>,
    pub(super) flags: Flags,
}

impl Backend for Menu {
    fn catalog(&self) -> Catalog {
        let menus = [
            ("heuristic", Heuristic::ALL.iter().map(|it| it.name()).collect()),
            ("recovery", Recovery::ALL.iter().map(|it| it.name()).collect()),
            ("look-ahead", LookAhead::ALL.iter().map(|it| it.name()).collect()),
            ("strategy", wfclab_generator::strategies().iter().map(Strategy::name).collect()),
        ];
        let samples = self.listed.iter().map(|listed| listed.sample.clone()).collect();
        Catalog { samples, menus: menus.into(), flags: self.flags.clone() }
    }

    fn prepare(
        &self,
        source: ChosenInput<'_>,
        flags: &Flags,
        pins: &[(usize, usize)],
    ) -> Result<PageJob, Error> {
        self.check_files(flags)
            .and_then(|()| self.entry(source))
            .and_then(|(entry, input)| solve(&entry, input, flags.clone(), pins))
            .map_err(|error| Error::new(format!("{error:#}")))
    }
}

impl Menu {
    /// The page may have no file read but those that `wfclab view` was given.
    fn check_files(&self, flags: &Flags) -> anyhow::Result<()> {
        let (asked, typed) = (Form::read(flags)?, Form::read(&self.flags)?);
        let is_typed = |file| typed.model.files().any(|it| it == file);
        anyhow::ensure!(
            asked.model.files().all(is_typed),
            "On the page a weight is a number. To use a picture, pass --weight to wfclab view."
        );
        Ok(())
    }

    /// The entry, and how a command names it.
    fn entry(&self, source: ChosenInput<'_>) -> anyhow::Result<(Entry, Vec<String>)> {
        let (input, name) = match source {
            ChosenInput::Sample(index) => {
                let listed = self.listed.get(index).context("there is no such sample")?;
                return Ok((listed.entry.clone(), listed.words.clone()));
            }
            ChosenInput::Files(files) => match files[..] {
                [(name, bytes)] => (Input::from_bytes(name, bytes)?, name),
                _ => (Input::from_tiles(TILE_FOLDER, files)?, TILE_FOLDER),
            },
        };
        Ok((input.entry(0)?.clone(), vec![format!("./{name}")]))
    }
}

fn load(entry: &Entry, flags: &Flags) -> anyhow::Result<(Form, Model)> {
    let form = Form::read(flags)?;
    let model = entry.load(&form.model.settings(entry).or(&form.search.settings()))?;
    Ok((form, model))
}

fn solve(
    entry: &Entry,
    input: Vec<String>,
    mut flags: Flags,
    pins: &[(usize, usize)],
) -> anyhow::Result<PageJob> {
    let (mut form, mut model) = load(entry, &flags)?;
    let unsized_tiles = model.kind() == Kind::TileFolder && !flags.contains_key("tile-size");
    if unsized_tiles && model.step()[0] > LARGE_TILE {
        flags.insert("tile-size".into(), SMALL_TILE.to_string());
        (form, model) = load(entry, &flags)?;
    }
    let grid = check_size(&model)?;
    let at = model.settings().at;
    // The pins go through their file here too, so the command cannot read them differently.
    let pins_text = (!pins.is_empty()).then(|| model.pins_to_text(grid, pins)).transpose()?;
    let pinned = pins_text.as_ref().map(|text| model.pins_from_bytes("pins.txt", text.as_bytes()));
    let order = Order { pinned: pinned.transpose()?, count: 1, footprint: Footprint::PICTURE };
    let pool = form.search.pool()?;
    let budgeted = BudgetedJob::new(model, order, &form.model.constraints, &form.search, &pool)?;
    let options = budgeted.job.options();

    let stem = format!("{}-{}", entry.file_stem(), options.seed);
    let picture_file = format!("{stem}.png");
    let pins_file = pins_text.map(|text| (format!("{stem}-pins.txt"), text));
    flags.insert("seed".into(), options.seed.to_string());
    let mut command = vec!["wfclab".to_owned(), "generate".to_owned()];
    command.extend(input.into_iter().chain(words(&flags)));
    command.extend(pins_file.iter().map(|(name, _)| format!("--pins={name}")));
    command.push(format!("--out={picture_file}"));
    let command = command.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" ");
    let settings = form.in_force(budgeted.model(), options, pool.threads());
    let BudgetedJob { job, request, .. } = budgeted;
    let world = at.map(|_| job.generator().world(&request)).transpose()?;
    Ok(PageJob { world, job, threads: pool.threads(), settings, command, picture_file, pins_file })
}

/// A word as a POSIX shell must be given it.
fn quoted(word: &str) -> String {
    match word.chars().all(|it| it.is_alphanumeric() || "-_./=".contains(it)) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
