//! The rules, laid out for the sparse kernel.
//!
//! For one direction, a *class* is the patterns of a cell that allow the same neighbours, and a
//! *group* is the patterns of the neighbour that have the same supporters. What losing a pattern
//! costs depends on the groups that it supports:
//!
//! | the pattern supports | as in | the kernel |
//! | --- | --- | --- |
//! | one group | overlapping models, edges and sockets | tests it in line, with no branch |
//! | also a group that many support | a wildcard, or a border tile | tests that one once a revision |
//! | several groups | irregular rules | tests each, or all that are at risk, or turns to the kept patterns |

use wfclab_model::Rules;
use wfclab_model::bits::{self, ones_of_word};

use crate::tuned::lookup::edge_classes;

/// A job is a group's number, or the number of groups plus a class's.
pub(super) const NO_JOB: u32 = u32::MAX;

/// The most groups of one direction that are tested at every revision.
const MOST_CROWDED: usize = 4;
/// A group is worth that if it is a second one to at least one pattern in this many.
const CROWDED_SHARE: usize = 16;

/// A pattern is a hub if it supports this many times more groups than the mean pattern.
const HUB_FACTOR: usize = 16;

/// A set of patterns.
#[derive(Clone, Copy)]
pub(super) enum Parts {
    /// A range of [`Index::listed`], for a few scattered patterns.
    Listed(u32, u32),
    /// A range of [`Index::places`] and [`Index::vectors`].
    Vectors(u32, u32),
}

impl Parts {
    fn len(self) -> usize {
        let (Self::Listed(start, end) | Self::Vectors(start, end)) = self;
        (end - start) as usize
    }
}

/// What may have lost its support.
#[derive(Clone, Copy)]
pub(super) struct Suspect {
    /// Two words of supporters. While one of them is left, there is nothing to do.
    pub(super) witnesses: [u64; 2],
    pub(super) witness_indices: [u16; 2],
    pub(super) job: u32,
}

/// What follows when a job's witnesses are gone.
#[derive(Clone, Copy)]
pub(super) struct Verdict {
    /// Two words to ban. They are empty unless `is_whole`.
    pub(super) members: [u64; 2],
    pub(super) indices: [u16; 2],
    pub(super) side: u8,
    /// Whether the witnesses were all of the supporters, and these are all of the members.
    pub(super) is_whole: bool,
}

/// What a pattern allows: two words of all directions side by side, or else its class as a job.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub(super) words: [u64; 2],
    pub(super) indices: [u16; 2],
    pub(super) job: u32,
}

pub(super) struct Group {
    pub(super) suspect: Suspect,
    pub(super) side: u32,
    pub(super) supporters: Parts,
    /// A range of [`Index::members`].
    pub(super) members: (u32, u32),
}

pub(super) struct Class {
    pub(super) allows: Parts,
    /// A range of [`Index::groups_of`]: the groups that it supports, but for the crowded ones.
    pub(super) groups: (u32, u32),
}

#[derive(Default)]
pub(in crate::tuned) struct Index {
    pub(super) patterns: usize,
    pub(super) directions: usize,
    pub(super) full: Vec<u64>,
    /// Per direction, what a full domain allows. Empty if that is everything.
    pub(super) reachable: Vec<u64>,
    /// Per pattern and direction.
    pub(super) suspects: Vec<Suspect>,
    pub(super) offers: Vec<Offer>,
    /// Per job.
    pub(super) verdicts: Vec<Verdict>,
    pub(super) groups: Vec<Group>,
    pub(super) classes: Vec<Class>,
    /// The groups that are tested at every revision.
    pub(super) crowded: Vec<u32>,
    pub(super) groups_of: Vec<u32>,
    pub(super) members: Vec<(usize, u64)>,
    /// The vectors of sets that are not zero, and where in a domain each lies.
    pub(super) vectors: Vec<[u64; 4]>,
    pub(super) places: Vec<u16>,
    pub(super) listed: Vec<u16>,
    /// For irregular rules with few pairs, which no set would serve: per pattern, each bit that it
    /// allows in all directions side by side.
    pub(super) pairs: Vec<Box<[u16]>>,
    /// The patterns that cost far more to follow than the others.
    pub(super) hubs: Vec<u64>,
    /// Every group, from the fewest supporters. A group is safe while fewer patterns than that are
    /// gone, and `at_risk` says for each number gone how many groups are not.
    pub(super) frailest: Vec<Suspect>,
    pub(super) at_risk: Vec<u32>,
    /// The mean work of following a pattern in all directions, hubs aside.
    pub(super) tests_per_loss: usize,
    pub(in crate::tuned) unions_per_kept: usize,
}

/// A set's words that are not zero, each after its index.
type Words = Vec<(usize, u64)>;

impl Index {
    /// For rules whose domains are whole vectors.
    pub(in crate::tuned) fn new(rules: &Rules) -> Self {
        let (patterns, sides) = (rules.patterns(), rules.directions());
        let full = rules.full_domain().to_vec();
        let mut index = Self { patterns, directions: sides.len(), full, ..Self::default() };
        // The groups of one direction are the classes of its opposite.
        let classes: Vec<_> = sides.iter().map(|&side| edge_classes(rules, side)).collect();
        let mut first_groups = Vec::new();
        let allows: Vec<Vec<(Words, Parts)>> = (sides.iter().zip(&classes))
            .map(|(&side, classes)| {
                let allows = |class: &Vec<u32>| words(rules.neighbours(class[0] as usize, side));
                classes.iter().map(allows).map(|set| index.stored(set)).collect()
            })
            .collect();
        for side in 0..sides.len() {
            first_groups.push(index.groups.len() as u32);
            for (members, supporters) in classes[side ^ 1].iter().zip(&allows[side ^ 1]) {
                index.add_group(side, &words(members), supporters);
            }
        }

        let mut jobs = Vec::new();
        for (side, &direction) in sides.iter().enumerate() {
            let group_of = |&it: &u32| rules.edge_class(it as usize, direction.opposite()) as u32;
            let groups = |class: &Vec<u32>| {
                let neighbours = rules.neighbours(class[0] as usize, direction).iter();
                let is_first = |it: &&u32| classes[side ^ 1][group_of(it) as usize][0] == **it;
                neighbours.filter(is_first).map(|it| first_groups[side] + group_of(it)).collect()
            };
            let mut groups: Vec<Vec<u32>> = classes[side].iter().map(groups).collect();
            index.set_crowded_apart(&classes[side], &mut groups);
            let sets = allows[side].iter().zip(&groups);
            jobs.push(Vec::from_iter(sets.map(|(set, groups)| index.add_class(side, set, groups))));
            let mut reachable = vec![0; rules.words()];
            allows[side].iter().flat_map(|it| &it.0).for_each(|&(at, word)| reachable[at] |= word);
            index.reachable.extend(reachable);
        }
        if index.reachable.chunks(rules.words()).all(|it| it == index.full) {
            index.reachable.clear();
        }

        let (mut tests, mut unions) = (vec![0; patterns], 0);
        for (pattern, tests) in tests.iter_mut().enumerate() {
            for (side, &direction) in sides.iter().enumerate() {
                let (suspect, offer) = jobs[side][rules.edge_class(pattern, direction)];
                index.suspects.push(suspect);
                index.offers.push(offer);
                let class =
                    index.classes.get((suspect.job as usize).wrapping_sub(index.groups.len()));
                *tests += class.map_or(0, |it| (it.groups.1 - it.groups.0) as usize).max(1);
                unions += class.map_or(0, |it| it.allows.len()).max(1);
            }
        }
        index.weigh(&tests, unions);
        if index.is_irregular() {
            index.list_pairs(rules);
        }
        let sizes = (0..sides.len()).flat_map(|side| &allows[side ^ 1]);
        index.rank_groups(sizes.map(|it| it.0.iter().map(|it| it.1.count_ones() as usize).sum()));
        index
    }

    /// Whether the mean pattern supports several groups in each direction.
    #[inline(always)]
    pub(in crate::tuned) fn is_irregular(&self) -> bool {
        self.tests_per_loss >= 3 * self.directions
    }

    /// Sets the costs from each pattern's tests, and from the unions of all.
    fn weigh(&mut self, tests: &[usize], unions: usize) {
        let mean = tests.iter().sum::<usize>().div_ceil(self.patterns);
        self.hubs = vec![0; self.full.len()];
        let mut sum = 0;
        for (pattern, &tests) in tests.iter().enumerate() {
            match tests > HUB_FACTOR * mean {
                true => bits::insert(&mut self.hubs, pattern),
                false => sum += tests,
            }
        }
        (self.tests_per_loss, self.unions_per_kept) =
            (sum.div_ceil(self.patterns), unions.div_ceil(self.patterns));
    }

    fn list_pairs(&mut self, rules: &Rules) {
        let pairs: u64 = rules.axes().iter().map(|&axis| 2 * rules.pairs(axis) as u64).sum();
        let (stride, per_pattern) = (self.full.len() * 64, (pairs / self.patterns as u64) as usize);
        if per_pattern > 3 * self.unions_per_kept || stride * self.directions > 1 << 16 {
            return;
        }
        let allowed = |pattern: usize| {
            let sides =
                rules.directions().iter().map(|&it| (it as usize, rules.neighbours(pattern, it)));
            sides
                .flat_map(|(side, all)| {
                    all.iter().map(move |&it| (side * stride + it as usize) as u16)
                })
                .collect()
        };
        self.pairs = (0..self.patterns).map(allowed).collect();
        // These unions are a third of the others' work.
        self.unions_per_kept = per_pattern.div_ceil(3);
    }

    fn rank_groups(&mut self, supporters: impl Iterator<Item = usize>) {
        let mut ranked: Vec<_> = supporters.zip(self.groups.iter().map(|it| it.suspect)).collect();
        ranked.sort_by_key(|it| it.0);
        let at_risk = |gone| ranked.partition_point(|it| it.0 <= gone) as u32;
        self.at_risk = (0..=self.patterns).map(at_risk).collect();
        self.frailest = ranked.into_iter().map(|it| it.1).collect();
    }

    fn stored(&mut self, set: Words) -> (Words, Parts) {
        let patterns =
            set.iter().flat_map(|&(at, word)| ones_of_word(word).map(move |it| at * 64 + it));
        if patterns.clone().count() <= 3 * set.chunk_by(|a, b| a.0 / 4 == b.0 / 4).count() {
            let start = self.listed.len() as u32;
            self.listed.extend(patterns.map(|it| it as u16));
            return (set, Parts::Listed(start, self.listed.len() as u32));
        }
        let start = self.vectors.len() as u32;
        for part in set.chunk_by(|a, b| a.0 / 4 == b.0 / 4) {
            let mut vector = [0; 4];
            part.iter().for_each(|&(index, word)| vector[index % 4] = word);
            self.vectors.push(vector);
            self.places.push((part[0].0 / 4) as u16);
        }
        (set, Parts::Vectors(start, self.vectors.len() as u32))
    }

    fn add_group(&mut self, side: usize, members: &Words, (supporters, parts): &(Words, Parts)) {
        let number = self.groups.len();
        let is_whole = supporters.len() <= 2 && members.len() <= 2;
        let mut fullest = supporters.clone();
        fullest.sort_by_key(|it| it.1.count_zeros());
        let (witness_indices, witnesses) = self.first_two(&fullest, number);
        let suspect = Suspect { witnesses, witness_indices, job: number as u32 };
        self.add_verdict(side, is_whole.then_some(members));
        let start = self.members.len() as u32;
        self.members.extend(members);
        let members = (start, self.members.len() as u32);
        self.groups.push(Group { suspect, side: side as u32, supporters: *parts, members });
    }

    fn add_class(
        &mut self,
        side: usize,
        (allows, parts): &(Words, Parts),
        groups: &[u32],
    ) -> (Suspect, Offer) {
        let number = self.groups.len() + self.classes.len();
        let start = self.groups_of.len() as u32;
        self.groups_of.extend(groups);
        let range = (start, self.groups_of.len() as u32);
        self.classes.push(Class { allows: *parts, groups: range });

        self.add_verdict(side, groups.is_empty().then_some(&[]));
        let suspect = match groups {
            &[group] => self.groups[group as usize].suspect,
            _ => Suspect { witnesses: [0; 2], witness_indices: [0; 2], job: number as u32 },
        };
        let is_whole = allows.len() <= 2;
        let (indices, words) = self.first_two(if is_whole { allows } else { &[] }, number);
        let indices = indices.map(|index| index + (side * self.full.len()) as u16);
        (suspect, Offer { words, indices, job: if is_whole { NO_JOB } else { number as u32 } })
    }

    fn add_verdict(&mut self, side: usize, whole: Option<&[(usize, u64)]>) {
        let (indices, members) = self.first_two(whole.unwrap_or_default(), self.verdicts.len());
        self.verdicts.push(Verdict {
            members,
            indices,
            side: side as u8,
            is_whole: whole.is_some(),
        });
    }

    /// Takes out of `groups`, which are per class, the few that make many patterns support several.
    fn set_crowded_apart(&mut self, classes: &[Vec<u32>], groups: &mut [Vec<u32>]) {
        for _ in 0..MOST_CROWDED {
            let mut shared = vec![0; self.groups.len()];
            for (class, groups) in classes.iter().zip(&*groups).filter(|it| it.1.len() > 1) {
                groups.iter().for_each(|&group| shared[group as usize] += class.len());
            }
            let most = (0..).zip(shared).max_by_key(|it| it.1);
            let Some((group, _)) = most.filter(|it| it.1 * CROWDED_SHARE >= self.patterns) else {
                return;
            };
            self.crowded.push(group);
            groups.iter_mut().for_each(|groups| groups.retain(|&it| it != group));
        }
    }

    /// Padded with empty words, whose index varies with `salt` so that updates do not queue for one.
    fn first_two(&self, set: &[(usize, u64)], salt: usize) -> ([u16; 2], [u64; 2]) {
        let two = [0, 1].map(|at| *set.get(at).unwrap_or(&((salt * 2 + at) % self.full.len(), 0)));
        (two.map(|it| it.0 as u16), two.map(|it| it.1))
    }
}

fn words(ascending: &[u32]) -> Words {
    let word = |run: &[u32]| run.iter().fold(0, |word, pattern| word | 1 << (pattern % 64));
    ascending
        .chunk_by(|a, b| a / 64 == b / 64)
        .map(|run| (run[0] as usize / 64, word(run)))
        .collect()
}
