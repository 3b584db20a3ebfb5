//! `wfclab compare`

use std::path::PathBuf;

use super::exit::Exit;
use crate::lab::compare::{Measure, compare, percent};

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

pub(crate) fn run(args: Args) -> anyhow::Result<Exit> {
    let measure = if args.work { Measure::Work } else { Measure::Time };
    compare(&args.old, &args.new, measure, args.across_machines)?.gate(args.threshold)
}
