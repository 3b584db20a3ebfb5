//! `wfclab report`

use std::path::PathBuf;

use super::exit::Exit;

const EXAMPLES: &str = "\
Examples:
  wfclab report wfclab-results/quick-001
  wfclab report wfclab-results/study-001 --figures paper/figures
  wfclab report shard-1 shard-2 --out merged";

/// Write report.md and report.html from a record, or from the shards of one
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Records that `wfclab bench` wrote, finished or not, or folders of them
    #[arg(required = true, value_name = "DIR")]
    records: Vec<PathBuf>,
    /// Where to write the report [default: the record's folder; for shards, the first DIR]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Also write each chart there as SVG, and each table as CSV and LaTeX
    #[arg(long, value_name = "DIR")]
    figures: Option<PathBuf>,
}

pub(crate) fn run(args: Args) -> anyhow::Result<Exit> {
    for summary in
        crate::lab::report::write_all(&args.records, args.out.as_deref(), args.figures.as_deref())?
    {
        summary.print()?;
    }
    Ok(Exit::Done)
}
