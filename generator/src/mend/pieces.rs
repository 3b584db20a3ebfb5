//! The pieces that a set falls into, kept exact as the grid changes.
//!
//! A *part* is a connected run of a set within one site: all of it, or for a set of colours some of a
//! tile's pixels. After a change, floods start from every part at it or beside it, and advance in
//! step. They stop as soon as no old piece has two of them still running, so the cost is that of
//! the smaller pieces. The idea is Even and Shiloach's.

use std::collections::VecDeque;

use wfclab_model::Direction;
use wfclab_model::internal::Drawing;

use super::sites::{Change, Sites};

const NONE: u32 = u32::MAX;

/// Per side, the pixels at which a part reaches it, as a bitset.
#[derive(Default)]
pub(super) struct Part([Vec<u64>; 6]);

impl Part {
    /// A bit for each side that it reaches.
    pub(super) fn sides(&self) -> u8 {
        (0..6).map(|side| u8::from(self.0[side].iter().any(|&it| it != 0)) << side).sum()
    }

    #[inline]
    fn meets(&self, side: usize, other: &Self) -> bool {
        self.0[side].iter().zip(&other.0[side ^ 1]).any(|(a, b)| a & b != 0)
    }
}

/// The parts of one tile. A speck that reaches no side is none.
fn parts_drawn(drawing: &Drawing, value: usize) -> Vec<Part> {
    let [x, y, z] = drawing.tile;
    let (tile, mask) =
        (wfclab_model::Grid::new_3d(x, y, z).expect("a tile has pixels"), &drawing.masks[value]);
    let (mut part_of, mut parts) = (vec![NONE; mask.len()], Vec::new());
    for first in (0..mask.len()).filter(|&it| mask[it]) {
        let mut waiting = Vec::from_iter((part_of[first] == NONE).then_some(first));
        parts.extend(waiting.iter().map(|_| Part::default()));
        while let Some(pixel) = waiting.pop() {
            if mask[pixel] && part_of[pixel] == NONE {
                part_of[pixel] = parts.len() as u32 - 1;
                waiting.extend(tile.neighbours(pixel).into_iter().flatten());
            }
        }
    }
    for side in &Direction::ALL[..if z > 1 || x * y == 1 { 6 } else { 4 }] {
        for (bit, (pixel, _)) in
            drawing.edge(value, *side).enumerate().filter(|&(_, (_, is_in))| is_in)
        {
            let words = &mut parts[part_of[pixel] as usize].0[*side as usize];
            words.resize(words.len().max(bit / 64 + 1), 0);
            words[bit / 64] |= 1 << (bit % 64);
        }
    }
    parts.retain(|part| part.sides() != 0);
    parts
}

#[derive(Clone, Copy)]
pub(super) struct Piece {
    /// The piece that it has become part of, or itself; [`NONE`] once it is gone.
    parent: u32,
    /// A node of it.
    pub(super) anchor: usize,
    /// About how many nodes it has.
    pub(super) size: usize,
    /// The moves that have been aimed at it.
    pub(super) tries: usize,
}

/// One flood of a survey.
#[derive(Default)]
struct Flood {
    /// The flood that it has met and gone into, or itself.
    parent: usize,
    /// How many of its nodes wait. At 0 it is a whole piece.
    waiting: usize,
    size: usize,
    /// The old pieces that it began in.
    pieces: Vec<u32>,
}

/// A node is a part at a site: the site's number times `slots`, plus the part's.
#[derive(Default)]
pub(super) struct Pieces {
    parts: Vec<Vec<Part>>,
    pub(super) slots: usize,
    labels: Vec<u32>,
    pub(super) pieces: Vec<Piece>,
    pub(super) count: usize,
    /// The last survey: per node, its flood or [`NONE`]; the nodes reached; the floods; and the old
    /// pieces that it touched.
    flood_of: Vec<u32>,
    reached: Vec<usize>,
    floods: Vec<Flood>,
    touched: Vec<u32>,
}

impl Pieces {
    pub(super) fn new(sites: &Sites, members: &[bool], drawing: Option<&Drawing>) -> Self {
        let parts_of = |value: usize| match drawing {
            Some(drawing) => parts_drawn(drawing, value),
            None => Vec::from_iter(members[value].then(|| Part([(); 6].map(|()| vec![1])))),
        };
        let parts = Vec::from_iter((0..members.len()).map(parts_of));
        let slots = parts.iter().map(Vec::len).fold(1, usize::max);
        let labels = vec![NONE; sites.grid.cells() * slots];
        let mut all = Self { parts, slots, flood_of: labels.clone(), labels, ..Self::default() };
        let mut waiting = Vec::new();
        for site in 0..sites.grid.cells() {
            for anchor in all.nodes_at(sites, site) {
                if all.labels[anchor] != NONE {
                    continue;
                }
                let (label, mut size) = (all.pieces.len() as u32, 0);
                all.labels[anchor] = label;
                waiting.push(anchor);
                while let Some(node) = waiting.pop() {
                    size += 1;
                    joined(&all.parts, slots, sites, node, |next| {
                        waiting.extend(
                            (std::mem::replace(&mut all.labels[next], label) == NONE)
                                .then_some(next),
                        );
                    });
                }
                all.pieces.push(Piece { parent: label, anchor, size, tries: 0 });
            }
        }
        all.count = all.pieces.len();
        all
    }

    pub(super) fn parts(&self, value: usize) -> &[Part] {
        &self.parts[value]
    }

    pub(super) fn part(&self, sites: &Sites, node: usize) -> &Part {
        &self.parts[sites.value(node / self.slots)][node % self.slots]
    }

    pub(super) fn nodes_at(&self, sites: &Sites, site: usize) -> std::ops::Range<usize> {
        site * self.slots..site * self.slots + self.parts[sites.value(site)].len()
    }

    pub(super) fn for_each_joined(&self, sites: &Sites, node: usize, visit: impl FnMut(usize)) {
        joined(&self.parts, self.slots, sites, node, visit);
    }

    pub(super) fn is_live(&self, piece: usize) -> bool {
        self.pieces[piece].parent == piece as u32
    }

    /// The piece that `node` is in.
    pub(super) fn piece_of(&self, node: usize) -> usize {
        let mut piece = self.labels[node] as usize;
        while !self.is_live(piece) {
            piece = self.pieces[piece].parent as usize;
        }
        piece
    }

    /// The number of pieces after `changes`, which `sites` shows. It gives up, with `None`, once that
    /// is sure to be over `most` or it has flooded `budget` nodes.
    pub(super) fn survey(
        &mut self,
        sites: &Sites,
        changes: &[Change],
        most: usize,
        budget: usize,
    ) -> Option<usize> {
        self.reached.drain(..).for_each(|node| self.flood_of[node] = NONE);
        self.floods.clear();
        self.touched.clear();
        for &Change { site, before } in changes {
            for node in site * self.slots..site * self.slots + self.parts[before].len() {
                self.touched.push(self.piece_of(node) as u32);
            }
            self.nodes_at(sites, site).for_each(|node| self.start(node, None));
        }
        for site in changes.iter().flat_map(|it| sites.around(it.site)).flatten() {
            for node in self.nodes_at(sites, site) {
                if self.flood_of[node] == NONE {
                    self.start(node, Some(self.piece_of(node) as u32));
                }
            }
        }
        self.touched.sort_unstable();
        self.touched.dedup();

        let (untouched, mut waiting) =
            (self.count - self.touched.len(), VecDeque::from(self.reached.clone()));
        let (seeds, mut running, mut whole) = (waiting.len(), self.floods.len(), 0);
        let mut has_changed = true;
        for step in 0.. {
            // The nodes at the change have no old piece to vouch for them, so all of them are flooded.
            if step >= seeds && std::mem::take(&mut has_changed) && self.is_certain() {
                break;
            }
            if untouched + whole > most || step > seeds + budget {
                return None;
            }
            let Some(node) = waiting.pop_front() else { break };
            let own = root(&mut self.floods, self.flood_of[node] as usize);
            joined(&self.parts, self.slots, sites, node, |next| {
                if self.flood_of[next] == NONE {
                    self.flood_of[next] = own as u32;
                    self.reached.push(next);
                    waiting.push_back(next);
                    self.floods[own].waiting += 1;
                    self.floods[own].size += 1;
                } else if let other = root(&mut self.floods, self.flood_of[next] as usize)
                    && other != own
                {
                    let met = std::mem::replace(
                        &mut self.floods[other],
                        Flood { parent: own, ..Flood::default() },
                    );
                    let own = &mut self.floods[own];
                    (own.waiting, own.size) = (own.waiting + met.waiting, own.size + met.size);
                    met.pieces.into_iter().for_each(|it| {
                        own.pieces.extend((!own.pieces.contains(&it)).then_some(it))
                    });
                    (running, has_changed) = (running - 1, true);
                }
            });
            self.floods[own].waiting -= 1;
            if self.floods[own].waiting == 0 {
                (running, whole, has_changed) = (running - 1, whole + 1, true);
            }
        }
        Some(untouched + whole + running).filter(|&count| count <= most)
    }

    fn start(&mut self, node: usize, piece: Option<u32>) {
        self.flood_of[node] = self.floods.len() as u32;
        self.reached.push(node);
        self.touched.extend(piece);
        self.floods.push(Flood {
            parent: self.floods.len(),
            waiting: 1,
            size: 1,
            pieces: Vec::from_iter(piece),
        });
    }

    /// Whether no old piece has two floods running in it.
    fn is_certain(&self) -> bool {
        let mut seen = Vec::from_iter(
            self.floods.iter().filter(|it| it.waiting > 0).flat_map(|it| &it.pieces),
        );
        seen.sort_unstable();
        seen.windows(2).all(|pair| pair[0] != pair[1])
    }

    /// Makes the last survey, which found `count` pieces, the state of things.
    pub(super) fn commit(&mut self, changes: &[Change], count: usize) {
        changes.iter().for_each(|it| self.labels[it.site * self.slots..][..self.slots].fill(NONE));
        let tries = self
            .touched
            .iter()
            .map(|&it| self.pieces[it as usize])
            .min_by_key(|it| it.size)
            .map_or(0, |it| it.tries);
        self.touched.iter().for_each(|&it| self.pieces[it as usize].parent = NONE);
        let mut label_of = vec![NONE; self.floods.len()];
        for &node in &self.reached {
            let own = root(&mut self.floods, self.flood_of[node] as usize);
            let Flood { waiting, size, ref pieces, .. } = self.floods[own];
            if label_of[own] == NONE {
                // A flood that ended is all of its piece. One still running has the rest of its old ones.
                let old = if waiting > 0 { &pieces[..] } else { &[] };
                let largest = old.iter().copied().max_by_key(|&it| self.pieces[it as usize].size);
                let size = size.max(old.iter().map(|&it| self.pieces[it as usize].size).sum());
                label_of[own] = largest.unwrap_or(self.pieces.len() as u32);
                let piece = Piece {
                    parent: label_of[own],
                    anchor: node,
                    size,
                    tries: if count < self.count { 0 } else { tries },
                };
                old.iter().for_each(|&it| self.pieces[it as usize].parent = label_of[own]);
                match largest {
                    Some(largest) => self.pieces[largest as usize] = piece,
                    None => self.pieces.push(piece),
                }
            }
            self.labels[node] = label_of[own];
        }
        self.count = count;
    }
}

fn root(floods: &mut [Flood], mut flood: usize) -> usize {
    while floods[flood].parent != flood {
        floods[flood].parent = floods[floods[flood].parent].parent;
        flood = floods[flood].parent;
    }
    flood
}

#[inline]
fn joined(
    parts: &[Vec<Part>],
    slots: usize,
    sites: &Sites,
    node: usize,
    mut visit: impl FnMut(usize),
) {
    let (site, slot) = if slots == 1 { (node, 0) } else { (node / slots, node % slots) };
    let own = &parts[sites.value(site)][slot];
    for (side, next) in sites.around(site).into_iter().enumerate() {
        let Some(next) = next else { continue };
        for (slot, part) in parts[sites.value(next)].iter().enumerate() {
            if own.meets(side, part) {
                visit(next * slots + slot);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use wfclab_model::{Grid, Problem, Rules, Stagger};

    use super::*;
    use crate::mend::sites::Dice;

    const VALUES: usize = 6;

    /// Counts pieces by flooding one grid of all the pixels.
    fn flood_count(sites: &Sites, Drawing { tile, masks }: &Drawing) -> usize {
        let size = [0, 1, 2].map(|axis| sites.grid.size()[axis] * tile[axis]);
        let pixels = sites.grid.part([0; 3], size).unwrap().wrapping(sites.grid.wrap());
        let is_in_set = |pixel| {
            let [x, y, z] = pixels.position(pixel);
            let site = sites.grid.cell([x / tile[0], y / tile[1], z]);
            masks[sites.value(site)][y % tile[1] * tile[0] + x % tile[0]]
        };
        let (mut dry, mut count) = (Vec::from_iter((0..pixels.cells()).map(is_in_set)), 0);
        let is_at_edge =
            |pixel| (0..2).any(|axis| (pixels.position(pixel)[axis] + 1) % tile[axis] <= 1);
        while let Some(first) = (0..dry.len()).find(|&pixel| dry[pixel] && is_at_edge(pixel)) {
            count += 1;
            let mut waiting = vec![first];
            while let Some(pixel) = waiting.pop() {
                if std::mem::take(&mut dry[pixel]) {
                    waiting.extend(pixels.neighbours(pixel).into_iter().flatten());
                }
            }
        }
        count
    }

    #[test]
    fn the_running_count_is_that_of_a_plain_flood() {
        let (rules, flat) =
            (Rules::builder_3d(&[1.0; VALUES]).build().unwrap(), Grid::new(9, 8).unwrap());
        let (torus, layers) = (flat.wrapping([true, true, false]), Grid::new_3d(4, 4, 4).unwrap());
        let hexagons = flat.staggered(Some(Stagger::OddRows));
        let shapes = [(flat, 1), (torus, 1), (layers, 1), (hexagons, 1), (flat, 3), (torus, 3)];
        for (seed, (grid, side)) in (0..60).zip(shapes.into_iter().cycle()) {
            let (problem, mut dice) = (Problem::new(&rules, grid).unwrap(), Dice(seed << 32));
            let mut mask = |_| Vec::from_iter((0..side * side).map(|_| dice.below(5) < 3));
            let drawing =
                Drawing { tile: [side, side, 1], masks: (0..VALUES).map(&mut mask).collect() };
            let members = Vec::from_iter(drawing.masks.iter().map(|mask| mask[0]));
            let values = (0..grid.cells()).map(|_| dice.below(VALUES) as u16).collect();
            let mut sites = Sites::of(&problem, grid, values);
            let mut pieces = Pieces::new(&sites, &members, (side > 1).then_some(&drawing));
            for _ in 0..60 {
                let mut painted = Vec::new();
                for (cell, _) in grid.around(dice.below(grid.cells()), dice.below(3)) {
                    painted.extend(dice.one_in(2).then(|| (cell, dice.below(VALUES) as u16)));
                }
                let changes = sites.paint(&problem, &painted);
                let (count, most) = (flood_count(&sites, &drawing), pieces.count + dice.below(3));
                let surveyed = pieces.survey(&sites, &changes, most, 1 << 20);
                assert_eq!(surveyed, (count <= most).then_some(count), "seed {seed}");
                match surveyed.filter(|_| !dice.one_in(4)) {
                    Some(count) => pieces.commit(&changes, count),
                    None => sites.undo(&changes),
                }
                let live = (0..pieces.pieces.len()).filter(|&piece| pieces.is_live(piece));
                assert_eq!(live.count(), flood_count(&sites, &drawing), "seed {seed}");
            }
        }
    }
}
