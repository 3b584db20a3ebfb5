//! `wfclab bench`. It is in the library so that a crate with its own contestants can run it.

mod args;
mod benchmarks;
mod playing_along;
mod select;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, bail};

pub(crate) use args::Args;
pub use benchmarks::Benchmark;
use select::select;

use crate::lab::clock::SystemClock;
use crate::lab::compare::{Measure, compare};
use crate::lab::measure::{Lineup, Opponent, SuiteRun};
use crate::lab::record::{
    Detail, FORMAT, Group, MANIFEST, Machine, Manifest, Record, SampleOrigin, Suite, Writer,
};
use crate::lab::registry::Registry;
use crate::lab::workload::{Samples, Source, Workload};
use crate::lab::{report, suite};
use crate::system::console;
use crate::system::exit::Exit;

/// Where records go when `--out` is not given, each in a numbered folder.
const RESULTS: &str = "wfclab-results";
/// The other build's record lies in this folder of ours.
const AGAINST: &str = "against";

impl Registry {
    /// Runs `wfclab bench` on this process's arguments.
    pub fn main(self) -> ExitCode {
        #[derive(clap::Parser)]
        #[command(about = "Time the registered contestants, as `wfclab bench` does")]
        struct Cli {
            #[command(flatten)]
            args: Args,
        }
        // `--against` starts any build as it would the `wfclab` command.
        let words = std::env::args_os()
            .enumerate()
            .filter(|(place, word)| (*place, &**word) != (1, "bench".as_ref()));
        let parsed =
            <Cli as clap::Parser>::try_parse_from(words.map(|(_, word)| word)).map_err(Into::into);
        crate::system::exit::of(parsed.and_then(|cli| run(self, cli.args)))
    }
}

/// Runs the command.
pub(crate) fn run(registry: Registry, args: Args) -> anyhow::Result<Exit> {
    if args.opponent {
        return playing_along::run(&registry, args.samples.as_deref());
    }
    let registry = &registry.with_programs(&args.solvers);
    let earlier = args.resume.then(|| record_to_resume(&args)).transpose()?.flatten();
    let (suite, choices, shard) = match &earlier {
        Some(record) => args.agreeing_with(record)?,
        None => (args.suite.unwrap_or(registry.default_suite), args.choices(), args.shard),
    };
    let definition = suite::of(suite);
    let built_in = earlier.as_ref().is_some_and(|it| it.manifest.samples == SampleOrigin::BuiltIn)
        && args.samples.is_none();
    let (samples, samples_folder) = match built_in {
        true => (Samples::open(None)?, None),
        false => definition.library.open(args.samples.as_deref())?,
    };
    samples.warnings.iter().for_each(console::warn);
    let machine = Machine::this();
    let workloads = select(definition, &samples, &choices, shard, machine.cores)?;

    let lineup = Lineup::new(registry, definition.method, &choices, machine.cores)?;
    let manifest = Manifest {
        format: FORMAT,
        suite,
        samples: samples.source,
        choices,
        shard,
        machine,
        strategies: lineup.columns(&workloads),
        workloads: workloads.iter().map(|it| it.name.clone()).collect(),
    };
    let greet = |program: &PathBuf| {
        Opponent::<Manifest>::greet(program, args.samples.as_deref(), &manifest)
    };
    let greeted = args.against.as_ref().map(greet).transpose()?;
    let mut writer = match (earlier, args.out) {
        (Some(record), _) => {
            check_resumable(&record.manifest, &manifest)
                .with_context(|| format!("{} cannot be resumed", record.folder.display()))?;
            record.warnings.iter().for_each(console::warn);
            Writer::resume(&record.folder)?
        }
        (None, Some(folder)) => Writer::create(&folder, manifest)?,
        (None, None) => Writer::create(&new_folder(suite)?, manifest)?,
    };
    if samples.source == SampleOrigin::BuiltIn {
        console::note(
            "Running on the built-in samples. For the standard ones, run scripts/get-samples.sh \
             or pass --samples DIR.",
        );
    }
    let theirs = writer.record().folder.join(AGAINST);
    let mut opponent = greeted.map(|it| it.recording_in(&theirs)).transpose()?;
    let all_read =
        measure(lineup, &mut writer, opponent.as_mut(), &workloads, samples_folder.as_deref())?;

    let record = writer.record();
    report::write(std::slice::from_ref(record), &record.folder)?.print()?;
    let faulty = record.rows.iter().any(|it| it.status.is_fault()) || record.refuted().count() > 0;
    let mut exit = if faulty { Exit::NoResult } else { Exit::Done };
    if opponent.is_some() {
        console::say("\nThis build is the new one, and that of --against the old.")?;
        let comparison = compare(&theirs, &record.folder, Measure::TimeInTurns, true)?;
        exit = exit.max(comparison.gate(args.threshold)?);
    }
    Ok(if all_read { exit } else { Exit::BadInput })
}

/// Returns whether every workload could be read.
fn measure(
    lineup: Lineup,
    writer: &mut Writer,
    opponent: Option<&mut Opponent>,
    workloads: &[Workload],
    samples_folder: Option<&Path>,
) -> anyhow::Result<bool> {
    let method = lineup.method;
    let (bar, clock) = (console::progress(workloads.len() as u64), SystemClock::new());
    let announce = |text| bar.set_message(text);
    let mut run = SuiteRun { lineup, clock: &clock, writer, opponent, announce: &announce };
    let (mut all_read, mut told) = (true, HashSet::new());
    for workload in workloads {
        if !run.writer.record().is_done(&workload.name) {
            match workload.load(method.search) {
                Ok(case) => {
                    let warnings = case.model().warning_messages();
                    let untold = warnings.iter().filter(|&it| told.insert(it.clone()));
                    bar.suspend(|| untold.for_each(console::warn));
                    let splits_phases = method.splits_phases
                        && workload.replay.map_or_else(
                            || is_largest(workload, workloads),
                            |it| it == Source::Choices,
                        );
                    run.measure(&case, splits_phases)?;
                }
                Err(error) => {
                    let error = console::worded(&error);
                    bar.suspend(|| console::error(format_args!("{}: {error}", workload.name)));
                    // A record may be published, so it names no folder of this machine.
                    let folder = samples_folder.map(|it| it.join("").display().to_string());
                    let why = error.replace(&folder.unwrap_or_default(), "");
                    run.end(&workload.name, Detail::LeftOut { why })?;
                    all_read = false;
                }
            }
        }
        bar.inc(1);
    }
    Ok(all_read)
}

/// Whether it is the largest size at which one of the study's tile sets is solved.
fn is_largest(workload: &Workload, all: &[Workload]) -> bool {
    let sizes =
        all.iter().filter(|it| it.sample.name == workload.sample.name && it.group == Group::Solve);
    workload.sample.stands_for.is_some()
        && sizes
            .max_by_key(|it| it.size.map(|[width, height]| width * height))
            .is_some_and(|it| it.name == workload.name)
}

/// The record in `--out`, if it has one yet; without `--out`, the latest unfinished one.
fn record_to_resume(args: &Args) -> anyhow::Result<Option<Record>> {
    if let Some(folder) = &args.out {
        return Ok(folder.join(MANIFEST).exists().then(|| Record::read(folder)).transpose()?);
    }
    let folders = Path::new(RESULTS).read_dir().into_iter().flatten().flatten();
    let records = folders.filter_map(|it| Record::read(&it.path()).ok());
    let unfinished = records.filter(|it| it.unfinished() > 0 && args.agreeing_with(it).is_ok());
    let latest = unfinished
        .max_by_key(|it| it.folder.join(MANIFEST).metadata().and_then(|it| it.modified()).ok());
    latest.map(Some).with_context(|| {
        format!("{RESULTS} holds no unfinished record with these flags; name one with --out")
    })
}

/// Rows that are added to a record must be comparable with those that it has.
fn check_resumable(was: &Manifest, now: &Manifest) -> anyhow::Result<()> {
    let place = |it: &Machine| format!("node {} ({})", it.node, it.hardware());
    if place(&was.machine) != place(&now.machine) {
        bail!("it was started on {}, and this is {}", place(&was.machine), place(&now.machine));
    }
    if was.machine.build() != now.machine.build() {
        bail!("it was started by {}, and this is {}", was.machine.build(), now.machine.build());
    }
    if was.machine.program != now.machine.program {
        bail!("the program was changed and built again since it was started");
    }
    if (was.samples, &was.workloads) != (now.samples, &now.workloads) {
        bail!("it was started on the {}, and these differ; pass the same --samples", was.samples);
    }
    if was.strategies != now.strategies {
        bail!(
            "it was started by a program with the contestants {}; pass the same --solver flags",
            was.strategies.join(", ")
        );
    }
    Ok(())
}

/// Makes the first numbered folder that is free.
fn new_folder(suite: Suite) -> anyhow::Result<PathBuf> {
    let refusal = || format!("{RESULTS} cannot be written; name another folder with --out");
    std::fs::create_dir_all(RESULTS).with_context(refusal)?;
    for number in 1u32.. {
        let folder = Path::new(RESULTS).join(format!("{}-{number:03}", suite.name()));
        match std::fs::create_dir(&folder) {
            Err(cause) if cause.kind() == std::io::ErrorKind::AlreadyExists => {}
            made => return made.map(|()| folder).with_context(refusal),
        }
    }
    bail!(refusal())
}
