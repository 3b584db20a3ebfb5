//! Follows examples, a patch at a time.
//!
//! The output grows outward from one point. At the nearest open cell, the search marks out a
//! [`Patch`] and tries some dozens of [`Shift`]s, each of which lays a part of an example over it.
//! A shift gives every cell a *wish*: the pattern that it would then hold. The best shift is the one
//! whose wishes are still possible, agree with what is decided, and bring the [`Mix`] nearest to
//! its aim. Its wishes are granted together, as one choice with one propagation.
//!
//! What that leaves open is a seam. Seams are filled in the same way from much smaller patches, and
//! last by ordinary choices. Contradictions are recovered from as ever.
//!
//! The shift that fits best is often the one that a neighbour took, which keeps large things whole,
//! but would copy the example. So a shift that has run far loses its appeal, and a patch that agrees
//! with its surroundings is given a *twist*: one of its wishes is refused, and the cells around that
//! one are left to the seams.

mod mix;
mod patch;
mod shift;

use wfclab_model::internal::{Guide, Weight};
use wfclab_model::{Grid, Problem, Wave, bits};

use super::Search;
use crate::window::Window;
use mix::{Mix, ONE};
use patch::{Patch, Spot};
use shift::{NO_WISH, Overlay, Shift, repeats};

/// The shifts that are proposed for a patch and for a seam, and how many of the best are tried.
const SHIFTS: usize = 48;
const SEAM_SHIFTS: usize = 12;
const TRIED: usize = 3;
/// The side of a seam's patch.
const SEAM: usize = 3;
/// A cell has a turn in a patch, and then one in a seam.
const TURNS: u8 = 2;
/// What a shift loses for an impossible wish or a decided cell that differs, and for a cell that
/// lies past its example.
const MISFIT: i64 = ONE;
const BEYOND: i64 = ONE / 3;
/// What a shift loses for each cell, once it has run for a patch's side.
const SPENT: i64 = ONE;
/// So many twists are tried, and each leaves the cells this near to the seams.
const TWISTS: usize = 6;
const TWIST_RADIUS: u32 = 4;
/// The cells this near to an impossible wish are left to the seams, if a patch fails with them.
const GAPS: [u32; 4] = [0, 1, 2, 4];

/// What an attempt knows of its examples.
pub(super) struct Follower<'a> {
    guide: &'a Guide,
    overlay: Overlay<'a>,
    /// The point that the output grows from, in half cells.
    origin: [i64; 3],
    mix: Mix<'a>,
    /// Per cell: how many patches have had a turn at it, and the last of `runs` that decided it.
    turns: Vec<u8>,
    laid_by: Vec<Option<u32>>,
    /// Each shift that was laid, and where its run of patches began.
    runs: Vec<(Shift, Spot)>,
    /// Those of the shift that is being scored.
    wishes: Vec<u16>,
}

impl<'a> Follower<'a> {
    pub(super) fn new(guide: &'a Guide, problem: &'a Problem, window: Option<&Window>) -> Self {
        let grid = window.map_or(problem.grid(), |window| window.grid);
        let lean = window.map_or([0; 3], Window::lean);
        Self {
            guide,
            overlay: Overlay::new(guide, problem, window),
            origin: [0, 1, 2].map(|axis| grid.size()[axis] as i64 + lean[axis]),
            mix: Mix::new(guide, &problem.legend, grid.cells()),
            turns: vec![0; grid.cells()],
            laid_by: vec![None; grid.cells()],
            runs: Vec::new(),
            wishes: Vec::new(),
        }
    }

    /// The way from the origin to the middle of a cell, in half cells.
    fn outward(&self, position: [usize; 3]) -> [i64; 3] {
        [0, 1, 2].map(|axis| 2 * position[axis] as i64 + 1 - self.origin[axis])
    }

    /// Puts the cells of `grid` in the order of their turns.
    pub(super) fn arrange(&self, grid: Grid, order: &mut [u32]) {
        order.sort_by_cached_key(|&cell| {
            self.outward(grid.position(cell as usize)).map(|step| step * step).iter().sum::<i64>()
        });
    }

    /// Whether a run from `start` has gone a patch's side. In a side view, height does not count.
    fn has_run_far(&self, start: Spot, here: Spot) -> bool {
        let mut across =
            (0..3).filter(|&axis| self.guide.heights.is_none_or(|up| up as usize != axis));
        across.any(|axis| {
            start.position[axis].abs_diff(here.position[axis]) as usize >= self.guide.patch
        })
    }

    /// The decided cells beside `patch` that are not as `shift` has them.
    fn mismatches(&self, patch: &Patch, shift: Shift) -> usize {
        let differs =
            |spot: &&Spot| self.overlay.wish(shift, spot.position) != self.mix.held(spot.cell);
        patch.context.iter().filter(differs).count()
    }

    /// Takes the wave as the start of an attempt.
    pub(super) fn begin(&mut self, wave: &Wave) {
        self.turns.fill(0);
        self.laid_by.fill(None);
        self.note(wave, 0..wave.cells());
    }

    /// Takes in `cells` that may have changed.
    pub(super) fn note(&mut self, wave: &Wave, cells: impl Iterator<Item = usize>) {
        cells.for_each(|cell| self.mix.note(cell, wave.domain(cell)));
    }
}

impl Search<'_> {
    /// Decides a patch of cells near `first` and propagates that. It returns one of the cells and
    /// its pattern, or `None` with the wave unchanged if `first` needs an ordinary choice.
    #[inline(never)]
    pub(super) fn lay_patch(&mut self, first: usize) -> Option<(usize, usize)> {
        let mut follower = self.follower.take()?;
        let mut laid = None;
        while laid.is_none() && follower.turns[first] < TURNS {
            laid = self.take_turn(&mut follower, first);
        }
        self.follower = Some(follower);
        laid
    }

    fn take_turn(&mut self, follower: &mut Follower, first: usize) -> Option<(usize, usize)> {
        let is_seam = follower.turns[first] > 0;
        follower.turns[first] += 1;
        let side = follower.guide.patch.min(if is_seam { SEAM } else { usize::MAX });
        let outward = follower.outward(self.wave.grid().position(first));
        let extent = Patch::extent(self.wave.grid(), first, outward, side, &mut self.random);
        let patch =
            Patch::new(&self.wave, extent, &follower.mix, |cell| self.chooser.is_open(cell));

        let mut runs =
            Vec::from_iter(patch.context.iter().filter_map(|it| follower.laid_by[it.cell]));
        runs.sort_unstable();
        runs.dedup();
        let runs = Vec::from_iter(runs.into_iter().map(|number| follower.runs[number as usize]));
        let mut shifts = Vec::from_iter(runs.iter().map(|&(shift, _)| shift));
        for number in 0..if is_seam { SEAM_SHIFTS } else { SHIFTS } {
            let shift = self.propose(follower, &patch, first, number, is_seam);
            shifts.extend((!shifts.contains(&shift)).then_some(shift));
        }
        let here = Spot::of(self.wave.grid(), first);
        let start =
            |shift| runs.iter().find(|run| run.0 == shift).map_or(here, |&(_, start)| start);
        shifts.sort_by_cached_key(|&shift| {
            let is_spent = !is_seam && follower.has_run_far(start(shift), here);
            SPENT * i64::from(is_spent) * patch.open.len() as i64
                - self.score(follower, &patch, shift)
        });
        let (shift, granted) = shifts.into_iter().take(TRIED).find_map(|shift| {
            let continues = 2 * follower.mismatches(&patch, shift) <= patch.context.len();
            // In a side view, whatever replaced a wish would lie at the wrong height.
            let twists = continues && !is_seam && follower.guide.heights.is_none();
            Some((shift, self.grant(follower, &patch, shift, twists)?))
        })?;

        let number = follower.runs.len() as u32;
        follower.runs.push((shift, start(shift)));
        granted.iter().for_each(|&(cell, _)| follower.laid_by[cell] = Some(number));
        if !is_seam {
            // Its seams come next, before another patch can close them in.
            let covered =
                patch.open.iter().filter(|it| follower.overlay.wish(shift, it.position).is_some());
            let mut seams = Vec::from_iter(covered.map(|spot| spot.cell));
            seams.iter().for_each(|&cell| follower.turns[cell] = follower.turns[cell].max(1));
            seams.retain(|&cell| bits::count(self.wave.domain(cell)) > 1);
            seams.sort_unstable_by_key(|&cell| std::cmp::Reverse(self.chooser.rank(cell)));
            self.attempt.urgent.extend(seams);
        }
        granted.first().copied()
    }

    /// A shift to try. By turns, it goes on from a decided cell, brings in a value that is lacking,
    /// and comes from anywhere.
    fn propose(
        &mut self,
        follower: &Follower,
        patch: &Patch,
        first: usize,
        number: usize,
        is_seam: bool,
    ) -> Shift {
        let (random, patterns) = (&mut self.random, self.solver.rules.patterns());
        let (spot, pattern) = match number % 3 {
            0 if !patch.context.is_empty() => {
                let spot = random.pick(&patch.context);
                (spot, follower.mix.held(spot.cell))
            }
            1 if !is_seam => {
                let some = [(); 4].map(|()| random.below(patterns));
                (random.pick(&patch.open), some.into_iter().max_by_key(|&it| follower.mix.lack(it)))
            }
            2 if !is_seam => (random.pick(&patch.open), None),
            _ => {
                let pattern = self.solver.entropy.draw(self.wave.domain(first), random.next());
                (Spot::of(self.wave.grid(), first), Some(pattern))
            }
        };
        follower.overlay.shift_onto(spot.position, pattern, random)
    }

    /// Whether a cell may have `wish`, and if so how much the weights there are against it.
    #[inline]
    fn objection(&self, guide: &Guide, cell: usize, wish: usize) -> Option<i64> {
        if !bits::contains(self.wave.domain(cell), wish) || guide.pattern_shares[wish] == 0 {
            return None;
        }
        // A weight that is the same everywhere has moved the aim instead.
        let by_place = self.weights.iter().filter(|it| it.factors.len() > 1 && it.counts[wish] > 0);
        by_place.map(|weight| self.factor_at(weight, cell)).try_fold(0, |sum, factor| {
            (factor > 0).then(|| sum + ONE - (factor * 2 * ONE as u64 / Weight::ONE) as i64)
        })
    }

    fn score(&self, follower: &mut Follower, patch: &Patch, shift: Shift) -> i64 {
        let Follower { guide, overlay, mix, wishes, .. } = follower;
        overlay.wishes(shift, patch, wishes);
        let (open, rest) = wishes.split_at_mut(patch.open.len());
        let (ahead, context) = rest.split_at(patch.ahead.len());
        let differs = |(spot, &wish): (&Spot, &u16)| mix.held_or_none(spot.cell) != wish;
        let mut misfits =
            patch.context.iter().zip(context).filter(|&it| differs(it)).count() as i64;

        // Whether a wish is possible is a coin toss, so nothing here branches on it.
        let (words, domains) = (self.wave.rules().words(), self.wave.domains());
        let is_weighed = self.weights.iter().any(|it| it.factors.len() > 1);
        let (mut beyond, mut cost, mut possible) = (0, 0, 0);
        let mut judge = |spot: &Spot, wish: u16| {
            let is_wished = wish != NO_WISH;
            let pattern = usize::from(wish) * usize::from(is_wished);
            let is_held = domains[spot.cell * words + pattern / 64] >> (pattern % 64) & 1 != 0;
            let mut is_possible = is_wished & is_held & (guide.pattern_shares[pattern] != 0);
            let mut objection = 0;
            if is_weighed && is_possible {
                let found = self.objection(guide, spot.cell, pattern);
                (is_possible, objection) = (found.is_some(), found.unwrap_or(0));
            }
            beyond += i64::from(!is_wished);
            misfits += i64::from(is_wished & !is_possible);
            (is_possible, objection)
        };
        for (spot, &wish) in patch.ahead.iter().zip(ahead) {
            judge(spot, wish);
        }
        for (index, spot) in patch.open.iter().enumerate() {
            let (is_possible, objection) = judge(spot, open[index]);
            open[possible] = open[index];
            (possible, cost) = (possible + usize::from(is_possible), cost + objection);
        }
        mix.gain(&open[..possible], patch.open.len()) - cost - MISFIT * misfits - BEYOND * beyond
    }

    /// Grants as many of a shift's wishes as propagate without a contradiction, and returns them.
    fn grant(
        &mut self,
        follower: &Follower,
        patch: &Patch,
        shift: Shift,
        twists: bool,
    ) -> Option<Vec<(usize, usize)>> {
        let (mut possible, mut misfits) = (Vec::new(), Vec::new());
        for (index, spot) in patch.open.iter().chain(&patch.ahead).chain(&patch.context).enumerate()
        {
            let Some(wish) = follower.overlay.wish(shift, spot.position) else { continue };
            match self.objection(follower.guide, spot.cell, wish) {
                Some(_) => possible.extend((index < patch.open.len()).then_some((*spot, wish))),
                None => misfits.push(*spot),
            }
        }
        let clear_of = |all: &[(Spot, usize)], spots: &[Spot], gap: u32| {
            let is_clear = |spot: &Spot| gap == 0 || spots.iter().all(|it| spot.steps_to(it) > gap);
            Vec::from_iter(all.iter().copied().filter(|(spot, _)| is_clear(spot)))
        };
        let mut count = 0;
        for gap in GAPS {
            let wishes = clear_of(&possible, &misfits, gap);
            if wishes.is_empty() || std::mem::replace(&mut count, wishes.len()) == wishes.len() {
                continue;
            }
            // To refuse the plain ground between things would only litter it.
            let rules = &self.solver.rules;
            let is_plain = |wish| rules.axes().iter().all(|&axis| repeats(rules, wish, axis));
            let things =
                Vec::from_iter(wishes.iter().filter(|&&(_, wish)| twists && !is_plain(wish)));
            for _ in 0..TWISTS.min(things.len()) {
                let &(spot, wish) = self.random.pick(&things);
                let mut rest = clear_of(&wishes, &[spot], TWIST_RADIUS);
                // A small patch is all within the radius, and an example that wraps would never end.
                if rest.is_empty() && follower.overlay.wraps(shift) {
                    rest.extend(
                        self.other_than(follower.guide, spot.cell, wish).map(|it| (spot, it)),
                    );
                }
                if let granted @ Some(_) = self.try_wishes(&rest, Some((spot.cell, wish))) {
                    return granted;
                }
            }
            if let granted @ Some(_) = self.try_wishes(&wishes, None) {
                return granted;
            }
        }
        None
    }

    /// Any pattern that `cell` may have in place of `wish`.
    fn other_than(&mut self, guide: &Guide, cell: usize, wish: usize) -> Option<usize> {
        let is_other = |&it: &usize| it != wish && self.objection(guide, cell, it).is_some();
        let others = Vec::from_iter(bits::ones(self.wave.domain(cell)).filter(is_other));
        (!others.is_empty()).then(|| self.random.pick(&others))
    }

    /// Propagates `wishes` and any `refused` one, or leaves the wave as it was.
    fn try_wishes(
        &mut self,
        wishes: &[(Spot, usize)],
        refused: Option<(usize, usize)>,
    ) -> Option<Vec<(usize, usize)>> {
        let wishes = Vec::from_iter(wishes.iter().map(|&(spot, wish)| (spot.cell, wish)));
        let holds = !wishes.is_empty()
            && refused.is_none_or(|(cell, wish)| self.wave.ban(cell, wish).is_ok())
            && self.impose(&wishes).is_ok();
        if !holds {
            self.undo_to_stable();
        }
        holds.then_some(wishes)
    }
}
