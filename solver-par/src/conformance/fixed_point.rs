//! Drives a propagator and `queue` side by side, through all that the search may do to them.

use wfclab_model::{Error, Grid, Propagator, Rules, Strategy, Wave, bits};
use wfclab_seq::strategy::queue;

use super::cases::{Case, Random};
use super::ensure;
use crate::Pool;

const STEPS: usize = 16;

/// Cells, each with the one pattern that it is left.
pub(super) type Decisions = Vec<(usize, usize)>;

pub(super) fn check(strategy: &Strategy, pool: &Pool, case: &Case) -> Result<(), Error> {
    with_pair(strategy, pool, case.problem.rules(), case.problem.grid(), |pair| {
        pair.walk(case.random.clone(), strategy.keeps_to_the_limit())
    })
}

/// Propagates each of `games` at a go, from a full wave. Returns the revisions that ran in parallel.
pub(super) fn check_decisions(
    strategy: &Strategy,
    pool: &Pool,
    rules: &Rules,
    grid: Grid,
    games: &[Decisions],
) -> Result<u64, Error> {
    with_pair(strategy, pool, rules, grid, |pair| {
        let (full, mut only) = (pair.wave().domains().to_vec(), vec![0; rules.words()]);
        for decisions in games {
            for &(cell, pattern) in decisions {
                only.fill(0);
                bits::insert(&mut only, pattern);
                pair.0.iter_mut().for_each(|side| _ = side.wave.restrict(cell, &only));
            }
            pair.propagate(&Vec::from_iter(decisions.iter().map(|&(cell, _)| cell)))?;
            pair.0
                .iter_mut()
                .for_each(|side| side.overwrite(&side.differences(&full), &full, true));
        }
        Ok(pair.0[0].wave.log().work().parallel_revisions)
    })
}

fn with_pair<R: Send>(
    strategy: &Strategy,
    pool: &Pool,
    rules: &Rules,
    grid: Grid,
    test: impl FnOnce(&mut Pair<'_>) -> Result<R, Error> + Send,
) -> Result<R, Error> {
    pool.install(|| {
        let prepared = [strategy.prepare(rules, pool.threads())?, queue().prepare(rules, 1)?];
        test(&mut Pair(prepared.each_ref().map(|prepared| {
            let wave = Wave::new(rules, grid);
            Player { propagator: prepared.propagator(&wave), wave }
        })))
    })?
}

struct Player<'a> {
    wave: Wave,
    propagator: Box<dyn Propagator + 'a>,
}

impl Player<'_> {
    /// The cells whose domains are not those of `domains`.
    fn differences(&self, domains: &[u64]) -> Vec<usize> {
        let cells = domains.chunks(self.wave.rules().words()).enumerate();
        cells.filter(|&(cell, it)| self.wave.domain(cell) != it).map(|(cell, _)| cell).collect()
    }

    /// Copies `cells` from `domains`, and the cells of a failed propagation too.
    fn overwrite(&mut self, cells: &[usize], domains: &[u64], is_fixed_point: bool) {
        let (words, raw) = (self.wave.rules().words(), self.wave.raw());
        cells.iter().for_each(|&cell| raw.log.touch(cell));
        for &cell in raw.log.touched() {
            raw.domains[cell * words..][..words].copy_from_slice(&domains[cell * words..][..words]);
        }
        match is_fixed_point {
            true => self.propagator.undo(&self.wave, self.wave.log().touched()),
            false => self.propagator.restore(&self.wave, self.wave.log().touched()),
        }
        self.wave.log_mut().clear(drop);
    }
}

/// The strategy under test, and `queue`.
struct Pair<'a>([Player<'a>; 2]);

impl Pair<'_> {
    fn wave(&self) -> &Wave {
        &self.0[1].wave
    }

    fn walk(&mut self, mut random: Random, may_limit: bool) -> Result<(), Error> {
        let everywhere: Vec<usize> = (0..self.wave().cells()).collect();
        if !self.revisit(&everywhere)? {
            return Ok(());
        }
        let mut history = vec![self.wave().domains().to_vec()];
        let is_limited = may_limit && random.one_in(2);
        for _ in 0..STEPS {
            if is_limited {
                let most = 1 + self.wave().rules().patterns() / random.pick(&[2, 8, 40]);
                let limit = 1 + random.below(most);
                self.0.iter_mut().for_each(|side| side.wave.set_limit(limit));
            }
            let changed = self.narrow(&mut random);
            if changed.is_empty() {
                history.truncate(1);
            } else if self.propagate(&changed)? {
                history.push(self.wave().domains().to_vec());
            }
            if random.one_in(5) {
                history.truncate(1 + random.below(history.len()));
            }
            let last = &history[history.len() - 1];
            // `restore` is right wherever `undo` is.
            let undoes = !random.one_in(4) && !is_limited;
            self.0
                .iter_mut()
                .for_each(|side| side.overwrite(&side.differences(last), last, undoes));
            if random.one_in(5) {
                // Under a limit, that can bring out a contradiction.
                if !self.reopen(&mut random, &history[0])? {
                    return Ok(());
                }
                history.splice(1.., [self.wave().domains().to_vec()]);
            }
        }
        Ok(())
    }

    /// Collapses, or bans a pattern from, a few open cells.
    fn narrow(&mut self, random: &mut Random) -> Vec<usize> {
        let is_open = |&cell: &usize| bits::count(self.wave().domain(cell)) > 1;
        let mut open: Vec<usize> = (0..self.wave().cells()).filter(is_open).collect();
        let count = random.pick(&[1, 1, 1, 2, 6]).min(open.len());
        let cells: Vec<usize> = (0..count).map(|_| open.remove(random.below(open.len()))).collect();
        for &cell in &cells {
            let left = Vec::from_iter(bits::ones(self.wave().domain(cell)));
            // The last pattern is the likeliest to fall off a table.
            let pattern = if random.one_in(4) { left[left.len() - 1] } else { random.pick(&left) };
            let mut allowed = vec![0; self.wave().rules().words()];
            bits::insert(&mut allowed, pattern);
            if random.one_in(3) {
                allowed.iter_mut().for_each(|word| *word = !*word);
            }
            for side in &mut self.0 {
                side.wave.restrict(cell, &allowed).expect("an open cell keeps a pattern");
            }
        }
        cells
    }

    /// Gives a run of cells their domains in `root` and propagates around them, as `repair` does.
    fn reopen(&mut self, random: &mut Random, root: &[u64]) -> Result<bool, Error> {
        let (wave, start) = (self.wave(), random.below(self.wave().cells()));
        let cells: Vec<usize> = (start..wave.cells()).take(1 + random.below(20)).collect();
        let directions = wave.rules().directions();
        let around =
            |&cell: &usize| directions.iter().filter_map(move |&it| wave.neighbour(cell, it));
        let mut changed: Vec<usize> = cells.iter().flat_map(around).chain(cells.clone()).collect();
        changed.sort_unstable();
        changed.dedup();
        self.0.iter_mut().for_each(|side| side.overwrite(&cells, root, false));
        self.revisit(&changed)
    }

    /// Propagates from the whole domains of `cells`, whatever was known of them.
    fn revisit(&mut self, cells: &[usize]) -> Result<bool, Error> {
        for side in &mut self.0 {
            cells.iter().for_each(|&cell| side.wave.log_mut().touch(cell));
            side.propagator.restore(&side.wave, cells);
        }
        self.propagate(cells)
    }

    /// Propagates on both players, compares them, and says whether there was a fixed point.
    fn propagate(&mut self, changed: &[usize]) -> Result<bool, Error> {
        let (grid, before) = (self.wave().grid(), self.wave().domains().to_vec());
        let [found, expected] = self
            .0
            .each_mut()
            .map(|side| side.propagator.propagate(&mut side.wave, changed).is_ok());
        ensure(found || !expected, || "it reported a contradiction where there is none".into())?;
        ensure(expected || !found, || "it missed a contradiction".into())?;

        let [tested, oracle] = &self.0;
        let mut is_logged = vec![false; grid.cells()];
        tested.wave.log().touched().iter().for_each(|&cell| is_logged[cell] = true);
        for cell in tested.differences(&before) {
            ensure(is_logged[cell], || {
                format!("it narrowed cell {} and did not log it", grid.describe(cell))
            })?;
        }
        if !found {
            return Ok(false);
        }
        if let Some(&cell) = tested.differences(oracle.wave.domains()).first() {
            let only_in = |one: &Player<'_>, other: &Player<'_>| {
                bits::ones(one.wave.domain(cell))
                    .find(|&it| !bits::contains(other.wave.domain(cell), it))
            };
            let (did, pattern) = match only_in(oracle, tested) {
                Some(pattern) => ("banned", pattern),
                None => ("kept", only_in(tested, oracle).unwrap_or_default()),
            };
            let cell = grid.describe(cell);
            return Err(Error::new(format!(
                "it {did} pattern {pattern} at {cell}, and queue did not"
            )));
        }
        self.0.iter_mut().for_each(|side| side.wave.log_mut().clear(drop));
        Ok(true)
    }
}
