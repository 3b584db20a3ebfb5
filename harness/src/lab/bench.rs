//! `wfclab bench`. It is in the library so that a crate with its own contestants can run it.

mod args;
mod selection;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, bail};
use wfclab_model::internal::sort_by_key;

pub(crate) use args::Args;
pub use selection::Selection;

use crate::lab::clock::SystemClock;
use crate::lab::measure::{Lineup, SuiteRun};
use crate::lab::record::{
    Choices, Detail, FORMAT, Group, MANIFEST, Machine, Manifest, Record, SampleOrigin, Shard,
    Suite, Way, Writer,
};
use crate::lab::registry::Registry;
use crate::lab::report;
use crate::lab::suite::{self, Definition};
use crate::lab::text::{distinct, some_of};
use crate::lab::workload::{Samples, Scope, Workload};
use crate::system::console;
use crate::system::exit::Exit;

/// Where records go when `--out` is not given, each in a numbered folder.
const RESULTS: &str = "wfclab-results";

impl Registry {
    /// Runs `wfclab bench` on this process's arguments.
    pub fn main(self) -> ExitCode {
        #[derive(clap::Parser)]
        #[command(about = "Time the registered contestants, as `wfclab bench` does")]
        struct Cli {
            #[command(flatten)]
            args: Args,
        }
        let parsed = <Cli as clap::Parser>::try_parse().map_err(Into::into);
        crate::system::exit::of(parsed.and_then(|cli| run(self, cli.args)))
    }
}

/// Runs the command.
pub(crate) fn run(registry: Registry, args: Args) -> anyhow::Result<Exit> {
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
    let players = workloads.iter().flat_map(|it| lineup.players(it.group));
    let mut strategies = distinct(players.map(|it| it.name));
    sort_by_key(&mut strategies, |it| Way::of(it).1 != Way::Whole);
    let manifest = Manifest {
        format: FORMAT,
        suite,
        samples: samples.source,
        choices,
        shard,
        machine,
        strategies,
        workloads: workloads.iter().map(|it| it.name.clone()).collect(),
    };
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
    let all_read = measure(lineup, &mut writer, &workloads, samples_folder.as_deref())?;

    let record = writer.record();
    report::write(std::slice::from_ref(record), &record.folder)?.print()?;
    let faulty = record.rows.iter().any(|it| it.status.is_fault()) || record.refuted().count() > 0;
    Ok(if !all_read {
        Exit::BadInput
    } else if faulty {
        Exit::NoResult
    } else {
        Exit::Done
    })
}

/// Returns whether every workload could be read.
fn measure(
    lineup: Lineup,
    writer: &mut Writer,
    workloads: &[Workload],
    samples_folder: Option<&Path>,
) -> anyhow::Result<bool> {
    let method = lineup.method;
    let (bar, clock) = (console::progress(workloads.len() as u64), SystemClock::new());
    let announce = |text| bar.set_message(text);
    let mut run = SuiteRun { lineup, clock: &clock, writer, announce: &announce };
    let (mut all_read, mut told) = (true, HashSet::new());
    for workload in workloads {
        if !run.writer.record().is_done(&workload.name) {
            match workload.load(method.search) {
                Ok(case) => {
                    let warnings = case.model().warning_messages();
                    let untold = warnings.iter().filter(|&it| told.insert(it.clone()));
                    bar.suspend(|| untold.for_each(console::warn));
                    let splits_phases = method.splits_phases && is_largest(workload, workloads);
                    run.measure(&case, splits_phases)?;
                }
                Err(error) => {
                    let error = console::worded(&error);
                    bar.suspend(|| console::error(format_args!("{}: {error}", workload.name)));
                    // A record may be published, so it names no folder of this machine.
                    let folder = samples_folder.map(|it| it.join("").display().to_string());
                    let why = error.replace(&folder.unwrap_or_default(), "");
                    run.writer.add_detail(&workload.name, Detail::LeftOut { why })?;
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

fn select(
    suite: &Definition,
    samples: &Samples,
    choices: &Choices,
    shard: Option<Shard>,
    cores: usize,
) -> anyhow::Result<Vec<Workload>> {
    let threads = &suite.method.thread_counts(choices, cores);
    let mut workloads = suite.plan(&Scope { samples, sizes: &choices.sizes, threads });
    if let Some(filter) = &choices.filter {
        let names: Vec<_> = workloads.iter().map(|it| it.name.clone()).collect();
        let regex = args::regex(filter).map_err(anyhow::Error::msg)?;
        // One whose size is unknown too might have matched, and must not go missing unseen.
        let is_nameless = |it: &Workload| {
            !it.sample.built_in && it.sample.entry.settings().size.is_none() && it.read().is_err()
        };
        workloads.retain(|it| regex.is_match(&it.name) || is_nameless(it));
        if workloads.is_empty() {
            bail!("--filter {filter:?} matches none of {}", some_of(&names));
        }
    }
    if let Some(shard) = shard {
        deal(&mut workloads, shard);
    }
    Ok(workloads)
}

/// Keeps the workloads of one shard. They are dealt in turn, but those of one series go together.
fn deal(workloads: &mut Vec<Workload>, shard: Shard) {
    let (mut turn, mut last) = (0, None);
    workloads.retain(|it| {
        let goes_on = |last| last == it.group && it.group.traits().is_one_series;
        turn += usize::from(last.is_some_and(|last| !goes_on(last)));
        last = Some(it.group);
        turn % usize::from(shard.of) + 1 == usize::from(shard.number)
    });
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
