//! Makes the page's solves the way that `generate` makes its own.

use std::path::Path;

use anyhow::Context;
use wfclab_generator::input::{Entry, Kind, Model};
use wfclab_generator::{Error, Heuristic, LookAhead, Recovery, Strategy};
use wfclab_model::internal::{Shortfall, Upload};
use wfclab_viewer::{
    Backend, Catalog, ChosenInput, Flags, MenuLine, PageJob, Prepared, check_size,
};

use super::form::Form;
use super::source::{Invocation, Source};
use crate::commands::budget::{BudgetedJob, Footprint, Order, Start};
use crate::system::console::message_of;

/// Tile pictures wider than this are drawn at `SMALL_TILE` unless a tile size is set.
const LARGE_TILE: u32 = 128;
const SMALL_TILE: u32 = 48;
/// What the command calls the folder of dropped tiles, whose real name a browser keeps to itself.
const TILE_FOLDER: &str = "tiles";

/// A line of the menu of samples.
pub(super) struct MenuItem {
    sample: MenuLine,
    entry: Entry,
    source: Source,
}

impl MenuItem {
    /// Lines for some of the `in_input` entries of `input`.
    pub(super) fn all(
        group: &str,
        input: &Path,
        in_input: usize,
        entries: impl IntoIterator<Item = (usize, Entry)>,
    ) -> Vec<Self> {
        let is_like_a_flag = input.to_string_lossy().starts_with('-');
        let path = if is_like_a_flag { Path::new(".").join(input) } else { input.to_owned() };
        let line = |(index, entry): (usize, Entry)| {
            let index = (in_input > 1).then_some(index);
            let name =
                index.map_or(entry.name().to_owned(), |it| format!("{it}  {}", entry.name()));
            let source = Source { path: path.clone(), entry: index, upload: None };
            Self { sample: MenuLine { name, group: group.to_owned() }, entry, source }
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

    fn prepare(&self, source: ChosenInput<'_>, flags: &Flags, pins: &[(usize, usize)]) -> Prepared {
        let mut shortfall = Shortfall::default();
        let loaded =
            self.check_files(flags).and_then(|()| self.load(source, flags, &mut shortfall));
        let Shortfall { missing, warnings } = shortfall;
        let solve = loaded.and_then(|loaded| loaded.solve(pins, warnings));
        Prepared { solve: solve.map_err(|error| Error::saying(message_of(&error))), missing }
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

    /// Says in `shortfall` how well any dropped files served.
    fn load(
        &self,
        source: ChosenInput<'_>,
        flags: &Flags,
        shortfall: &mut Shortfall,
    ) -> anyhow::Result<Loaded> {
        let upload = match source {
            ChosenInput::Sample(index) => {
                let listed = self.listed.get(index).context("there is no such sample")?;
                return Loaded::new(&listed.entry, listed.source.clone(), flags.clone());
            }
            ChosenInput::Files(files) => Upload::new(files)?,
        };
        let mut flags = flags.clone();
        let also = Vec::from_iter(upload.also().map(|path| path.to_string_lossy().into_owned()));
        flags.insert("also".into(), also.join("\n"));
        let path = Path::new(".").join(upload.name().unwrap_or(TILE_FOLDER.as_ref()));
        let loaded;
        (loaded, *shortfall) = upload.open(TILE_FOLDER, |input| {
            let entry = (input.entries().len() > 1).then_some(0);
            let source = Source { path, entry, upload: Some(upload.clone()) };
            Loaded::new(input.entry(0)?, source, flags)
        });
        loaded
    }
}

/// A model, and all that it was made from.
struct Loaded {
    model: Model,
    source: Source,
    stem: String,
    flags: Flags,
    form: Form,
}

impl Loaded {
    fn new(entry: &Entry, source: Source, mut flags: Flags) -> anyhow::Result<Self> {
        let form = Form::read(&flags)?;
        let model = entry.load(&form.model.settings(entry).or(&form.search.settings()))?;
        let unsized_tiles = model.kind() == Kind::TileFolder && !flags.contains_key("tile-size");
        if unsized_tiles && model.step()[0] > LARGE_TILE {
            flags.insert("tile-size".into(), SMALL_TILE.to_string());
            return Self::new(entry, source, flags);
        }
        Ok(Self { model, source, stem: entry.file_stem(), flags, form })
    }

    fn solve(self, pins: &[(usize, usize)], warnings: Vec<String>) -> anyhow::Result<PageJob> {
        let Self { model, source, stem, mut flags, form } = self;
        let grid = check_size(&model)?;
        let (at, own_format) = (model.settings().at, source.own_format(&model));
        // The pins go through their file here too, so the command cannot read them differently.
        let pins_text = (!pins.is_empty()).then(|| model.pins_to_text(grid, pins)).transpose()?;
        let pinned =
            pins_text.as_ref().map(|text| model.pins_from_bytes("pins.txt", text.as_bytes()));
        let start = Start::pinned(pinned.transpose()?);
        let order = Order { start, count: 1, footprint: Footprint::PICTURE };
        let pool = form.search.pool()?;
        let budgeted =
            BudgetedJob::new(model, order, &form.model.constraints, &form.search, &pool)?;
        let (options, threads) = (budgeted.job.options(), pool.threads());

        let stem = format!("{stem}-{}", options.seed);
        let pins_file = pins_text.map(|text| (format!("{stem}-pins.txt"), text));
        flags.insert("seed".into(), options.seed.to_string());
        flags.extend(pins_file.iter().map(|(name, _)| ("pins".to_owned(), name.clone())));
        let invocation = Invocation { source, flags, seed: options.seed };
        let words = invocation.words(None).into_iter().chain([format!("--out={stem}.png")]);
        let command =
            format!("wfclab generate {}", Vec::from_iter(words.map(|it| quoted(&it))).join(" "));
        let settings = form.in_force(budgeted.model(), options, threads);
        let BudgetedJob { job, request, .. } = budgeted;
        let world = at.map(|_| job.generator().world(&request)).transpose()?;
        let writer = Box::new(invocation);
        Ok(PageJob {
            job,
            request,
            warnings,
            world,
            threads,
            settings,
            command,
            stem,
            own_format,
            writer,
            pins_file,
        })
    }
}

/// A word as a POSIX shell must be given it.
fn quoted(word: &str) -> String {
    match word.chars().all(|it| it.is_alphanumeric() || "-_./=".contains(it)) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
