//! Solves, checks, writes and reports the outputs of one entry.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use anyhow::anyhow;
use parking_lot::Mutex;
use serde::Serialize;
use wfclab_generator::internal::size_text;
use wfclab_generator::{Hooks, Likeness, Outcome, Output, Status, draw};
use wfclab_model::internal::{Message, Setting};
use wfclab_model::message;

use super::destination::{Destination, Format};
use super::origin::Origin;
use super::progress::Progress;
use super::summary::Summary;
use super::timer::BatchTimer;
use crate::commands::budget::BudgetedJob;
use crate::commands::console;
use crate::commands::exit::Exit;

/// How many faults in the rules are offered as causes of an unsatisfiable problem.
const FINDINGS_SHOWN: usize = 5;

/// From this size on, an output of one value is no accident.
const FLAT_CELLS: usize = 256;
const FLAT: &str = "the output is the same all over, so the rules let little else repeat; try an output \
    that does not wrap, a smaller --n, or an example that shows each shape more than once";

pub(super) struct Batch<'a> {
    pub(super) budgeted: BudgetedJob,
    pub(super) count: usize,
    /// What messages call the entry, and how its files' names begin.
    pub(super) label: &'a str,
    pub(super) stem: &'a str,
    pub(super) destinations: &'a [Destination],
    pub(super) origin: &'a Origin,
    /// The findings that the user has been told already.
    pub(super) warned_of: Vec<Message>,
    pub(super) json: bool,
}

/// What became of one output.
enum Ending {
    Ended(Box<Ended>),
    /// The checker rejected it, which means a fault in the solver.
    Invalid(Message),
    /// It could not be made into a file, which stops this entry.
    Refused(anyhow::Error),
    /// It could not be written, which stops everything.
    Unwritten(anyhow::Error),
    Cancelled,
}

struct Ended {
    status: Status,
    seed: u64,
    attempts: u32,
    solve: Duration,
    last_attempt: Duration,
    /// One for each destination, and then any that the entry asks for.
    paths: Vec<PathBuf>,
    remark: Option<Message>,
    likeness: Option<Likeness>,
    changed: usize,
    by_pairs: bool,
}

#[derive(Serialize)]
struct JsonLine<'a> {
    name: &'a str,
    status: &'a str,
    seed: u64,
    attempts: u32,
    solve_ns: u128,
    last_attempt_ns: u128,
    path: Option<&'a str>,
    paths: &'a [String],
    distance: Option<f64>,
    changed: usize,
    adjacent: bool,
}

/// Holds back the outputs that finish early, so that lines come in the order of the seeds.
struct ReportQueue<'a> {
    entry: usize,
    summary: &'a mut Summary,
    next: usize,
    unsatisfiable: bool,
    /// The seed and the warning of the first output that is far from its example, and how many are.
    first_far: Option<(u64, Message)>,
    far: usize,
    early: BTreeMap<usize, Ending>,
    /// What stops the entry, or as an `Err`, the command.
    stop: anyhow::Result<Option<anyhow::Error>>,
}

impl Batch<'_> {
    /// Returns the error that stopped this entry, if one did. An `Err` must stop the others too.
    pub(super) fn run(
        &self,
        entry: usize,
        summary: &mut Summary,
    ) -> anyhow::Result<Option<anyhow::Error>> {
        let job = &self.budgeted.job;
        let steps = if self.count == 1 { job.problem().grid().cells() } else { self.count };
        let bar = console::progress(steps as u64);
        let unit = if self.count == 1 { "cells" } else { "outputs" };
        let subject = format!("{unit} of {}", console::one_line(self.label));
        bar.set_message(subject.clone());
        let progress = Progress::new(&bar, subject);
        let queue = ReportQueue {
            entry,
            summary,
            next: 0,
            unsatisfiable: false,
            first_far: None,
            far: 0,
            early: BTreeMap::new(),
            stop: Ok(None),
        };
        let (queue, cancel) = (Mutex::new(queue), AtomicBool::new(false));
        let lacks_room = job.plan()?.is_some() && !self.budgeted.whole_grid_fits;

        let timer = BatchTimer::start();
        let on_progress = |decided| progress.show(decided, steps);
        let was_mending = AtomicBool::new(false);
        let on_mending = |label: &str, faults| {
            was_mending.store(true, Relaxed);
            let mended = job.problem().constraints.iter().find(|it| *it.label == *label);
            if let Some(constraint) = mended.filter(|_| self.count == 1) {
                progress.show_mending(&constraint.label, faults);
            }
        };
        let on_restart = || {
            timer.note_restart();
            if self.count == 1 {
                progress.note_restart();
            }
            // After regions that did not join, the next attempt is on the whole grid.
            cancel.fetch_or(!was_mending.swap(false, Relaxed) && lacks_room, Relaxed);
        };
        let mut hooks =
            Hooks::default().cancel(&cancel).on_restart(&on_restart).on_mending(&on_mending);
        if self.count == 1 {
            hooks.on_progress = Some(&on_progress);
        }
        let finish = |index, outcome| {
            let ending = self.finish(index, outcome, timer.read());
            cancel.fetch_or(matches!(ending, Ending::Refused(_) | Ending::Unwritten(_)), Relaxed);
            bar.inc(u64::from(self.count > 1));
            bar.suspend(|| self.report_in_order(&mut queue.lock(), index, ending));
            timer.begin_lap();
        };
        let solved = job.run_many(hooks, self.count, finish);
        drop(bar);

        let ReportQueue { stop, unsatisfiable, first_far, far, .. } = queue.into_inner();
        if let Some((seed, warning)) = first_far {
            let others = if far > 1 { format!(" and {} more", far - 1) } else { String::new() };
            console::warn(message![self.label, ", seed {seed}{others}: ", warning]);
        }
        if unsatisfiable {
            let findings = self.budgeted.model().finding_messages();
            let untold = findings.iter().filter(|finding| !self.warned_of.contains(finding));
            untold.take(FINDINGS_SHOWN).for_each(console::warn);
        }
        let stopped_by = stop?.or(solved.err().map(Into::into)).or_else(|| {
            cancel.into_inner().then(|| {
                anyhow!(
                    "its regions did not join, and there is too little memory to solve it as one \
                     grid; try larger --regions, another --seed or a smaller --size"
                )
            })
        });
        Ok(stopped_by.map(|error| error.context(self.label.to_owned())))
    }

    /// Checks and writes one output, on the thread that solved it.
    fn finish(&self, index: usize, outcome: Outcome, times: (Duration, Duration)) -> Ending {
        let Outcome { status, tally, .. } = outcome;
        if status == Status::Cancelled {
            return Ending::Cancelled;
        }
        let seed = self.budgeted.job.options().seed.wrapping_add(index as u64);
        if let Err(fault) = self.budgeted.job.check(&outcome, self.budgeted.threads_per_output) {
            return Ending::Invalid(message![self.label, ", seed {seed}: ", &fault]);
        }
        let paths = outcome.output.as_ref().map(|output| self.write(output, seed, tally.choices));
        let likeness = outcome.output.as_ref().and_then(|it| self.budgeted.job.likeness(it));
        let is_far = likeness.as_ref().is_some_and(|it| it.warning.is_some());
        let is_flat =
            |it: &Output| it.grid().cells() >= FLAT_CELLS && self.budgeted.model().is_flat(it);
        let flat = (!is_far && !outcome.by_pairs && outcome.output.as_ref().is_some_and(is_flat))
            .then(|| FLAT.into());
        let remark = self.budgeted.job.explanation(&outcome).or(flat);
        let remark = remark.map(|remark| remark.and(self.how_to_verify(&outcome)));
        let (attempts, (solve, last_attempt)) = (tally.attempts, times);
        let Outcome { changed, by_pairs, .. } = outcome;
        match paths.unwrap_or(Ok(Vec::new())) {
            Ok(paths) => {
                let ended = Ended {
                    status,
                    seed,
                    attempts,
                    solve,
                    last_attempt,
                    paths,
                    remark,
                    likeness,
                    changed,
                    by_pairs,
                };
                Ending::Ended(Box::new(ended))
            }
            Err(ending) => ending,
        }
    }

    /// The flags that `verify` needs beyond the model's, for an edit that was loosened.
    fn how_to_verify(&self, outcome: &Outcome) -> Option<Message> {
        let is_widened = outcome.changed > 0 && self.budgeted.model().rule_set().fills();
        let flags = [
            outcome.by_pairs.then(|| message![" ", Setting::adjacent]),
            is_widened.then(|| message![" ", Setting::widen, " ", outcome.rings.to_string()]),
        ];
        let flags = flags.into_iter().flatten().reduce(Message::and)?;
        Some(message!["; verify needs", flags])
    }

    fn write(&self, output: &Output, seed: u64, choices: u64) -> Result<Vec<PathBuf>, Ending> {
        let wants_text = self.budgeted.model().settings().text_output == Some(true);
        let texts = self
            .destinations
            .iter()
            .filter(|it| wants_text && it.format.is_picture() && it.file().is_none())
            .map(|it| (it, Format::File(draw::Format::Txt)));
        let files = Vec::from_iter(self.destinations.iter().map(|it| (it, it.format)).chain(texts));
        // No file is written if one of the formats refuses the output.
        let shown = self.budgeted.job.generator().shown(output);
        let (model, output) = shown.map_err(|error| Ending::Refused(error.into()))?;
        let contents = files.iter().map(|(destination, format)| {
            let (shown, folder) = ((model, &*output), destination.folder());
            format.encode(&self.budgeted, shown, seed, choices, folder, self.origin)
        });
        let contents = contents.collect::<Result<Vec<_>, _>>();
        let contents = contents.map_err(|error| Ending::Refused(error.into()))?;
        let stem = format!("{}-{seed}", self.stem);
        let written = files
            .iter()
            .zip(contents)
            .map(|(&(destination, format), contents)| destination.write(&stem, format, &contents));
        written.collect::<Result<_, _>>().map_err(|error| Ending::Unwritten(error.into()))
    }

    fn report_in_order(&self, queue: &mut ReportQueue<'_>, index: usize, ending: Ending) {
        queue.early.insert(index, ending);
        while let Some(ending) = queue.early.remove(&queue.next) {
            queue.next += 1;
            match ending {
                Ending::Ended(ended) => {
                    queue.unsatisfiable |= ended.status == Status::Unsatisfiable;
                    queue.summary.count(queue.entry, ended.status);
                    if let Some(warning) =
                        ended.likeness.as_ref().and_then(|it| it.message.as_ref())
                    {
                        queue.first_far.get_or_insert_with(|| (ended.seed, warning.clone()));
                        queue.far += 1;
                    }
                    if let Err(error) = self.print(&ended) {
                        queue.stop = Err(error);
                    }
                }
                Ending::Invalid(error) => {
                    console::error(error);
                    queue.summary.fail(queue.entry, "failed the check", Exit::NoResult);
                }
                Ending::Refused(error) if queue.stop.is_ok() => queue.stop = Ok(Some(error)),
                Ending::Unwritten(error) => queue.stop = Err(error),
                Ending::Refused(_) | Ending::Cancelled => {}
            }
        }
    }

    fn print(&self, ended: &Ended) -> anyhow::Result<()> {
        let Ended {
            status,
            seed,
            attempts,
            solve,
            last_attempt,
            paths,
            remark,
            likeness,
            changed,
            by_pairs,
        } = ended;
        let (model, problem, label) =
            (self.budgeted.model(), self.budgeted.job.problem(), self.label);
        let paths = Vec::from_iter(paths.iter().map(|path| path.display().to_string()));
        if self.json {
            console::say(serde_json::to_string(&JsonLine {
                name: model.name(),
                status: status.name(),
                seed: *seed,
                attempts: *attempts,
                solve_ns: solve.as_nanos(),
                last_attempt_ns: last_attempt.as_nanos(),
                path: paths.first().map(String::as_str),
                paths: &paths,
                distance: likeness.as_ref().map(|it| it.distance),
                changed: *changed,
                adjacent: *by_pairs || model.settings().adjacent == Some(true),
            })?)?;
        } else {
            let size = size_text(model.size_of(problem.grid()));
            let mut line = format!("{label}: {status}, {size}, seed {seed}, {solve:.1?}");
            line.extend((*attempts > 1).then(|| format!(", {attempts} attempts")));
            line.extend(
                paths.get(..self.destinations.len()).map(|it| format!(" -> {}", it.join(", "))),
            );
            match self.destinations.iter().any(Destination::is_standard_output) {
                true => console::note(console::one_line(line)),
                false => console::say(console::one_line(line))?,
            }
        }
        if let Some(remark) = remark {
            console::note(console::worded(message!["{label}, seed {seed}: ", remark]));
        }
        Ok(())
    }
}
