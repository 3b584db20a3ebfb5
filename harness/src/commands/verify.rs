//! `wfclab verify`

use std::path::PathBuf;

use anyhow::bail;
use wfclab_generator::input::{Model, Reading};
use wfclab_generator::internal::{ConstraintFlags, ModelFlags, Widen, size_text};
use wfclab_generator::{Generator, Grid, Hooks, Name, Regions, Request};
use wfclab_model::internal::Message;
use wfclab_model::{check, message};

use super::console;
use super::exit::Exit;
use super::flags::{self, InputFlags};

const EXAMPLES: &str = "\
Examples:
  wfclab verify rooms map.txt
  wfclab verify cave.png map.png --n 2 --periodic      with the model flags that made it
  wfclab verify samples.xml map.png --entry 3

Exit status: 0 valid, 1 not valid, 2 bad input or usage.";

/// Check that an output obeys an input's rules, and any constraints
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputFlags,
    /// The picture, map, text grid or rule file's JSON solution to check; it sets the size
    output: PathBuf,
    /// With --fill: up to K rings of cells around a hole may have changed. With auto any may, and only pairs are checked
    #[arg(long, value_name = "auto|K")]
    widen: Option<Widen>,
    #[command(flatten)]
    model: ModelFlags,
}

pub(crate) fn run(args: Args) -> anyhow::Result<Exit> {
    let (in_input, entries) = args.input.open()?;
    let [(_, entry)] = &entries[..] else {
        bail!("{} has {in_input} entries; pick one with --entry", args.input.input.display());
    };
    // An entry's own limit on choices would cut short the search for look-alikes.
    let settings = args.model.settings(entry).limit(u64::MAX);
    let model = flags::load(entry, &settings)?;
    let (pairs, rings) = match args.widen {
        Some(Widen::Auto) => (model.by_pairs(), Some(Grid::MAX_CELLS)),
        Some(Widen::Rings(rings)) => (None, Some(rings)),
        None => (None, None),
    };
    let generator = Generator::with(pairs.unwrap_or(model).into(), &Default::default())?;
    let model = generator.model()?;
    args.model.constraints.warnings(model).for_each(console::warn);
    let mut reading = model.read_output(&args.output)?;
    if let (Reading::Exact(problem, _), Some(rings)) =
        (&mut reading, rings.filter(|_| model.rule_set().fills()))
    {
        let widened = Request::seeded(0).size(model.size_of(problem.grid())).widen(rings);
        problem.clone_from(generator.job(&widened)?.problem());
    }
    let verdict = judge(&generator, &args.model.constraints, reading)?;
    let verdict = verdict.and_then(|grid| describe(model, grid, settings.size));
    let (text, exit) = match verdict {
        Ok(shape) => (format!("valid for {} ({shape})", model.name()), Exit::Done),
        Err(fault) => {
            (format!("not valid for {}: {}", model.name(), console::worded(fault)), Exit::NoResult)
        }
    };
    console::say(console::one_line(format_args!("{}: {text}", args.output.display())))?;
    Ok(exit)
}

/// The grid of a valid output, or the fault in one that is not.
fn judge(
    generator: &Generator<Name>,
    constraints: &ConstraintFlags,
    reading: Reading,
) -> anyhow::Result<Result<Grid, Message>> {
    let starting_from = |problem| Request::seeded(0).regions(Regions::Off).starting_from(problem);
    let is_ambiguous = matches!(reading, Reading::Ambiguous(_));
    let (problem, output) = match reading {
        Reading::Invalid(fault) => return Ok(Err(fault.into())),
        Reading::Exact(problem, output) => (problem, output),
        // The solver only proposes what the look-alikes are. The checker still has the last word.
        Reading::Ambiguous(problem) => {
            let outcome = generator.job(&starting_from(problem.clone()))?.run(Hooks::default())?;
            match (outcome.output, outcome.conflict) {
                (Some(output), _) => (problem, output),
                (None, Some(conflict)) => {
                    let cell = problem.grid().describe(conflict.cell);
                    return Ok(Err(message!("no pattern that looks like cell {cell} fits there")));
                }
                (None, None) => {
                    let fault = "some patterns look alike, and no choice of them was found that \
                                 fits; a text grid would settle it";
                    return Ok(Err(fault.into()));
                }
            }
        }
    };
    let job = generator.job(&constraints.add_to(starting_from(problem))?)?;
    let mut verdict = check(job.problem(), &output);
    // Other look-alikes may meet the constraints.
    if verdict.is_err()
        && is_ambiguous
        && let Some(other) = job.run(Hooks::default())?.output
    {
        verdict = check(job.problem(), &other);
    }
    Ok(verdict.map(|()| output.grid()).map_err(Message::from))
}

fn describe(model: &Model, grid: Grid, wanted: Option<[usize; 3]>) -> Result<String, Message> {
    let size = model.size_of(grid);
    if let Some(wanted) = wanted.filter(|&wanted| wanted != size) {
        return Err(message!["its size is ", size_text(size), ", not ", size_text(wanted)]);
    }
    Ok(format!("{}, {}", size_text(size), if model.periodic() { "wrapped" } else { "not wrapped" }))
}
