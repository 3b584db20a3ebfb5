//! Makes the page's solves the way that `generate` makes its own.

use wfclab_generator::draw::Format;
use wfclab_generator::input::{Entry, Kind, Model};
use wfclab_generator::internal::{Start, Widen};
use wfclab_generator::{Error, Grid};
use wfclab_model::internal::{Setting, Sketch};
use wfclab_model::message;
use wfclab_viewer::{Flags, InputFacts, PageJob, Pin, check_size};

use super::form::Form;
use super::map::MapFile;
use super::source::{Invocation, Source};
use crate::commands::budget::{BudgetedJob, Footprint, Order};

/// Tile pictures wider than this are drawn at `SMALL_TILE` unless a tile size is set.
const LARGE_TILE: u32 = 128;
const SMALL_TILE: u32 = 48;

/// A model, and all that it was made from.
pub(super) struct Loaded {
    model: Model,
    source: Source,
    /// That of the map that is edited, or else the entry's.
    stem: String,
    /// What that map shows, and its cells.
    edited: Option<(Sketch, Grid)>,
    flags: Flags,
    form: Form,
}

impl Loaded {
    pub(super) fn new(
        entry: &Entry,
        source: Source,
        map: Option<MapFile>,
        mut said: Flags,
        facts: &mut InputFacts,
    ) -> anyhow::Result<Self> {
        // The map waits while a world is shown.
        let map = map.filter(|_| said.get("at").is_none_or(String::is_empty));
        let mut flags = map.as_ref().map(MapFile::recorded_flags).unwrap_or_default();
        flags.append(&mut said);
        flags.retain(|name, value| !value.is_empty() && (name != "size" || map.is_none()));
        let form = Form::read(&flags)?;
        facts.settings = form.offered(entry.kind(), entry.settings());
        let mut model = entry.load(&form.model.settings(entry).or(&form.search.settings()))?;
        let unsized_tiles = model.kind() == Kind::TileFolder && !flags.contains_key("tile-size");
        if unsized_tiles && model.step()[0] > LARGE_TILE {
            flags.insert("tile-size".into(), SMALL_TILE.to_string());
            return Self::new(entry, source, map, flags, facts);
        }
        facts.settings = form.offered(model.kind(), model.settings());
        let edited = map.as_ref().map(|map| map.open(&mut model, &mut flags)).transpose()?;
        let own_stem = map.as_ref().and_then(|map| map.path.file_stem());
        let stem = own_stem.map_or_else(|| entry.file_stem(), |it| it.to_string_lossy().into());
        Ok(Self { model, source, stem, edited, flags, form })
    }

    pub(super) fn solve(mut self, pins: &[Pin], facts: &mut InputFacts) -> anyhow::Result<PageJob> {
        let (has_map, at) = (self.edited.is_some(), self.model.settings().at);
        let own_format = self.source.own_format(&self.model);
        let size = self.edited.as_ref().map_or(self.model.size(), |it| self.model.size_of(it.1));
        let grid = check_size(&self.model, size)?;
        let pins = pins_in_force(pins, (!has_map && at.is_none()).then_some(grid), facts);
        let widen = self.widen(pins.is_empty() && (has_map || self.model.rule_set().fills()))?;
        self.offer_special_fields(own_format, facts);
        let Self { model, source, stem: own_stem, edited, mut flags, form } = self;

        // The pins go through their file here too, so the command cannot read them differently.
        let pins_text = (!pins.is_empty()).then(|| model.pins_to_text(grid, &pins)).transpose()?;
        let pinned =
            pins_text.as_ref().map(|text| model.pins_from_bytes("pins.txt", text.as_bytes()));
        let start = match edited {
            Some((sketch, grid)) => {
                Start { grid: Some(grid), edited: Some(sketch), widen, ..Start::default() }
            }
            None => Start { widen, ..Start::pinned(pinned.transpose()?) },
        };
        let order = Order { start, count: 1, footprint: Footprint::PICTURE };
        let pool = form.search.pool()?;
        let budgeted =
            BudgetedJob::new(model, order, &form.model.constraints, &form.search, &pool)?;
        let (options, threads) = (budgeted.job.options(), pool.threads());
        facts.settings.append(&mut form.searching(options, threads));

        let stem = format!("{own_stem}-{}", options.seed);
        let edited_stem = if has_map { own_stem } else { format!("{stem}-edited") };
        let pins_file = pins_text.map(|text| (format!("{stem}-pins.txt"), text));
        flags.insert("seed".into(), options.seed.to_string());
        let mut invocation = Invocation { source, flags, seed: options.seed };
        let pins_name = pins_file.as_ref().map(|(name, _)| name.clone());
        let command = invocation.command(pins_name.as_deref(), &format!("{stem}.png"));
        invocation.flags.extend(pins_name.map(|name| ("pins".to_owned(), name)));
        let BudgetedJob { job, request, .. } = budgeted;
        Ok(PageJob {
            world: at.map(|_| job.generator().world(&request)).transpose()?,
            job,
            request,
            pinned: pins.iter().map(|&(cell, _)| cell).collect(),
            is_sudden: widen == Some(Widen::Auto),
            threads,
            command,
            stem,
            edited_stem,
            own_format,
            writer: Box::new(invocation),
            pins_file,
        })
    }

    /// How far the job widens, if it `is_edit`. Unless the page says, that is as far as it needs.
    fn widen(&mut self, is_edit: bool) -> Result<Option<Widen>, Error> {
        let text = self.flags.remove("widen").unwrap_or_else(|| "auto".into());
        if !is_edit {
            return Ok(None);
        }
        let wrong = |cause| Error::new(cause).under(message![Setting::widen, " {text}"]);
        let widen = text.parse::<Widen>().map_err(wrong)?;
        self.flags.insert("widen".into(), text);
        Ok(Some(widen))
    }

    /// Adds the fields that only some inputs of a kind have a use for.
    fn offer_special_fields(&self, own_format: Format, facts: &mut InputFacts) {
        let (has_map, fills) = (self.edited.is_some(), self.model.rule_set().fills());
        let is_tiled =
            self.model.kind() == Kind::Level && matches!(own_format, Format::Tmx | Format::Tmj);
        let fields = [
            ("layers", is_tiled),
            ("objects", is_tiled),
            ("pin-layers", is_tiled && has_map),
            ("holes", fills || has_map),
        ];
        for (name, _) in fields.into_iter().filter(|&(_, is_of_use)| is_of_use) {
            facts.settings.entry(name.into()).or_default();
        }
        facts.settings.extend(self.flags.get("widen").map(|it| ("widen".to_owned(), it.clone())));
        if has_map {
            facts.settings.remove("size");
        }
    }
}

/// The cell and the pattern of each pin that lies on `grid`. Without one, there is no place for pins.
fn pins_in_force(pins: &[Pin], grid: Option<Grid>, facts: &mut InputFacts) -> Vec<(usize, usize)> {
    let placed = |&(position, pattern): &Pin| Some((grid?.cell_at(position).ok()?, pattern));
    let placed = Vec::from_iter(pins.iter().filter_map(placed));
    if let (Some(_), outside @ 1..) = (grid, pins.len() - placed.len()) {
        let all = pins.len();
        facts
            .warnings
            .push(format!("Pins outside the map wait for a larger one: {outside} of {all}."));
    }
    placed
}
