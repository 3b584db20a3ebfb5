//! The flags of `wfclab bench`.

use std::path::PathBuf;

use anyhow::bail;
use wfclab_model::Grid;
use wfclab_par::Pool;

use crate::lab::compare::percent;
use crate::lab::record::{Choices, Record, Shard, Suite, Thumbnails};

const EXAMPLES: &str = "\
Examples:
  wfclab bench
  wfclab bench --suite study --threads 1,2,4,8
  wfclab bench --suite standard --filter 'Flowers|Knot' --strategies queue,tuned
  wfclab bench --strategies tuned,tuned
  wfclab bench --solver mine=./solver --strategies tuned,mine
  wfclab bench --suite propagation
  wfclab bench --against ../main/target/release/wfclab --threshold 10
  wfclab bench --resume";

/// Time strategies on a suite of workloads, and write a record and a report
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The workloads [default: quick]
    #[arg(long, ignore_case = true)]
    pub(super) suite: Option<Suite>,
    /// A folder with a samples.xml [default: $WFCLAB_SAMPLES, then ./standard-samples, then the
    /// built-in samples]; for the hard suite, one with rule files [default: $WFCLAB_HARD_SETS, then
    /// hard-sets beside the standard samples]; for the levels suite, one with maps [default:
    /// $WFCLAB_MAPS, then real-maps beside the standard samples]
    #[arg(long, value_name = "DIR")]
    pub(super) samples: Option<PathBuf>,
    /// Run only the workloads whose names match this or hold it, in any letter case
    #[arg(long, value_name = "REGEX")]
    filter: Option<String>,
    /// The contestants, or `all`; name one twice to time it against itself [default: the suite's]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    strategies: Vec<String>,
    /// Enter a program that speaks wfclab's solver protocol; the command goes to the shell
    #[arg(long = "solver", value_name = "NAME=COMMAND")]
    pub(super) solvers: Vec<crate::lab::program::SolverCommand>,
    /// Thread counts for parallel contestants [default: 1, 2, 4 … up to the cores]
    #[arg(long, value_name = "1,2,4", value_delimiter = ',', value_parser = threads)]
    threads: Vec<usize>,
    /// Sizes in place of the suite's
    #[arg(long, value_name = "20,40x80", value_delimiter = ',', value_parser = size)]
    sizes: Vec<[usize; 2]>,
    /// Run exactly this many seeds of each workload [default: the suite's]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u64).range(1..=10_000))]
    seeds: Option<u64>,
    /// Cancel a run after this long, and record it as timed out [default: the suite's]
    #[arg(long, value_name = "SECONDS", value_parser = milliseconds)]
    time_limit: Option<u64>,
    /// Which workloads get a picture in the record [default: all]
    #[arg(long, value_name = "WHICH")]
    thumbnails: Option<Thumbnails>,
    /// Run part K of N, counted from 1; `wfclab report` merges the parts
    #[arg(long, value_name = "K/N")]
    pub(super) shard: Option<Shard>,
    /// Finish the record in --out, or else the latest unfinished one, with the flags that it has
    #[arg(long)]
    pub(super) resume: bool,
    /// Have another build of wfclab make each run too, and compare this one with it
    #[arg(long, value_name = "PROGRAM", conflicts_with = "resume")]
    pub(super) against: Option<PathBuf>,
    /// With --against, exit with status 1 if a row is really slower here by more than this, fails
    /// only here, or cannot be judged
    #[arg(long, value_name = "PERCENT", value_parser = percent, requires = "against")]
    pub(super) threshold: Option<f64>,
    /// Be that other build
    #[arg(long, hide = true)]
    pub(super) opponent: bool,
    /// The record's folder [default: a new one in ./wfclab-results]
    #[arg(long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,
}

impl Args {
    pub(super) fn choices(&self) -> Choices {
        Choices {
            filter: self.filter.clone(),
            strategies: self.strategies.clone(),
            threads: self.threads.clone(),
            sizes: self.sizes.clone(),
            seeds: self.seeds,
            time_limit_ms: self.time_limit,
            thumbnails: self.thumbnails,
        }
    }

    /// What `record` was started with, unless a flag says otherwise.
    pub(super) fn agreeing_with(
        &self,
        record: &Record,
    ) -> anyhow::Result<(Suite, Choices, Option<Shard>)> {
        fn differs<T: Default + PartialEq>(now: &T, was: &T) -> bool {
            *now != T::default() && now != was
        }
        let (manifest, was) = (&record.manifest, &record.manifest.choices);
        let flags = [
            ("suite", differs(&self.suite, &Some(manifest.suite))),
            ("shard", differs(&self.shard, &manifest.shard)),
            ("filter", differs(&self.filter, &was.filter)),
            ("strategies", differs(&self.strategies, &was.strategies)),
            ("threads", differs(&self.threads, &was.threads)),
            ("sizes", differs(&self.sizes, &was.sizes)),
            ("seeds", differs(&self.seeds, &was.seeds)),
            ("time-limit", differs(&self.time_limit, &was.time_limit_ms)),
            ("thumbnails", differs(&self.thumbnails, &was.thumbnails)),
        ];
        if let Some((flag, _)) = flags.iter().find(|it| it.1) {
            bail!(
                "{} was started with another --{flag}; leave the flag out to resume it",
                record.folder.display()
            );
        }
        Ok((manifest.suite, was.clone(), manifest.shard))
    }
}

fn threads(text: &str) -> Result<usize, String> {
    let threads = text.trim().parse().map_err(|_| "write a whole number")?;
    Pool::new(threads).map(|_| threads).map_err(|it| it.to_string())
}

fn size(text: &str) -> Result<[usize; 2], String> {
    let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    let [Ok(width), Ok(height)] = [width, height].map(|it| it.trim().parse()) else {
        return Err("write a side, as in 40, or a width and a height, as in 40x80".into());
    };
    Grid::new(width, height).map(|_| [width, height]).map_err(|it| it.to_string())
}

fn milliseconds(text: &str) -> Result<u64, &'static str> {
    let seconds = text.trim().parse().ok().filter(|it| (0.001..=1e6).contains(it));
    seconds
        .map(|it: f64| (it * 1000.0).round() as u64)
        .ok_or("write seconds, from 0.001 to 1000000")
}
