//! Joins the pieces of a set into one.
//!
//! A move pins a short path from a stray piece to another, and lets the window settle around it. A
//! piece that will not join is erased, or its surroundings are solved anew, as long as the set
//! keeps most of its area.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use wfclab_model::internal::Drawing;

use super::goal::{Goal, IsFree, Move, Pin};
use super::pieces::Pieces;
use super::sites::{Change, Dice, Sites};

/// The set keeps at least this share of its area, in hundredths.
const LEAST_AREA: u64 = 80;
/// A move that joins nothing must keep the area within this many hundredths of what it was.
const DRIFT: u64 = 12;
/// The longest path of one move. A further piece is reached in several.
const LONGEST_PATH: usize = 12;

/// A move looks at so many nodes of its piece, and more with each try, and casts so many rays.
const NODES: usize = 48;
const LARGEST_ERASED: usize = 2048;
const RAYS: usize = 12;
const TRIES_BEFORE_ERASING: usize = 4;
const TRIES_BEFORE_STIRRING: usize = 7;
/// A survey may flood this many nodes and some for each change, or as many as a mean piece has sites.
const LEAST_SURVEY: usize = 2000;

/// A move's aim: it must lower the number of pieces, or may also leave it.
const JOIN: usize = 0;
const STIR: usize = 1;

#[derive(Default)]
pub(super) struct Connected {
    pieces: Pieces,
    /// Per value, its pixels in the set.
    areas: Vec<u64>,
    /// The area that it would have had, which it keeps most of.
    owed_area: u64,
    /// The area that it should not drift from.
    first_area: u64,
    /// Whether the grid was solved around a core, so that the other pieces may go.
    has_core: bool,
    area: u64,
    /// The pieces that wait for their next move.
    strays: Vec<usize>,
    /// The pieces that may still be live, among the first `listed` of all.
    live: Vec<usize>,
    listed: usize,
    /// What the last accepted changes come to.
    next_count: usize,
    next_area: u64,
}

/// Sites from a stray piece to another, each with the side by which it is left.
type Path = Vec<(usize, usize)>;

impl Connected {
    /// `usual` is how many sites held each value in a grid that nothing steered.
    pub(super) fn new(
        sites: &Sites,
        members: &[bool],
        drawing: Option<&Drawing>,
        usual: Option<&[u64]>,
        has_core: bool,
    ) -> Self {
        let area_of = |value: usize| {
            drawing.map_or(members[value].into(), |it| {
                it.masks[value].iter().filter(|&&pixel| pixel).count() as u64
            })
        };
        let areas = Vec::from_iter((0..members.len()).map(area_of));
        let area: u64 = (0..sites.grid.cells()).map(|site| areas[sites.value(site)]).sum();
        let pieces = Pieces::new(sites, members, drawing);
        let usual = usual
            .map_or(area, |usual| usual.iter().zip(&areas).map(|(count, area)| count * area).sum());
        Self {
            pieces,
            areas,
            owed_area: if 100 * area >= LEAST_AREA * usual { usual } else { area },
            first_area: usual.min(area),
            area,
            has_core,
            ..Self::default()
        }
    }

    /// Every piece but the largest, with the smallest last.
    fn list_strays(&mut self) {
        let (live, all) = (&mut self.live, self.pieces.pieces.len());
        live.extend(std::mem::replace(&mut self.listed, all)..all);
        live.retain(|&it| self.pieces.is_live(it));
        live.sort_by_key(|&it| std::cmp::Reverse(self.pieces.pieces[it].size));
        self.strays = live[1..].to_vec();
    }

    /// Up to `most` nodes of a piece, outward from its anchor.
    fn nodes(&self, sites: &Sites, piece: usize, most: usize) -> Vec<usize> {
        let mut nodes = vec![self.pieces.pieces[piece].anchor];
        let (mut seen, mut done) = (FxHashSet::from_iter(nodes.clone()), 0);
        while done < nodes.len() && nodes.len() < most {
            self.pieces.for_each_joined(sites, nodes[done], |it| {
                nodes.extend(seen.insert(it).then_some(it))
            });
            done += 1;
        }
        nodes
    }

    /// A node at `site` that is of `piece`, or else one that is not.
    fn node_at(&self, sites: &Sites, site: usize, piece: usize, is_own: bool) -> Option<usize> {
        self.pieces
            .nodes_at(sites, site)
            .find(|&node| (self.pieces.piece_of(node) == piece) == is_own)
    }

    /// Whether `site` holds the set, or might.
    fn is_passable(&self, sites: &Sites, site: usize) -> bool {
        !sites.is_fixed(site) || !self.pieces.nodes_at(sites, site).is_empty()
    }

    /// A straight path to another piece. Rules take those far more readily than bent ones.
    fn ray(&self, sites: &Sites, piece: usize, mut site: usize, side: usize) -> Option<Path> {
        let mut path = Vec::new();
        for _ in 0..2 * LONGEST_PATH {
            if self.node_at(sites, site, piece, true).is_some() {
                path.clear();
            }
            path.push((site, side));
            if self.node_at(sites, site, piece, false).is_some() && path.len() > 1 {
                return Some(path).filter(|it| it.len() <= LONGEST_PATH);
            }
            site = sites.around(site)[side].filter(|&next| self.is_passable(sites, next))?;
        }
        None
    }

    /// A shortest path from `start` to another piece, less what lies within its own.
    fn way_out(&self, sites: &Sites, piece: usize, start: usize, turn: usize) -> Option<Path> {
        let (mut came_by, mut waiting) =
            (FxHashMap::from_iter([(start, (start, 0))]), VecDeque::from([start]));
        let end = loop {
            let site = waiting.pop_front()?;
            if self.node_at(sites, site, piece, false).is_some() {
                break site;
            }
            let around = sites.around(site);
            for (side, next) in (turn..turn + 6).filter_map(|it| Some((it % 6, around[it % 6]?))) {
                came_by.entry(next).or_insert_with(|| {
                    waiting.extend(self.is_passable(sites, next).then_some(next));
                    (site, side)
                });
            }
        };
        let mut path = vec![(end, 0)];
        while self.node_at(sites, path[path.len() - 1].0, piece, true).is_none() {
            path.push(came_by[&path[path.len() - 1].0]);
        }
        path.reverse();
        Some(path)
    }

    /// Each site of a path must have one part that reaches the sites before and after it. At an end,
    /// it must reach a side that the piece there reaches now.
    fn pins_along(
        &self,
        sites: &Sites,
        dice: &mut Dice,
        piece: usize,
        path: &Path,
    ) -> Vec<(usize, Pin)> {
        let mut old_side = |site: usize, is_own: bool| {
            let sides = self
                .node_at(sites, site, piece, is_own)
                .map_or(0, |it| self.pieces.part(sites, it).sides());
            let sides = Vec::from_iter((0..6).map(|it| sides & 1 << it).filter(|&it| it != 0));
            if sides.is_empty() { 0 } else { sides[dice.below(sides.len())] }
        };
        let pin = |(index, &(site, side)): (usize, &(usize, usize))| {
            let back = if index == 0 { old_side(site, true) } else { 1 << (path[index - 1].1 ^ 1) };
            let on = if index + 1 == path.len() { old_side(site, false) } else { 1 << side };
            (site, Pin::Inside(back | on))
        };
        path.iter().enumerate().map(pin).collect()
    }

    fn move_for(&mut self, sites: &Sites, dice: &mut Dice, piece: usize) -> Move {
        let tries = self.pieces.pieces[piece].tries;
        let has_spare = self.has_core || 100 * self.area > (100 + DRIFT) * self.first_area;
        // A piece that the set can spare is looked at whole, so that it can be erased.
        let size = self.pieces.pieces[piece].size;
        let whole = if has_spare && size < LARGEST_ERASED { 2 * size } else { 0 };
        let (slots, most) = (self.pieces.slots, whole.max(NODES * (1 + tries.min(16))));
        let loose = (0..NODES).map_while(|_| sites.any_loose(dice));
        let mut beside = loose.flat_map(|site| sites.around(site)).flatten();
        if let Some(node) = beside.find_map(|site| self.node_at(sites, site, piece, true)) {
            self.pieces.pieces[piece].anchor = node;
        }
        let nodes = self.nodes(sites, piece, most);
        let start = nodes[dice.below(nodes.len())];
        // The next move looks from here, so a large piece is tried all along.
        self.pieces.pieces[piece].anchor = start;
        self.pieces.pieces[piece].tries += 1;

        let radius = dice.radius(2 + (tries / 3).min(3), sites);
        let aim = if tries >= TRIES_BEFORE_STIRRING && dice.one_in(2) { STIR } else { JOIN };
        let mut proposed =
            Move { keeps: !dice.one_in(4), aim, ..Move::around(start / slots, radius) };
        if (tries >= TRIES_BEFORE_ERASING || has_spare) && nodes.len() < most && dice.one_in(3) {
            proposed.pins.extend(nodes.iter().map(|node| (node / slots, Pin::Outside)));
            // To erase every piece that can be would spend the area that the last joins need.
            if !has_spare {
                proposed.radius += nodes.len().isqrt().min(LONGEST_PATH / 2);
                return proposed;
            }
            let furthest =
                |from| nodes.iter().map(|node| sites.gap(from, node / slots)).fold(0, usize::max);
            let some = [(); 8].map(|()| nodes[dice.below(nodes.len())] / slots);
            proposed.centre = some
                .into_iter()
                .fold(proposed.centre, |a, b| std::cmp::min_by_key(a, b, |&it| furthest(it)));
            proposed.radius += furthest(proposed.centre);
            return proposed;
        }
        if tries >= TRIES_BEFORE_STIRRING && dice.one_in(5) {
            proposed.keeps = false;
            return proposed;
        }
        let rays = (0..RAYS).filter_map(|_| {
            self.ray(sites, piece, nodes[dice.below(nodes.len())] / slots, dice.below(6))
        });
        let ray = rays.min_by_key(Vec::len).filter(|_| !dice.one_in(5));
        let Some(mut path) =
            ray.or_else(|| self.way_out(sites, piece, start / slots, dice.below(6)))
        else {
            return proposed;
        };
        if path.len() > LONGEST_PATH {
            path.truncate(LONGEST_PATH / 2 + dice.below(LONGEST_PATH / 2));
            proposed.aim = STIR;
        }
        (proposed.centre, proposed.radius) = (path[path.len() / 2].0, radius + path.len() / 2);
        proposed.pins = self.pins_along(sites, dice, piece, &path);
        proposed
    }
}

pub(super) fn refute(prospects: &Sites) -> Option<String> {
    let pieces = Pieces::new(prospects, Sites::MAY, None);
    if pieces.count == 0 {
        return Some("no cell can hold the set".into());
    }
    let mut bound = prospects.holding(Sites::MUST);
    let first = bound.next()?;
    let other = bound.find(|&site| pieces.piece_of(site) != pieces.piece_of(first))?;
    let [a, b] = [first, other].map(|site| prospects.grid.describe(site));
    Some(format!("{a} and {b} must hold the set, and no way can lead between them"))
}

impl Goal for Connected {
    fn distance(&self) -> usize {
        self.pieces.count.abs_diff(1)
    }

    fn describe(&self, sites: &Sites) -> String {
        let pieces = (0..self.pieces.pieces.len()).filter(|&it| self.pieces.is_live(it));
        let Some(smallest) = pieces.map(|it| self.pieces.pieces[it]).min_by_key(|it| it.size)
        else {
            return "none of the set could be placed".into();
        };
        let place = sites.grid.describe(smallest.anchor / self.pieces.slots);
        format!("{} pieces are left, the smallest at {place}", self.pieces.count)
    }

    fn propose(
        &mut self,
        sites: &Sites,
        dice: &mut Dice,
        most: usize,
        _: &IsFree<'_>,
    ) -> Vec<Move> {
        if self.pieces.count == 0 {
            let (centre, radius) = (dice.below(sites.grid.cells()), dice.radius(2, sites));
            let pins = vec![(centre, Pin::Inside(0))];
            return vec![Move { pins, aim: JOIN, ..Move::around(centre, radius) }];
        }
        self.strays.retain(|&it| self.pieces.is_live(it));
        if self.strays.is_empty() {
            self.list_strays();
        }
        let turn = self.strays.split_off(self.strays.len().saturating_sub(most));
        turn.into_iter().rev().map(|piece| self.move_for(sites, dice, piece)).collect()
    }

    fn allows(&self, pin: Pin, value: usize) -> bool {
        match pin {
            Pin::Inside(sides) => {
                self.pieces.parts(value).iter().any(|it| it.sides() & sides == sides)
            }
            Pin::Outside => self.pieces.parts(value).is_empty(),
        }
    }

    fn accepts(&mut self, sites: &Sites, changes: &[Change], aim: Option<usize>) -> bool {
        let sum = |value: &dyn Fn(&Change) -> usize| {
            changes.iter().map(|it| self.areas[value(it)]).sum::<u64>()
        };
        let (area, before) =
            (self.area + sum(&|it| sites.value(it.site)) - sum(&|it| it.before), self.pieces.count);
        if area < self.area && 100 * area < LEAST_AREA * self.owed_area {
            return false;
        }
        // A path to a far piece may have to swell a small set.
        let has_drifted = area < self.area && 100 * area < (100 - DRIFT) * self.first_area;
        let most = match aim {
            Some(JOIN) => before.saturating_sub(1),
            Some(_) if has_drifted => before.saturating_sub(1),
            _ => before,
        };
        let budget = (LEAST_SURVEY + 16 * changes.len())
            .max(self.pieces.slots * sites.grid.cells() / before.max(1));
        let count =
            self.pieces.survey(sites, changes, most.max(1), budget).filter(|&count| count > 0);
        (self.next_count, self.next_area) = (count.unwrap_or(0), area);
        count.is_some() && (before != 1 || aim.is_none())
    }

    fn is_idle(&self) -> bool {
        self.next_count == self.pieces.count
    }

    fn commit(&mut self, _: &Sites, changes: &[Change]) {
        self.pieces.commit(changes, self.next_count);
        self.area = self.next_area;
    }
}
