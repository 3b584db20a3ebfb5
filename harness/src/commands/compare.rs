//! `wfclab compare`

use std::path::PathBuf;

use super::console;
use super::exit::Exit;
use crate::lab::compare::{Measure, compare};

const EXAMPLES: &str = "\
Examples:
  wfclab compare wfclab-results/quick-001 wfclab-results/quick-002
  wfclab compare before after --threshold 10
  wfclab compare before after --work --threshold 0";

/// Say which rows really changed between two records
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The earlier record, or a folder of its shards
    old: PathBuf,
    /// The later one
    new: PathBuf,
    /// Exit with status 1 if a row really got slower by more than this, now fails, or cannot be
    /// judged
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    threshold: Option<f64>,
    /// Compare the revisions made on one thread, which no noise can move, and not times
    #[arg(long)]
    work: bool,
    /// Compare even if the CPU, its core count or the vector path differ
    #[arg(long)]
    across_machines: bool,
}

fn percent(text: &str) -> Result<f64, &'static str> {
    let value = text.trim().trim_end_matches('%').parse().ok();
    value.filter(|it| (0.0..f64::INFINITY).contains(it)).ok_or("write a percentage, 0 or more")
}

pub(crate) fn run(args: Args) -> anyhow::Result<Exit> {
    let measure = if args.work { Measure::Work } else { Measure::Time };
    let comparison = compare(&args.old, &args.new, measure, args.across_machines)?;
    console::say(&comparison.text)?;
    comparison.warnings.iter().for_each(console::warn);
    let Some(percent) = args.threshold else { return Ok(Exit::Done) };
    let (rows, doubts) = (comparison.regressions(percent), comparison.doubts(percent));
    if rows > 0 {
        console::error(format_args!("rows past the threshold of {percent}%: {rows}"));
    }
    doubts.iter().for_each(|doubt| console::error(format_args!("cannot judge: {doubt}")));
    Ok(if rows == 0 && doubts.is_empty() { Exit::Done } else { Exit::NoResult })
}
