//! One start from an undecided grid: its method, and when it has stalled.
//!
//! Effort is the number of cells that differ from one fixed point to the next, which is the same
//! for every strategy. A failed propagation has no such number, and tends to run further than a
//! sound one: it is charged a mean choice, and two more open cells for each pattern of the rules.
//!
//! An attempt's budget of effort is its *patience*. The unit is a *pass*: about what it takes to fill
//! the grid once without trouble, or (√patterns + 2) × cells. The attempt is dropped when it has used
//! up its patience since it last had more cells decided than ever before, or has spent
//! [`PATIENCES_WASTED`] times as much, in all, on failed choices and on recovery.
//!
//! No one way suits all rules, so [`ADAPTIVE`] tries each briefly, and then each for longer. `repair`
//! alone has 8 passes and `rewind` 32, and each takes the other order in every second attempt. Two
//! things stretch these figures. A repairing attempt that has come far is worth more: it gets an
//! eighth at first, and four times as much near the end. And a small grid's passes are short, so it
//! gets extra patience that doubles with each attempt; a hard 32×32 problem then has seconds.

use wfclab_model::{Heuristic, Rules};

use super::glance::Glance;
use super::repair::Repairs;
use super::rewind::Trail;
use crate::{Options, Recovery};

/// The attempts of `adaptive`: the recovery, whether it takes the other order, and its patience in
/// passes over the grid. Repair is the faster where it suits, and shows early where it does not.
/// Rewinding needs room to go far back, and seldom gains from the other order.
pub(crate) const ADAPTIVE: [(Recovery, bool, u64); 10] = [
    (Recovery::Repair, false, 2),
    (Recovery::Rewind, false, 8),
    (Recovery::Repair, true, 1),
    (Recovery::Rewind, false, 8),
    (Recovery::Repair, false, 8),
    (Recovery::Rewind, false, 16),
    (Recovery::Rewind, true, 8),
    (Recovery::Repair, true, 8),
    (Recovery::Repair, false, 16),
    (Recovery::Rewind, false, 32),
];

/// The attempts of `adaptive` while it follows examples, by turns. A window always takes the first, since
/// only a repair can change what stands in its margin.
const FOLLOWING: [(Recovery, bool, u64); 2] = [ADAPTIVE[0], (Recovery::Rewind, false, 2)];
/// A repair in a glance looks ahead fully, and so floods the open cells. Where that is dear, with
/// examples to follow or over so many patterns, the glance rewinds instead. It does so on up to this
/// many cells: on more, the cause of a dead end lies too many choices back.
const DEAR_PATTERNS: usize = 512;
const MOST_CELLS_TO_REWIND: usize = 1 << 15;

/// A pass over a small grid counts up to this much more, and twice that with each attempt.
const SMALL_GRID_EFFORT: u64 = 1 << 15;
/// An attempt that keeps inching forward has stalled once it has wasted this many patiences.
const PATIENCES_WASTED: u64 = 4;
/// When rewinding, a cell is a dead end once this many of its patterns have failed in a row.
const FAILURES_PER_CELL: u32 = 4;
/// A glance gives up this many times sooner, since what it has missed may be past repair.
const GLANCES_PER_PATIENCE: u64 = 4;

/// An attempt's place among the others.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    /// In the schedule of its recovery.
    number: u32,
    pub(super) follows: bool,
    is_glance: bool,
    is_window: bool,
}

impl Turn {
    /// The turn after so many `attempts`.
    pub(super) fn new(options: &Options, attempts: u32, has_guide: bool, is_window: bool) -> Self {
        let glances = options.glances();
        // A valid output is worth more than none, so only the first third follow.
        let following = glances + (options.max_attempts() - glances).div_ceil(3);
        let number = match options.recovery {
            Recovery::Restart => 0,
            // A window has few attempts, so a glance takes the place of none.
            _ if is_window => attempts.saturating_sub(glances),
            _ => attempts,
        };
        let (follows, is_glance) = (has_guide && attempts < following, attempts < glances);
        Self { number, follows, is_glance, is_window }
    }
}

/// The state that lasts for one attempt.
pub(super) struct Attempt {
    pub(super) heuristic: Heuristic,
    /// Whether it lays patches of examples. Cells then take their turns in a fixed order.
    pub(super) follows: bool,
    /// Present if it looks less far ahead.
    pub(super) glance: Option<Glance>,
    /// Never `Adaptive`.
    pub(super) recovery: Recovery,
    /// Choices that did not fail at once, and their effort.
    pub(super) choices: u64,
    pub(super) choosing: u64,
    /// The effort of failures, bans and reopening.
    pub(super) waste: u64,
    /// Whether the wave follows from the problem alone, so that a contradiction is a proof.
    pub(super) at_root: bool,
    pub(super) trail: Trail,
    pub(super) repairs: Repairs,
    /// Cells to decide before any other, from the last one back.
    pub(super) urgent: Vec<usize>,
    cells: usize,
    /// The effort allowed without progress.
    patience: u64,
    /// The fewest cells that were open at a contradiction, and the effort spent by then.
    fewest_open: usize,
    effort_at_fewest: u64,
    /// The cell that failed last, and how often in a row.
    last_failed: usize,
    streak: u32,
}

impl Attempt {
    /// The attempt of this `turn`, on a grid of `cells`.
    pub(super) fn new(options: &Options, turn: Turn, rules: &Rules, cells: usize) -> Self {
        let Turn { number, follows, is_glance, is_window } = turn;
        let floods = is_glance && !is_window && (follows || rules.patterns() > DEAR_PATTERNS);
        let (recovery, is_other_order, patience) = match options.recovery {
            Recovery::Adaptive if floods && cells <= MOST_CELLS_TO_REWIND => ADAPTIVE[1],
            Recovery::Adaptive if follows && is_window => FOLLOWING[0],
            Recovery::Adaptive if follows => FOLLOWING[number as usize % FOLLOWING.len()],
            Recovery::Adaptive => ADAPTIVE[number as usize % ADAPTIVE.len()],
            Recovery::Restart => (Recovery::Restart, false, 0),
            recovery => {
                (recovery, number % 2 == 1, if recovery == Recovery::Repair { 8 } else { 32 })
            }
        };
        let heuristic =
            if is_other_order { other_order(options.heuristic) } else { options.heuristic };
        let pass = (rules.patterns().isqrt() as u64 + 2) * cells as u64;
        let extra = (cells as u64).pow(2).clamp(256, SMALL_GRID_EFFORT) / rules.words() as u64;
        let glance = Glance::new(rules.patterns(), recovery, follows).filter(|_| is_glance);
        let unit = match glance {
            Some(_) => pass.div_ceil(GLANCES_PER_PATIENCE),
            None => pass + (extra << number.min(6)),
        };
        Self {
            heuristic: if follows { Heuristic::Scanline } else { heuristic },
            follows,
            glance,
            recovery,
            choices: 0,
            choosing: 0,
            waste: 0,
            at_root: true,
            trail: Trail::default(),
            repairs: Repairs::default(),
            urgent: Vec::new(),
            cells,
            patience: unit * patience,
            fewest_open: cells,
            effort_at_fewest: 0,
            last_failed: 0,
            streak: 0,
        }
    }

    #[inline(always)]
    pub(super) fn effort(&self) -> u64 {
        self.choosing + self.waste
    }

    pub(super) fn charge_failure(&mut self, open: usize, rules: &Rules) {
        let reach = open.min(2 * rules.patterns()) as u64;
        self.waste += reach + self.choosing / self.choices.max(1);
    }

    /// Notes a failure at `cell`, and says whether to spare it the rest of its patterns.
    pub(super) fn keeps_failing(&mut self, cell: usize) -> bool {
        self.streak = if self.last_failed == cell { self.streak + 1 } else { 1 };
        self.last_failed = cell;
        self.recovery == Recovery::Rewind && self.streak.is_multiple_of(FAILURES_PER_CELL)
    }

    /// Notes how many cells are `open` at a contradiction.
    pub(super) fn note_open(&mut self, open: usize) {
        if open < self.fewest_open {
            (self.fewest_open, self.effort_at_fewest) = (open, self.effort());
        }
    }

    /// The most cells that were decided at a contradiction.
    pub(super) fn furthest(&self) -> usize {
        self.cells - self.fewest_open
    }

    pub(super) fn has_stalled(&self) -> bool {
        let patience = match self.recovery {
            // The further it has come, the more a new attempt would throw away.
            Recovery::Repair => {
                self.patience * (1 + 32 * self.furthest() as u64 / self.cells as u64) / 8
            }
            _ => self.patience,
        };
        self.effort() - self.effort_at_fewest > patience || self.waste > patience * PATIENCES_WASTED
    }
}

/// The order to try when `heuristic` stalls.
pub fn other_order(heuristic: Heuristic) -> Heuristic {
    if heuristic == Heuristic::Scanline { Heuristic::Entropy } else { Heuristic::Scanline }
}
