//! A workload from start to end: shuffled rounds, saved row by row.

use std::time::Duration;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use wfclab_model::Error;
use wfclab_seq::{Options, WorldReport};

use super::player::RunResult;
use super::{CheckedOutputs, Clock, Lineup, Player, Referee, control, levels, pictures, probes};
use crate::lab::record::{Detail, Group, Kind, Row, Schedule, Status, Suite, Way, Writer};
use crate::lab::suite::{BenchCase, Pace, Workload, too_large};

/// A player whose last run took longer than this gains nothing from a warm-up.
const SHORT_NS: u64 = 100_000_000;

/// Up to this size, a constrained workload runs all of its seeds however long they take.
const RATED_CELLS: usize = 256 * 256;

/// What a run of a suite keeps from one workload to the next.
pub(crate) struct SuiteRun<'a> {
    pub(crate) lineup: Lineup<'a>,
    pub(crate) clock: &'a dyn Clock,
    pub(crate) writer: Writer,
    /// Told what is about to run.
    pub(crate) announce: &'a dyn Fn(String),
}

impl<'a> SuiteRun<'a> {
    /// Runs what the record still lacks of `workload`, with the phase split if asked.
    pub(crate) fn measure(
        &mut self,
        workload: &Workload,
        case: &BenchCase,
        phases: bool,
    ) -> Result<(), Error> {
        let (name, suite) = (workload.name.as_str(), self.writer.record().manifest.suite);
        let left_out = match suite {
            Suite::Peers => is_unsatisfiable(case)?.then(|| "it has no solution".into()),
            Suite::Levels => too_large(case.problem.rules().patterns()),
            _ => None,
        };
        if let Some(why) = left_out {
            return self.writer.add_detail(name, Detail::LeftOut { why });
        }
        if !self.has(name, |it| matches!(it, Detail::About(_))) {
            let about = probes::about(workload, case, self.clock)?;
            self.writer.add_detail(name, Detail::About(about))?;
        }
        let pace = suite.pace(workload.group, &self.writer.record().manifest.choices);
        let referee = |player: Player<'a>| {
            let limit = pace.time_limit_of(player.kind);
            Referee::new(player, name, case, self.clock, limit)
        };
        let mut players = self.lineup.players(workload.group);
        players.retain(|it| workload.threads.is_none_or(|own| [1, own].contains(&it.threads())));
        let referees: Vec<_> = players.into_iter().map(referee).collect();
        let times_set_up =
            |referee: &&Referee| suite == Suite::Peers && referee.player.threads() == 1;
        for referee in referees.iter().filter(times_set_up) {
            let strategy = referee.player.name.clone();
            let is_own = |detail: &Detail| matches!(detail, Detail::Prepared { strategy: other, .. } if *other == strategy);
            if !self.has(name, is_own)
                && let Some(ns) = referee.preparation()
            {
                self.writer.add_detail(name, Detail::Prepared { strategy, ns })?;
            }
        }
        let rows = self.rounds(workload, case, &referees, pace)?;

        let players = referees.iter().map(|referee| &referee.player);
        for player in players.filter(|player| phases && player.way == Way::Whole) {
            let key = (&player.name, player.threads());
            let mut own = rows.iter().filter(|row| (&row.strategy, row.threads) == key);
            let is_own = |detail: &Detail| matches!(detail, Detail::Phases(it) if (&it.strategy, it.threads) == key);
            if own.any(|row| row.seed == 1 && row.status.is_success()) && !self.has(name, is_own) {
                (self.announce)(format!("{name}: phases of {}", player.name));
                if let Some(phases) = probes::phases(player, case, self.clock) {
                    self.writer.add_detail(name, Detail::Phases(phases))?;
                }
            }
        }
        self.writer.add_detail(name, Detail::Done)
    }

    fn rounds(
        &mut self,
        workload: &Workload,
        case: &BenchCase,
        referees: &[Referee],
        pace: Pace,
    ) -> Result<Vec<Row>, Error> {
        let record = self.writer.record();
        let mut rows: Vec<Row> =
            record.rows.iter().filter(|it| it.workload == workload.name).cloned().collect();
        let mut checked = CheckedOutputs::default();
        for seed in 1..=pace.most_seeds {
            let spent =
                rows.iter().filter(|it| it.seed < seed).map(|it| Duration::from_nanos(it.solve_ns));
            if !pace.wants_another(seed - 1, spent.sum()) {
                break;
            }
            for referee in shuffled(referees, &workload.name, seed) {
                let player = &referee.player;
                let key = (&player.name, player.threads());
                let own: Vec<&Row> =
                    rows.iter().filter(|it| (&it.strategy, it.threads) == key).collect();
                let last = own.last();
                // The success rate of the default search needs all of its seeds.
                let is_rated = workload.group.is_of_levels()
                    || player.is_default
                        && match workload.group {
                            Group::Constrained => {
                                player.threads() == 1 && case.problem.grid().cells() <= RATED_CELLS
                            }
                            group => group == Group::Hard,
                        };
                let goes_on =
                    |it: &Row| it.status.is_verdict() || is_rated && it.status == Status::TimedOut;
                let spent: Duration = own.iter().map(|it| Duration::from_nanos(it.solve_ns)).sum();
                if last.is_some_and(|it| it.seed >= seed || !goes_on(it))
                    || !is_rated && pace.has_had_enough(own.len(), spent)
                {
                    continue;
                }
                (self.announce)(format!("{}: {}, seed {seed}", workload.name, player.name));
                self.add_control(&workload.name, player, seed)?;
                if last.map_or(!player.is_program(), |it| it.solve_ns < SHORT_NS) {
                    referee.warm_up();
                }
                let (mut row, mut result) = referee.run(seed, &mut checked);
                let mut round = rows.iter().rev().take_while(|other| other.seed == seed);
                if let Some(other) = round.find(|other| other.contradicts(&row)) {
                    let (status, other) = (row.status.name(), &other.strategy);
                    row.note =
                        format!("it ended as {status}, and unlike {other} from the same seed");
                    row.status = Status::Mismatch;
                }
                if row.status.is_success() {
                    self.add_details(workload, case, &row, player.way, &mut result)?;
                }

                rows.push(row.clone());
                self.writer.add_row(row)?;
            }
        }
        Ok(rows)
    }

    /// Runs the control before the round's first player on so many threads.
    fn add_control(&mut self, workload: &str, player: &Player, seed: u64) -> Result<(), Error> {
        let threads = player.threads();
        let is_it = |it: &Detail| matches!(*it, Detail::Control { seed: round, threads: count, .. } if (round, count) == (seed, threads));
        if threads == 1 || self.has(workload, is_it) {
            return Ok(());
        }
        let worth = control::worth(&player.engine.pool)?;
        self.writer.add_detail(workload, Detail::Control { seed, threads, worth })
    }

    /// Saves what a successful run shows besides its time.
    fn add_details(
        &mut self,
        workload: &Workload,
        case: &BenchCase,
        row: &Row,
        way: Way,
        result: &mut RunResult,
    ) -> Result<(), Error> {
        let (name, mut details) = (workload.name.as_str(), Vec::new());
        if workload.group.is_of_levels() {
            let details =
                levels::details(self.writer.record(), workload, case, row, &result.outputs[0]);
            return details.into_iter().try_for_each(|it| self.writer.add_detail(name, it));
        }
        let is_own = |detail: &Detail| matches!(detail, Detail::Widths { strategy, .. } if *strategy == row.strategy);
        let revisions = result.work.take().unwrap_or_default().revisions_by_width;
        if !revisions.is_empty() && !self.has(name, is_own) {
            details.push(Detail::Widths { strategy: row.strategy.clone(), revisions });
        }
        if !matches!(workload.group, Group::Ordinary | Group::World | Group::Weak)
            && !self.has(name, |it| matches!(it, Detail::Schedule(_)))
            && let Some(schedule) = result.schedule.take()
        {
            let speedups = Schedule::CORES.map(|cores| (cores, schedule.speedup(cores))).into();
            details.extend([Detail::Modelled { speedups }, Detail::Schedule(schedule)]);
        }
        let seamed_way = if workload.group == Group::World { Way::World } else { Way::Regions };
        let (output, by_regions) = (&result.outputs[0], way == seamed_way);
        if row.threads == 1 {
            let (seed, is_constrained) = (row.seed, way == Way::Constrained);
            let share = probes::share(case, output);
            details.extend(share.map(|share| Detail::Share { seed, is_constrained, share }));
            let distance = probes::distance(case, output);
            details.extend(distance.map(|distance| Detail::Distance {
                seed,
                is_constrained,
                distance,
            }));
            if let Some(WorldReport { blocks, kept, background, .. }) = result.world {
                details.push(Detail::World { seed, blocks, kept, background });
            }
        }
        let counted = |it: &Detail| match it {
            Detail::Frequencies(it) => (it.seed, it.by_regions) == (row.seed, by_regions),
            _ => false,
        };
        // The scaling suite has no whole grids to hold the seams against.
        let has_floor = self.writer.record().manifest.suite != Suite::Scaling;
        if matches!(workload.group, Group::Scaling | Group::World)
            && has_floor
            && row.kind != Kind::Outside
            && !self.has(name, counted)
        {
            let frequencies = probes::frequencies(case, output, row.seed, by_regions);
            details.extend(frequencies.map(Detail::Frequencies));
        }
        // The picture should show what the workload is about.
        let wanted = (case.constrained.is_none() || way == Way::Constrained)
            && (case.world.is_none() || way == Way::World)
            && self.writer.record().manifest.choices.wants_picture(workload.sample.built_in);
        if wanted && !self.has(name, |it| matches!(it, Detail::Thumbnail { .. })) {
            let thumbnail = pictures::thumbnail(case, output);
            details.extend(thumbnail.map(|png_base64| Detail::Thumbnail { png_base64 }));
        }
        details.into_iter().try_for_each(|it| self.writer.add_detail(name, it))
    }

    fn has(&self, workload: &str, wanted: impl Fn(&Detail) -> bool) -> bool {
        self.writer.record().details_of(workload).any(wanted)
    }
}

/// Whether the default search proves it within its first attempt.
fn is_unsatisfiable(case: &BenchCase) -> Result<bool, Error> {
    let mut options = Options::default();
    (options.attempts, options.limit) = (Some(1), Some(16));
    let outcome = wfclab_seq::Solver::new(case.problem.rules()).solve(&case.problem, &options)?;
    Ok(outcome.status == wfclab_seq::Status::Unsatisfiable)
}

/// An order that differs from round to round, so that drift favours nobody.
fn shuffled<'a, T>(players: &'a [T], workload: &str, seed: u64) -> Vec<&'a T> {
    let key =
        workload.bytes().fold(seed, |key, byte| key.wrapping_mul(31).wrapping_add(byte.into()));
    let (mut random, mut order) = (ChaCha8Rng::seed_from_u64(key), Vec::from_iter(players));
    order.sort_by_cached_key(|_| random.next_u64());
    order
}
