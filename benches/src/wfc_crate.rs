//! The `wfc` crate.

use std::num::NonZeroU32;
use std::sync::atomic::{AtomicBool, Ordering};

use direction::CardinalDirectionTable;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use wfc::wrap::{WrapNone, WrapX, WrapXY, WrapY};
use wfc::{
    Context, Coord, ForbidInterface, ForbidPattern, GlobalStats, Observe, PatternDescription,
    RunBorrow, Size, Wave, Wrap,
};
use wfclab::{Attempt, Contestant};
use wfclab_model::{Direction, Error, Output, Problem, Rules, bits};
use wfclab_seq::Options;

/// The `wfc` crate, through its low-level API and with a fast random generator.
#[derive(Clone, Copy, Debug)]
pub struct WfcCrate;

impl Contestant for WfcCrate {
    fn name(&self) -> &str {
        "wfc"
    }

    fn prepare<'a>(
        &'a self,
        problem: &'a Problem,
        options: &Options,
    ) -> Result<Attempt<'a>, Error> {
        crate::accept(options)?;
        let (rules, grid) = (problem.rules(), problem.grid());
        if rules.axes().len() > 2 {
            return Err(Error::new("it has no 3D grids"));
        }
        let (stats, pins) = (stats(rules), Pin::all(problem));
        let size = Size::new(grid.size()[0] as u32, grid.size()[1] as u32);
        Ok(Box::new(move |seed, stopwatch| {
            let (wave, _context, solved) = stopwatch.time(|cancel| {
                let (mut wave, mut context) = (Wave::new(size), Context::new());
                let run = Run {
                    wave: &mut wave,
                    context: &mut context,
                    stats: &stats,
                    pins: &pins,
                    seed,
                    cancel,
                };
                let solved = match grid.wrap() {
                    [false, false, _] => run.solve(WrapNone),
                    [true, false, _] => run.solve(WrapX),
                    [false, true, _] => run.solve(WrapY),
                    [true, true, _] => run.solve(WrapXY),
                };
                (wave, context, solved)
            });
            solved.then_some(())?;
            let patterns =
                wave.grid().iter().map(|cell| Some(cell.chosen_pattern_id().ok()? as usize));
            Output::new(grid, patterns.collect::<Option<Vec<_>>>()?).ok()
        }))
    }
}

fn stats(rules: &Rules) -> GlobalStats {
    // It sums weights in 32 bits.
    let scale =
        rules.weights().iter().map(|&it| u64::from(it)).sum::<u64>().div_ceil(1 << 30).max(1);
    let describe = |(pattern, &weight): (usize, &u32)| {
        let clockwise = [Direction::Up, Direction::Right, Direction::Down, Direction::Left];
        let neighbours = clockwise.map(|it| rules.neighbours(pattern, it).to_vec());
        let weight = NonZeroU32::new(weight.div_ceil(scale as u32));
        PatternDescription::new(weight, CardinalDirectionTable::new_array(neighbours))
    };
    GlobalStats::new(rules.weights().iter().enumerate().map(describe).collect())
}

enum Pin {
    Only(Coord, u32),
    Ban(Coord, u32),
}

impl Pin {
    fn all(problem: &Problem) -> Vec<Self> {
        let mut pins = Vec::new();
        for cell in problem.pinned_cells() {
            let [x, y, _] = problem.grid().position(cell);
            let (at, domain) = (Coord::new(x as i32, y as i32), problem.domain(cell));
            match bits::ones(domain).collect::<Vec<_>>()[..] {
                [only] => pins.push(Self::Only(at, only as u32)),
                _ => {
                    let banned =
                        (0..problem.rules().patterns()).filter(|&it| !bits::contains(domain, it));
                    pins.extend(banned.map(|it| Self::Ban(at, it as u32)));
                }
            }
        }
        pins
    }
}

struct Forbid<'a> {
    pins: &'a [Pin],
    failed: &'a mut bool,
}

impl ForbidPattern for Forbid<'_> {
    fn forbid<W: Wrap, R: Rng>(&mut self, wave: &mut ForbidInterface<W>, random: &mut R) {
        let applied = self.pins.iter().try_for_each(|pin| match *pin {
            Pin::Only(at, pattern) => wave.forbid_all_patterns_except(at, pattern, random),
            Pin::Ban(at, pattern) => wave.forbid_pattern(at, pattern, random),
        });
        *self.failed |= applied.is_err();
    }
}

struct Run<'a> {
    wave: &'a mut Wave,
    context: &'a mut Context,
    stats: &'a GlobalStats,
    pins: &'a [Pin],
    seed: u64,
    cancel: &'a AtomicBool,
}

impl Run<'_> {
    /// The crate's own `collapse` loop, with a look at the flag.
    fn solve<W: Wrap>(self, wrap: W) -> bool {
        let (mut random, mut failed) = (SmallRng::seed_from_u64(self.seed), false);
        let forbid = Forbid { pins: self.pins, failed: &mut failed };
        let mut run = RunBorrow::new_wrap_forbid(
            self.context,
            self.wave,
            self.stats,
            wrap,
            forbid,
            &mut random,
        );
        let complete = loop {
            match run.step(&mut random) {
                Ok(Observe::Complete) => break true,
                Ok(Observe::Incomplete) if !self.cancel.load(Ordering::Relaxed) => {}
                _ => break false,
            }
        };
        complete && !failed
    }
}
