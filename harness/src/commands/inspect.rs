//! `wfclab inspect`

use serde::Serialize;
use wfclab_model::input::Model;

use super::console;
use super::exit::Exit;
use super::flags::{self, InputFlags, ModelFlags, size_text};

const EXAMPLES: &str = "\
Examples:
  wfclab inspect cave.png --n 2 --symmetry 1
  wfclab inspect samples.xml --json";

/// Show the patterns and rules that an input makes
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputFlags,
    /// Print a line of JSON per model
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelFlags,
}

#[derive(Serialize)]
struct Facts<'a> {
    name: &'a str,
    patterns: usize,
    weight_sum: f64,
    pairs: Vec<usize>,
}

pub(crate) fn run(args: Args) -> anyhow::Result<Exit> {
    let (in_input, entries) = args.input.open()?;
    let mut refused = Vec::new();
    for (index, entry) in &entries {
        match flags::load(entry, &args.model.settings(entry)) {
            Ok(model) if args.json => console::say(serde_json::to_string(&Facts::of(&model))?)?,
            Ok(model) if in_input > 1 => console::say(format!("{index:>2} {}", describe(&model)))?,
            Ok(model) => console::say(describe(&model))?,
            Err(error) => {
                console::error(format_args!("{error:#}"));
                refused.push(index.to_string());
            }
        }
    }
    if refused.is_empty() {
        return Ok(Exit::Done);
    }
    if entries.len() > 1 {
        let noun = if refused.len() == 1 { "entry" } else { "entries" };
        console::note(format_args!("{in_input} entries; bad input: {noun} {}", refused.join(", ")));
    }
    Ok(Exit::BadInput)
}

impl<'a> Facts<'a> {
    fn of(model: &'a Model) -> Self {
        let rules = model.rules();
        let pairs = rules.axes().iter().map(|&axis| rules.pairs(axis)).collect();
        Self {
            name: model.name(),
            patterns: rules.patterns(),
            weight_sum: model.weight_sum(),
            pairs,
        }
    }
}

fn describe(model: &Model) -> String {
    let Facts { name, patterns, weight_sum, pairs } = Facts::of(model);
    let settings = model.settings();
    let mut line = format!("{name}: {}", model.kind());
    line.extend(settings.n.map(|n| format!(", N {n}")));
    line.extend(settings.symmetry.map(|symmetry| format!(", symmetry {symmetry}")));
    line.extend(settings.subset.as_ref().map(|subset| format!(", subset {subset}")));
    line += &format!(", size {}", size_text(model.size()));
    line.extend(model.periodic().then_some(", wrapped"));
    let along =
        pairs.iter().zip(["across", "down", "up"]).map(|(pairs, way)| format!("{pairs} {way}"));
    let along = along.collect::<Vec<_>>().join(", ");
    console::one_line(format!(
        "{line}; patterns {patterns}, weight sum {weight_sum}; pairs {along}"
    ))
}
