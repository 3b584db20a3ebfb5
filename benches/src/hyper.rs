//! The `hyperwfc` crate.

use std::sync::atomic::Ordering;

use hyperwfc::entropy::LinearEntropy;
use hyperwfc::{Entropy, Tileset};
use ordered_float::OrderedFloat;
use rand_9::SeedableRng;
use rand_9::rngs::SmallRng;
use wfclab::{Attempt, Contestant};
use wfclab_model::{Error, Output, Problem, bits};
use wfclab_seq::Options;

/// The `hyperwfc` crate, with the shortest wave that fits and directions that know the wrapping.
#[derive(Clone, Copy, Debug)]
pub enum HyperWfc {
    /// In its order of Shannon entropy, with the logarithms worked out once.
    Entropy,
    /// In its faster order of fewest patterns, which no other contestant is allowed.
    Count,
}

impl Contestant for HyperWfc {
    fn name(&self) -> &str {
        match self {
            Self::Entropy => "hyperwfc",
            Self::Count => "hyperwfc-count",
        }
    }

    fn prepare<'a>(
        &'a self,
        problem: &'a Problem,
        options: &Options,
    ) -> Result<Attempt<'a>, Error> {
        crate::accept(options)?;
        match self {
            Self::Entropy => in_order::<CachedShannon>(problem),
            Self::Count => in_order::<LinearEntropy>(problem),
        }
    }
}

fn in_order<'a, E: Entropy + 'a>(problem: &'a Problem) -> Result<Attempt<'a>, Error> {
    match (problem.rules().axes().len(), problem.grid().wrap()) {
        (2, [false, false, _]) => shaped::<E, Heading<4, false>>(problem),
        (2, [true, true, _]) => shaped::<E, Heading<4, true>>(problem),
        (3, [false, false, false]) => shaped::<E, Heading<6, false>>(problem),
        _ => Err(Error::new("it is not entered with this wrapping")),
    }
}

fn shaped<'a, E: Entropy + 'a, D: hyperwfc::Direction + Copy>(
    problem: &'a Problem,
) -> Result<Attempt<'a>, Error> {
    match problem.rules().words() {
        1 => Ok(attempt::<E, D, 1>(problem)),
        2 => Ok(attempt::<E, D, 2>(problem)),
        3 => Ok(attempt::<E, D, 3>(problem)),
        4 => Ok(attempt::<E, D, 4>(problem)),
        _ => Err(Error::new("it numbers tiles in a byte, so it takes 256 at most")),
    }
}

fn attempt<'a, E: Entropy + 'a, D: hyperwfc::Direction + Copy, const WORDS: usize>(
    problem: &'a Problem,
) -> Attempt<'a> {
    let (rules, grid) = (problem.rules(), problem.grid());
    let mut tiles = Tileset::<D, WORDS>::default();
    rules.weights().iter().for_each(|&weight| _ = tiles.add(weight as f32));
    for direction in rules.axes().iter().map(|axis| axis.forward()) {
        for first in 0..rules.patterns() {
            for &second in rules.neighbours(first, direction) {
                tiles.connect(first, second as usize, &[D::ALL[direction as usize]]);
            }
        }
    }
    let pin = |cell: usize| (cell as u32, std::array::from_fn(|word| problem.domain(cell)[word]));
    let pins: Vec<(u32, [u64; WORDS])> = problem.pinned_cells().map(pin).collect();
    Box::new(move |seed, stopwatch| {
        let tiles = tiles.clone();
        let (wfc, failed) = stopwatch.time(|cancel| {
            let mut wfc = tiles.into_wfc::<E>(grid.size().map(|it| it as u32).into());
            let mut random = SmallRng::seed_from_u64(seed);
            let mut failed = pins.iter().any(|&(cell, domain)| wfc.partial_collapse(cell, domain));
            while !failed && let Some((cell, tile)) = wfc.select_from_lowest_entropy(&mut random) {
                failed = wfc.collapse(cell, tile) || cancel.load(Ordering::Relaxed);
            }
            (wfc, failed)
        });
        Output::new(grid, wfc.values().into_iter().map(usize::from)).ok().filter(|_| !failed)
    })
}

/// The crate's `ShannonEntropy`, without its logarithm and its test for every tile at every call.
#[derive(Clone, Default)]
struct CachedShannon(Vec<f32>);

impl Entropy for CachedShannon {
    type Type = OrderedFloat<f32>;

    #[inline]
    fn calculate(&mut self, shares: &[f32], wave: &[u64]) -> Self::Type {
        if self.0.is_empty() {
            self.0.extend(shares.iter().map(|&it| if it > 0.0 { -it * it.log2() } else { 0.0 }));
        }
        OrderedFloat(bits::ones(wave).map(|tile| self.0[tile]).sum())
    }
}

/// One of `COUNT` directions, numbered as ours are.
#[derive(Clone, Copy)]
struct Heading<const COUNT: usize, const WRAPS: bool>(usize);

impl<const COUNT: usize, const WRAPS: bool> hyperwfc::Direction for Heading<COUNT, WRAPS> {
    const ALL: &'static [Self] =
        [Self(0), Self(1), Self(2), Self(3), Self(4), Self(5)].split_at(COUNT).0;

    #[inline(always)]
    fn as_index(&self) -> usize {
        self.0
    }

    #[inline(always)]
    fn apply(
        &self,
        x: u32,
        y: u32,
        z: u32,
        width: u32,
        height: u32,
        depth: u32,
    ) -> Option<(u32, u32, u32)> {
        let (mut position, axis) = ([x, y, z], self.0 / 2);
        let (at, last) = (position[axis], [width, height, depth][axis] - 1);
        position[axis] = match self.0 % 2 {
            0 => (at < last).then_some(at + 1).or(WRAPS.then_some(0)),
            _ => at.checked_sub(1).or(WRAPS.then_some(last)),
        }?;
        Some(position.into())
    }

    fn opposite(&self) -> Self {
        Self(self.0 ^ 1)
    }
}
