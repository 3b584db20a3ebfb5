//! The kit must catch wrong propagators, and its cases must reach what they claim to.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use wfclab_model::{Contradiction, Direction, Prepared, Propagator, Wave, bits};
use wfclab_seq::{Recovery, Status};

use super::*;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Flaw {
    None,
    StopsAfterOneRound,
    IgnoresTheSeam,
    IgnoresLayers,
    SkipsACellBesideItself,
    DropsPatternsPast512,
    TakesOnlyTheFirstChange,
    HidesContradictions,
    KeepsMarksAfterAContradiction,
    LogsNothing,
    IgnoresRestore,
    Panics,
    /// Skips the rows past the last whole block, as a careless split does.
    LosesRowsToThreads,
    DropsAllOnce256Wait,
}

#[derive(Clone)]
struct Flawed {
    flaw: Flaw,
    threads: usize,
    waiting: Vec<bool>,
    /// Per cell, the domain that it was last revised from.
    seen: Vec<Vec<u64>>,
}

impl Prepared for Flawed {
    fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
        let (waiting, seen) = (vec![false; wave.cells()], vec![Vec::new(); wave.cells()]);
        Box::new(Self { waiting, seen, ..*self })
    }
}

impl Flawed {
    fn skips(&self, wave: &Wave, cell: usize, direction: Direction, neighbour: usize) -> bool {
        let ([_, row, _], [_, rows, _]) = (wave.grid().position(cell), wave.grid().size());
        match self.flaw {
            Flaw::IgnoresTheSeam => direction == Direction::Right && neighbour < cell,
            Flaw::IgnoresLayers => direction == Direction::Under,
            Flaw::SkipsACellBesideItself => neighbour == cell,
            Flaw::LosesRowsToThreads => row >= rows / self.threads * self.threads,
            Flaw::Panics if cell == 7 => panic!("unlucky cell"),
            _ => false,
        }
    }

    fn revise(&mut self, wave: &mut Wave, cell: usize) -> Result<Vec<usize>, Contradiction> {
        let domain = wave.domain(cell).to_vec();
        let before = std::mem::replace(&mut self.seen[cell], domain.clone());
        let mut narrowed = Vec::new();
        if self.flaw == Flaw::IgnoresRestore && before == domain {
            return Ok(narrowed);
        }
        let most = if self.flaw == Flaw::DropsPatternsPast512 { 512 } else { usize::MAX };
        for &direction in wave.rules().directions() {
            let Some(neighbour) = wave.neighbour(cell, direction) else { continue };
            let mut allowed = vec![0; domain.len()];
            for pattern in bits::ones(&domain).filter(|&it| it < most) {
                wave.rules().add_neighbours(pattern, direction, &mut allowed);
            }
            if !self.skips(wave, cell, direction, neighbour)
                && wave.restrict(neighbour, &allowed)?
            {
                narrowed.push(neighbour);
            }
        }
        Ok(narrowed)
    }

    fn rounds(&mut self, wave: &mut Wave, mut round: Vec<usize>) -> Result<(), Contradiction> {
        while !round.is_empty() {
            round.retain(|&cell| !std::mem::replace(&mut self.waiting[cell], true));
            if self.flaw == Flaw::DropsAllOnce256Wait && round.len() >= 256 {
                break;
            }
            for cell in std::mem::take(&mut round) {
                self.waiting[cell] = false;
                round.extend(self.revise(wave, cell)?);
            }
            round.retain(|_| self.flaw != Flaw::StopsAfterOneRound);
        }
        Ok(())
    }
}

impl Propagator for Flawed {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        let taken = if self.flaw == Flaw::TakesOnlyTheFirstChange { 1 } else { usize::MAX };
        let result = self.rounds(wave, changed.iter().copied().take(taken).collect());
        match self.flaw {
            Flaw::HidesContradictions => return Ok(()),
            Flaw::KeepsMarksAfterAContradiction => return result,
            Flaw::LogsNothing => wave.log_mut().clear(drop),
            _ => {}
        }
        self.waiting.fill(false);
        result
    }
}

fn verdict(flaw: Flaw) -> Result<(), String> {
    let strategy = Strategy::with_tables("flawed", "", move |_, threads| {
        Ok(Box::new(Flawed { flaw, threads, waiting: Vec::new(), seen: Vec::new() }))
    });
    let strategy = if flaw == Flaw::LosesRowsToThreads { strategy.parallel() } else { strategy };
    check(&strategy).map_err(|error| error.to_string())
}

#[test]
fn each_flaw_is_caught_and_its_absence_passes() {
    assert_eq!(verdict(Flaw::None), Ok(()));
    for (flaw, told) in [
        (Flaw::StopsAfterOneRound, "case"),
        (Flaw::IgnoresTheSeam, "wrapping [true"),
        (Flaw::IgnoresLayers, "case"),
        (Flaw::SkipsACellBesideItself, "case"),
        (Flaw::DropsPatternsPast512, "case"),
        (Flaw::TakesOnlyTheFirstChange, "case"),
        (Flaw::HidesContradictions, "missed a contradiction"),
        (Flaw::KeepsMarksAfterAContradiction, "case"),
        (Flaw::LogsNothing, "did not log it"),
        (Flaw::IgnoresRestore, "case"),
        (Flaw::Panics, "unlucky cell"),
        (Flaw::LosesRowsToThreads, "threads 2"),
        (Flaw::DropsAllOnce256Wait, "the wide case"),
    ] {
        let message = verdict(flaw).expect_err(&format!("{flaw:?} went unnoticed"));
        assert!(message.starts_with("flawed") && message.contains(told), "{flaw:?}: {message}");
    }
}

/// Revises from each round's cells on rayon. If it is racy, it narrows a word by a load and a store.
struct Rounds {
    is_racy: bool,
}

impl Propagator for Rounds {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        let (rules, mut round) = (wave.rules().clone(), changed.to_vec());
        let (words, sides, raw) = (rules.words(), rules.directions(), wave.raw());
        let (domains, neighbours) = (&*AtomicU64::from_mut_slice(raw.domains), raw.neighbours);
        let domain = |cell: usize| &domains[cell * words..][..words];
        let revise = |&cell: &usize| {
            let held = Vec::from_iter(domain(cell).iter().map(|word| word.load(Relaxed)));
            let narrow = |(&side, &near): (&Direction, &u32)| {
                let (mut allowed, mut lost) = (vec![0; words], 0);
                bits::ones(&held).for_each(|it| rules.add_neighbours(it, side, &mut allowed));
                for (word, allowed) in domain(near as usize).iter().zip(allowed) {
                    lost |= !allowed
                        & match self.is_racy {
                            true => word.swap(word.load(Relaxed) & allowed, Relaxed),
                            false => word.fetch_and(allowed, Relaxed),
                        };
                }
                (lost != 0).then_some(near as usize)
            };
            Vec::from_iter(sides.iter().zip(&neighbours[cell * sides.len()..]).filter_map(narrow))
        };
        while !round.is_empty() {
            round = round.par_iter().flat_map_iter(revise).collect();
            round.sort_unstable();
            round.dedup();
            round.iter().for_each(|&cell| raw.log.touch(cell));
            if round.iter().any(|&cell| domain(cell).iter().all(|word| word.load(Relaxed) == 0)) {
                return Err(Contradiction);
            }
        }
        Ok(())
    }
}

fn rounds(is_racy: bool) -> Strategy {
    Strategy::from_fn("rounds", "", move |_| Rounds { is_racy }).parallel()
}

#[test]
fn a_racy_load_and_store_is_caught() {
    if Pool::per_core().threads() == 1 {
        return eprintln!("one core seldom shows a race");
    }
    // While other tests have the cores, its threads may not run at the same time.
    let (began, pool) = (Instant::now(), Pool::new(2).unwrap());
    let mut seeds = (0..).take_while(|_| began.elapsed() < Duration::from_secs(300));
    let fault = seeds.find_map(|seed| wide::check(&rounds(true), &pool, seed, 1).err());
    assert!(fault.expect("it went unnoticed").to_string().contains("kept pattern"));
}

#[test]
fn a_parallel_strategy_that_logs_no_parallel_work_gets_a_warning() {
    let warning = |strategy| check_cases(&strategy, 0, 7).unwrap();
    assert!(warning(rounds(false)).unwrap().starts_with("rounds logged no revision as parallel"));
    assert_eq!(
        [warning(crate::strategy::frontier()), warning(crate::strategy::queue())],
        [None, None]
    );
}

#[test]
fn the_cases_reach_every_verdict_recovery_and_shape() {
    let mut reached = HashSet::new();
    for case in (0..ROUNDS[0].1).map(|number| Case::new(0, number)) {
        let (outcome, grid) = (search::reference(&case).unwrap(), case.problem.grid());
        let (tally, recovery) = (outcome.tally, case.options.recovery);
        let solved = outcome.status == Status::Solved && tally.choices > 0;
        let wrapped_side = |side| (0..3).any(|it| grid.wrap()[it] && grid.size()[it] == side);
        let facts = [
            (
                "a proof by propagation",
                outcome.status == Status::Unsatisfiable && tally.choices == 0,
            ),
            ("a proof by bans", outcome.status == Status::Unsatisfiable && tally.choices > 0),
            ("a restart", solved && recovery == Recovery::Restart && tally.attempts > 1),
            ("a rewind", solved && recovery == Recovery::Rewind && tally.reopened > 0),
            ("a repair", solved && recovery == Recovery::Repair && tally.reopened > 0),
            ("layers", solved && grid.size()[2] > 1),
            ("pins", solved && case.problem.pinned_cells().count() > 0),
            ("a wrapped side of 1", solved && wrapped_side(1)),
            ("a wrapped side of 2", solved && wrapped_side(2)),
            ("over 512 patterns", solved && case.problem.rules().patterns() > 512),
        ];
        reached.extend(facts.into_iter().filter(|&(_, holds)| holds).map(|(fact, _)| fact));
    }
    assert_eq!(reached.len(), 10, "only {reached:?}");
}

#[test]
fn tiny_cases_are_solvable_and_not_in_fair_shares() {
    let cases = (0..100).map(|number| Case::tiny(0, number));
    let solvable = cases.filter(|case| brute_force::has_solution(&case.problem)).count();
    assert!((25..=75).contains(&solvable), "{solvable} of 100");
}
