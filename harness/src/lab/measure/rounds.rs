//! A workload from start to end: shuffled rounds, saved row by row.

use std::time::Duration;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use wfclab_model::Error;

use super::lanes::PICKED;
use super::lineup::Lineup;
use super::opponent::{Opponent, Turn};
use super::player::Player;
use super::probes::{self, Success};
use super::referee::{CheckedOutputs, Referee};
use super::{control, phases};
use crate::lab::clock::Clock;
use crate::lab::record::{Detail, Row, Status, Way, Writer};
use crate::lab::workload::{BenchCase, Search};

/// A player whose last run took longer than this gains nothing from a warm-up.
const SHORT_NS: u64 = 100_000_000;

/// What a run of a suite keeps from one workload to the next.
pub(crate) struct SuiteRun<'a> {
    pub(crate) lineup: Lineup<'a>,
    pub(crate) clock: &'a dyn Clock,
    pub(crate) writer: &'a mut Writer,
    /// Another build, which makes each run too.
    pub(crate) opponent: Option<&'a mut Opponent>,
    /// Told what is about to run.
    pub(crate) announce: &'a dyn Fn(String),
}

impl<'a> SuiteRun<'a> {
    /// Runs what the record still lacks of `workload`, with the phase split if asked.
    pub(crate) fn measure(&mut self, case: &BenchCase, splits_phases: bool) -> Result<(), Error> {
        let (workload, method) = (&case.workload, self.lineup.method);
        let name = workload.name.as_str();
        if let Some(why) = (method.left_out)(case)? {
            return self.end(name, Detail::LeftOut { why });
        }
        if !self.has(name, |it| matches!(it, Detail::About(_))) {
            let about = probes::about(case, self.clock)?;
            self.writer.add_detail(name, Detail::About(about))?;
        }
        let choices = &self.writer.record().manifest.choices;
        let referee = |player: Player<'a>| {
            let time_limit = method.time_limit(workload.group, player.kind, choices);
            Referee::new(player, case, self.clock, time_limit)
        };
        let mut players = self.lineup.players(workload.group);
        players.retain(|it| workload.threads.is_none_or(|own| [1, own].contains(&it.threads())));
        let referees: Vec<_> = players.into_iter().map(referee).collect();
        let times_set_up = method.search == Search::ByAttempt;
        for referee in referees.iter().filter(|it| times_set_up && it.player.threads() == 1) {
            let strategy = referee.player.name.clone();
            let is_own = |detail: &Detail| matches!(detail, Detail::Prepared { strategy: other, .. } if *other == strategy);
            if !self.has(name, is_own)
                && let Some(ns) = referee.preparation()
            {
                self.writer.add_detail(name, Detail::Prepared { strategy, ns })?;
            }
        }
        let rows = self.rounds(case, &referees)?;

        let players = referees.iter().map(|referee| &referee.player);
        // Beside a replay, the slow strategies would take too long over a whole solve.
        let is_split = |it: &&Player| {
            it.way == Way::Whole
                && (workload.replay.is_none() || it.threads() == 1 && PICKED(&it.chosen))
        };
        for player in players.filter(|_| splits_phases).filter(is_split) {
            let key = (&player.name, player.threads());
            let mut own = rows.iter().filter(|row| (&row.strategy, row.threads) == key);
            let is_own = |detail: &Detail| matches!(detail, Detail::Phases(it) if (&it.strategy, it.threads) == key);
            if own.any(|row| row.seed == 1 && row.status.is_success()) && !self.has(name, is_own) {
                (self.announce)(format!("{name}: phases of {}", player.name));
                if let Some(phases) = phases::of(player, case, self.clock) {
                    self.writer.add_detail(name, Detail::Phases(phases))?;
                }
            }
        }
        self.end(name, Detail::Done)
    }

    /// Marks `workload` as done with, in both records.
    pub(crate) fn end(&mut self, workload: &str, mark: Detail) -> Result<(), Error> {
        self.opponent.iter_mut().try_for_each(|it| it.end(workload, mark.clone()))?;
        self.writer.add_detail(workload, mark)
    }

    fn rounds(&mut self, case: &BenchCase, referees: &[Referee]) -> Result<Vec<Row>, Error> {
        let workload = &case.workload;
        let (record, event) = (self.writer.record(), self.lineup.method.event(workload.group));
        let pace = event.pace.as_chosen(&record.manifest.choices);
        let mut rows = Vec::from_iter(record.rows_of(&workload.name).cloned());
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
                let is_rated = (event.is_rated)(player, case);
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
                let warms_up = last.map_or(!player.is_program(), |it| it.solve_ns < SHORT_NS);
                let mut play = || {
                    warms_up.then(|| referee.warm_up());
                    referee.run(seed, &mut checked)
                };
                let (mut row, result) = match &mut self.opponent {
                    Some(opponent) => opponent.beside(
                        Turn::of(workload, player, seed, warms_up),
                        referee.time_limit,
                        play,
                    )?,
                    None => play()?,
                };
                let mut round = rows.iter().rev().take_while(|other| other.seed == seed);
                if let Some(other) = round.find(|other| other.contradicts(&row)) {
                    let (status, other) = (row.status.name(), &other.strategy);
                    row.note =
                        format!("it ended as {status}, and unlike {other} from the same seed");
                    (row.status, row.caveat) = (Status::Mismatch, None);
                }
                if row.status.is_success() {
                    let (record, way) = (self.writer.record(), player.way);
                    let run = Success { record, case, row: &row, way, result: &result };
                    for detail in Vec::from_iter(event.probes.iter().flat_map(|probe| probe(&run)))
                    {
                        self.writer.add_detail(&workload.name, detail)?;
                    }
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

    fn has(&self, workload: &str, wanted: impl Fn(&Detail) -> bool) -> bool {
        self.writer.record().details_of(workload).any(wanted)
    }
}

/// An order that differs from round to round, so that drift favours nobody.
fn shuffled<'a, T>(players: &'a [T], workload: &str, seed: u64) -> Vec<&'a T> {
    let key =
        workload.bytes().fold(seed, |key, byte| key.wrapping_mul(31).wrapping_add(byte.into()));
    let (mut random, mut order) = (ChaCha8Rng::seed_from_u64(key), Vec::from_iter(players));
    order.sort_by_cached_key(|_| random.next_u64());
    order
}
