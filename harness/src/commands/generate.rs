//! `wfclab generate`

mod batch;
mod destination;
pub(super) mod origin;
mod progress;
mod summary;
mod timer;

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use clap::{ArgMatches, Args as _, Command};
use wfclab_generator::input::Entry;
use wfclab_generator::internal::{EditFlags, Lines, ModelFlags, PinsFile, SearchFlags};
use wfclab_generator::{Error, Pool};
use wfclab_model::internal::{Fault, Setting};
use wfclab_model::{advice, message};

use super::budget::{BudgetedJob, Order};
use super::console;
use super::exit::Exit;
use super::flags::{self, InputFlags};
use super::recipe;
use batch::Batch;
use destination::{Destination, Format};
use origin::Origin;
use summary::Summary;

const EXAMPLES: &str = "\
Examples:
  wfclab generate rooms                                  a built-in sample, into output/
  wfclab generate cave.png --size 128x64 --out map.png   a picture like yours
  wfclab generate level.tmx --size 64 --out more.tmx     more of a Tiled map
  wfclab generate level.tmx --recipe town.txt --out a.tmx --out a.png
  wfclab generate level.tmx --pins a.tmx --redo 8,4,16x12 --out b.tmx
  wfclab generate half.tmx --fill --widen auto           fill a map's holes
  wfclab generate crypt --border all=# --connected '!#'  a walled dungeon in one piece
  wfclab generate islands --at=-500,80 --size 256        a window of an endless world
  wfclab generate tiles/ --rotations --tile-size 32      a folder of tiles, matched by their edges
  wfclab generate samples.xml --json                     every entry, a JSON line per output
  wfclab generate circles --out collapse.gif             watch it being solved

Exit status: 0 done, 1 unsatisfiable or gave up, 2 bad input or usage.";

const MOST_OUTPUTS: usize = 1_000_000;

/// Make pictures, levels, text grids or voxel models from an input
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputFlags,
    /// A file, a folder, or - for standard output
    ///
    /// A file's extension picks the format. The flag may be repeated.
    #[arg(long, value_name = "PATH", default_value = "output")]
    out: Vec<PathBuf>,
    /// The format of outputs that go into a folder or to standard output [default: png]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// How many outputs to make of each entry; they are solved side by side
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    count: Option<u32>,
    #[command(flatten)]
    edit: EditFlags,
    /// Print a line of JSON per output
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    search: SearchFlags,
}

impl Args {
    /// Whether `file` is the map whose box is rolled again, and is no example as well.
    fn is_edited_in_place(&self, file: &Path) -> bool {
        let is_it = |other: &Path| other.canonicalize().ok() == file.canonicalize().ok();
        self.edit.redo.is_some()
            && self.edit.pins.as_deref().is_some_and(is_it)
            && !self.model.files().chain([&*self.input.input]).any(is_it)
    }
}

pub(crate) fn run(args: Args, given: &ArgMatches, recipe: &Lines) -> anyhow::Result<Exit> {
    let pool = args.search.pool()?;
    ensure!(
        args.edit.redo.is_none() || args.edit.pins.is_some(),
        Error::saying(message![Setting::redo, " needs a map to edit, from ", Setting::pin])
    );
    let destinations = Destination::all(&args.out, args.format)?;
    ensure!(
        !(args.json && destinations.iter().any(Destination::is_standard_output)),
        "--json and --out - both write to standard output; drop one"
    );
    let origin =
        Origin::new(&Args::augment_args(Command::new("generate")), given, &args.input.input);
    let (in_input, entries) = args.input.open()?;
    for file in destinations.iter().filter_map(Destination::file) {
        let out = file.display();
        let cause = format!(
            "{out} is one file, but the input has {in_input} entries; \
             pick one with --entry, or give --out a folder"
        );
        ensure!(entries.len() == 1, Error::new(cause).blaming(Fault::File(file.into())));
        let cause = format!(
            "{out} is one file, but --count asks for more; give --out a folder, and --format"
        );
        ensure!(args.count.unwrap_or(1) == 1, Error::new(cause).blaming(Setting::count));
    }

    let mut summary = Summary::new(entries.len());
    for (index, entry) in &entries {
        // Entries often share a name, so their numbers keep their files apart.
        let (label, stem) = match in_input {
            1 => (entry.name().to_owned(), entry.file_stem()),
            _ => (
                format!("entry {index} ({})", entry.name()),
                format!("{index:02}-{}", entry.file_stem()),
            ),
        };
        let stopped_by = match prepare(&args, entry, &label, &stem, &destinations, &origin, &pool) {
            Ok(batch) => batch.run(*index, &mut summary)?,
            Err(error) => Some(error),
        };
        if let Some(error) = stopped_by {
            console::error(recipe::explain(recipe, &error));
            summary.refuse(*index);
        }
    }
    Ok(summary.close())
}

fn prepare<'a>(
    args: &Args,
    entry: &Entry,
    label: &'a str,
    stem: &'a str,
    destinations: &'a [Destination],
    origin: &'a Origin,
    pool: &Pool,
) -> anyhow::Result<Batch<'a>> {
    let mut settings = args.model.settings(entry).or(&args.search.settings());
    settings.count = args.count.map(|count| count as usize);
    let mut model = entry.load(&settings)?;
    let pins = args.edit.read_pins()?;
    pins.iter().try_for_each(|PinsFile { path, bytes }| model.keep_from(path, bytes))?;
    model.warning_messages().iter().for_each(console::warn);
    args.model.constraints.warnings(&model).for_each(console::warn);
    let warned_of = model.main_finding_messages();
    warned_of.iter().for_each(console::warn);
    args.edit.warnings(&model).for_each(console::warn);
    let dropped = |pins| origin::dropped_constraints(pins, &args.model.constraints);
    pins.iter().filter_map(dropped).for_each(console::warn);
    let needed = advice![Setting::redo, ", ", Setting::fill, " or ", Setting::pin];
    ensure!(
        args.edit.widen.is_none() || pins.is_some() || model.rule_set().fills(),
        Error::saying(message![Setting::widen, " needs ", needed])
    );
    let start = args.edit.start(&model, pins.as_ref())?;
    let plan = || {
        start.check_size(&model, settings.size)?;
        let are_folders = destinations.iter().all(|it| it.file().is_none());
        let count = model.settings().count.filter(|_| are_folders).unwrap_or(1);
        ensure!(count <= MOST_OUTPUTS, "{count} outputs are over the limit of {MOST_OUTPUTS}");
        let order = Order { start, count, footprint: destination::footprint(destinations, &model) };
        let budgeted = BudgetedJob::new(model, order, &args.model.constraints, &args.search, pool)?;
        let files = destinations.iter().filter_map(Destination::file);
        files.filter(|file| !args.is_edited_in_place(file)).try_for_each(flags::spare_inputs)?;
        destinations.iter().try_for_each(|it| it.format.accept(&budgeted))?;
        Ok(Batch { budgeted, count, label, stem, destinations, origin, warned_of, json: args.json })
    };
    plan().with_context(|| label.to_owned())
}
