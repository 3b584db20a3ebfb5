//! Finds the next cell to decide, without a scan and without regard to the order of updates.
//!
//! Each cell has a level (from its domain) and a rank (from the seed). Together they name one bit
//! of a bucket queue, and the lowest set bit is the next cell.

use wfclab_model::bits;

use super::buckets::{Buckets, Layers};
use super::entropy::{DECIDED, level_of_count};
use crate::random::Random;

const NOT_OURS: u16 = u16::MAX;
/// The most that heat lowers a level by: 8 bits of entropy, after 255 dead ends.
const MOST_HEAT: u16 = 256;

#[derive(Clone, Copy)]
struct Place {
    rank: u32,
    level: u16,
    /// Added to the level of the cell's domain: `cold` less its heat, or `NOT_OURS`.
    offset: u16,
}

pub(super) struct Chooser {
    buckets: Buckets,
    places: Vec<Place>,
    by_rank: Vec<u32>,
    rank_bits: u32,
    /// The level of decided cells. Giving them a bucket too saves a branch.
    never: u16,
    open: usize,
    /// The offset of a cell with no heat. It is 0 until some cell has any, which saves buckets.
    cold: u16,
    /// Per cell, the dead ends near it; empty while `cold` is 0.
    dead_ends: Vec<u16>,
}

impl Chooser {
    /// A chooser with no open cell, for levels below `levels`.
    pub(super) fn new(cells: usize, levels: usize, is_ours: impl Fn(usize) -> bool) -> Self {
        let (never, rank_bits) = (levels as u16, cells.next_power_of_two().ilog2().max(6));
        let place = |cell| Place {
            rank: 0,
            level: never,
            offset: if is_ours(cell) { 0 } else { NOT_OURS },
        };
        Self {
            buckets: Buckets::new((levels as u64 + 1) << rank_bits),
            places: (0..cells).map(place).collect(),
            by_rank: vec![0; cells],
            rank_bits,
            never,
            open: 0,
            cold: 0,
            dead_ends: Vec::new(),
        }
    }

    /// Ranks the cells anew, at random or else as `arrange` leaves the reading order, and sets every level.
    #[inline(always)]
    pub(super) fn reset(
        &mut self,
        shuffle: Option<&mut Random>,
        arrange: impl FnOnce(&mut [u32]),
        mut level: impl FnMut(usize) -> u16,
    ) {
        if self.open > 0 {
            self.update(0..self.places.len(), |_| DECIDED);
        }
        match shuffle {
            Some(random) => permute(&mut self.by_rank, random),
            None => {
                self.by_rank.iter_mut().zip(0..).for_each(|(slot, cell)| *slot = cell);
                arrange(&mut self.by_rank);
            }
        }
        let (mut layers, places, never) = (self.buckets.layers(), &mut self.places[..], self.never);
        // The usual level is found by Boyer and Moore's majority vote.
        let (mut open, mut usual, mut lead) = (0, never, 0);
        for (cell, place) in places.iter_mut().enumerate() {
            place.level = level(cell).saturating_add(place.offset).min(never);
            open += usize::from(place.level != never);
            if cell % 8 == 0 && place.level != never {
                usual = if lead == 0 { place.level } else { usual };
                lead += if place.level == usual { 1 } else { -1 };
            }
        }
        self.open = open;
        // Most cells start at that level, and go in a word at a time. Ranks are random, so in a window it is
        // a coin toss whether a cell is decided. Those need no bit, since only an open cell is ever looked for.
        for (index, cells) in self.by_rank.chunks(64).enumerate() {
            let first = |level: u16| (u64::from(level) << self.rank_bits) + index as u64 * 64;
            let (mut usual_ones, mut others) = (0, 0);
            for (bit, &cell) in cells.iter().enumerate() {
                let place = &mut places[cell as usize];
                place.rank = (index * 64 + bit) as u32;
                usual_ones |= u64::from(place.level == usual) << bit;
                others |= u64::from(place.level != never) << bit;
            }
            for bit in bits::ones_of_word(others & !usual_ones) {
                layers.insert(first(places[cells[bit] as usize].level) + bit as u64);
            }
            if usual_ones != 0 {
                layers.insert_word((first(usual) / 64) as usize, usual_ones);
            }
        }
    }

    /// Gives each of `cells` its `level`.
    #[inline(always)]
    pub(super) fn update(
        &mut self,
        cells: impl Iterator<Item = usize>,
        level: impl Fn(usize) -> u16,
    ) {
        let mut ranking = self.ranking(self.places.len());
        for cell in cells {
            ranking.set(cell, level(cell));
        }
    }

    /// The open cell of lowest level, and of lowest rank among those, with its level.
    #[inline(always)]
    pub(super) fn next(&mut self) -> Option<(usize, u16)> {
        let cold = self.cold;
        let (cell, level) = self.ranking(self.places.len()).next()?;
        Some((cell, level.saturating_sub(cold)))
    }

    /// The chooser of so many `cells`, for a hot loop.
    #[inline(always)]
    pub(super) fn ranking(&mut self, cells: usize) -> Ranking<'_> {
        Ranking {
            layers: self.buckets.layers(),
            places: &mut self.places[..cells],
            by_rank: &self.by_rank,
            rank_bits: self.rank_bits,
            never: self.never.into(),
            open: self.open,
            home: &mut self.open,
        }
    }

    /// Notes a dead end near each of `cells`, whose levels must then be updated. After k dead ends
    /// a cell is decided as soon as one with k + 1 times fewer patterns.
    pub(super) fn heat(&mut self, cells: impl Iterator<Item = usize>) {
        if self.cold == 0 {
            self.make_room_for_heat();
        }
        for cell in cells {
            self.dead_ends[cell] = self.dead_ends[cell].saturating_add(1);
            let heat = level_of_count(u64::from(self.dead_ends[cell]) + 1);
            let offset = &mut self.places[cell].offset;
            if *offset != NOT_OURS {
                *offset = self.cold.saturating_sub(heat);
            }
        }
    }

    fn make_room_for_heat(&mut self) {
        (self.cold, self.never) = (MOST_HEAT, self.never + MOST_HEAT);
        self.dead_ends = vec![0; self.places.len()];
        self.buckets = Buckets::new((u64::from(self.never) + 1) << self.rank_bits);
        let mut layers = self.buckets.layers();
        for place in &mut self.places {
            place.level += MOST_HEAT;
            place.offset = place.offset.saturating_add(MOST_HEAT);
            layers.insert(u64::from(place.level) << self.rank_bits | u64::from(place.rank));
        }
    }

    /// Whether `cell` may rank lower than its domain says.
    #[inline(always)]
    pub(super) fn is_hot(&self, cell: usize) -> bool {
        self.places[cell].offset < self.cold
    }

    #[inline(always)]
    pub(super) fn has_heat(&self) -> bool {
        self.cold > 0
    }

    /// Whether `cell` is ours and undecided.
    #[inline]
    pub(super) fn is_open(&self, cell: usize) -> bool {
        self.places[cell].level < self.never
    }

    /// Among cells of one level, the lowest comes first.
    pub(super) fn rank(&self, cell: usize) -> u32 {
        self.places[cell].rank
    }

    /// The number of open cells.
    pub(super) fn open(&self) -> usize {
        self.open
    }
}

/// A [`Chooser`] with its figures in registers. Dropping it stores its count of open cells.
pub(super) struct Ranking<'a> {
    layers: Layers<'a>,
    places: &'a mut [Place],
    by_rank: &'a [u32],
    rank_bits: u32,
    never: u64,
    open: usize,
    home: &'a mut usize,
}

impl Ranking<'_> {
    #[inline(always)]
    #[expect(unsafe_code, reason = "see `Layers::replace`")]
    pub(super) fn set(&mut self, cell: usize, level: u16) {
        let (place, never) = (&mut self.places[cell], self.never);
        let level = (u64::from(level) + u64::from(place.offset)).min(never);
        let before = u64::from(std::mem::replace(&mut place.level, level as u16));
        let bit = |level: u64| level << self.rank_bits | u64::from(place.rank);
        // SAFETY: no level is above `never`, and every rank is a place in `by_rank`, which `rank_bits`
        // can count. The buckets have a bit for each such pair.
        unsafe { self.layers.replace(bit(before), bit(level)) };
        self.open = self.open + usize::from(level < never) - usize::from(before < never);
    }

    /// The next cell, and its level with its offset.
    #[inline(always)]
    pub(super) fn next(&self) -> Option<(usize, u16)> {
        let bit = self.layers.first().filter(|_| self.open > 0)?;
        let cell = self.by_rank[(bit & ((1 << self.rank_bits) - 1)) as usize];
        Some((cell as usize, (bit >> self.rank_bits) as u16))
    }
}

impl Drop for Ranking<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.home = self.open;
    }
}

/// Fills `order` with a random permutation: Fisher and Yates, inside out.
#[inline(always)]
fn permute(order: &mut [u32], random: &mut Random) {
    let cells = order.len();
    let mut place = |cell: usize, fraction: u64| {
        let product = u128::from(fraction) * (cell as u128 + 1);
        let rank = (product >> 64) as usize;
        order[cell] = order[rank];
        order[rank] = cell as u32;
        product as u64
    };
    for cell in (0..cells).step_by(2) {
        // The low half of the product is still random, so one number serves two cells.
        let unused = place(cell, random.next());
        if cell + 1 < cells {
            place(cell + 1, unused);
        }
    }
}
