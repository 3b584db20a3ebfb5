//! Weights, and which pattern may stand next to which.

use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::memory::{Growth, check_memory};
use crate::order::ascending;
use crate::{Axis, Direction, Error, bail, bits, ensure};

/// About what it takes to build one direction: for each pattern, and for each neighbour of a class.
const BYTES_PER_PATTERN: usize = 320;
const BYTES_PER_NEIGHBOUR: usize = 16;

/// The patterns of a model: their weights and allowed neighbours. Cloning is cheap.
///
/// Neighbours are stored once per *edge class*, the patterns that share one set of neighbours in
/// a direction, so the size follows the number of distinct edges and not the number of pairs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rules(Arc<Tables>);

#[derive(Debug, PartialEq, Eq)]
struct Tables {
    weights: Vec<u32>,
    full: Vec<u64>,
    sides: Vec<EdgeClasses>,
}

/// The edge classes of one direction.
#[derive(Debug, PartialEq, Eq)]
struct EdgeClasses {
    class_of: Vec<u32>,
    classes: Vec<Class>,
}

#[derive(Debug, PartialEq, Eq)]
struct Class {
    /// Ascending.
    neighbours: Box<[u32]>,
    /// The same patterns as the non-zero words of a bitset: (index, word).
    words: Box<[(usize, u64)]>,
}

impl Rules {
    /// The most patterns that a model can have.
    pub const MAX_PATTERNS: usize = 65_535;

    /// The fixed-point weight of the heaviest pattern.
    pub const MAX_WEIGHT: u32 = 1 << 27;

    /// Starts 2D rules with a pattern per weight, and no neighbours allowed yet.
    pub fn builder(weights: &[f64]) -> RulesBuilder {
        RulesBuilder { weights: weights.to_vec(), axes: 2, groups: Vec::new() }
    }

    /// Starts 3D rules with a pattern per weight, and no neighbours allowed yet.
    pub fn builder_3d(weights: &[f64]) -> RulesBuilder {
        RulesBuilder { axes: 3, ..Self::builder(weights) }
    }

    /// The number of patterns.
    #[inline]
    pub fn patterns(&self) -> usize {
        self.0.weights.len()
    }

    /// Each pattern's weight, as a share of the largest out of [`Self::MAX_WEIGHT`].
    #[inline]
    pub fn weights(&self) -> &[u32] {
        &self.0.weights
    }

    /// The two or three axes that the rules speak of.
    #[inline]
    pub fn axes(&self) -> &'static [Axis] {
        &Axis::ALL[..self.0.sides.len() / 2]
    }

    /// The four or six directions that the rules speak of.
    #[inline]
    pub fn directions(&self) -> &'static [Direction] {
        &Direction::ALL[..self.0.sides.len()]
    }

    /// The length of a domain in words. It may be padded with zero words to fill a vector.
    #[inline]
    pub fn words(&self) -> usize {
        self.0.full.len()
    }

    /// The domain that holds every pattern.
    #[inline]
    pub fn full_domain(&self) -> &[u64] {
        &self.0.full
    }

    /// The patterns that may stand one step in `direction` from `pattern`, in ascending order.
    #[inline]
    pub fn neighbours(&self, pattern: usize, direction: Direction) -> &[u32] {
        &self.class(pattern, direction).neighbours
    }

    /// Adds [`Self::neighbours`] to the bitset `domain`.
    #[inline]
    pub fn add_neighbours(&self, pattern: usize, direction: Direction, domain: &mut [u64]) {
        for &(index, word) in &self.class(pattern, direction).words {
            domain[index] |= word;
        }
    }

    /// A number, counted from 0, shared by the patterns with the same [`Self::neighbours`].
    #[inline]
    pub fn edge_class(&self, pattern: usize, direction: Direction) -> usize {
        self.0.sides[direction as usize].class_of[pattern] as usize
    }

    /// The number of allowed ordered pairs along `axis`.
    pub fn pairs(&self, axis: Axis) -> usize {
        (0..self.patterns()).map(|pattern| self.neighbours(pattern, axis.forward()).len()).sum()
    }

    /// A builder that holds these rules' pairs, for rules with other `weights` or more patterns.
    pub fn to_builder(&self, weights: &[f64]) -> RulesBuilder {
        let mut builder = RulesBuilder { axes: self.axes().len(), ..Self::builder(weights) };
        for &axis in self.axes() {
            builder.groups.extend(self.groups(axis).into_iter().map(|ends| Group { axis, ends }));
        }
        builder
    }

    /// Per edge class along `axis`: its patterns, and those that may follow them.
    pub(crate) fn groups(&self, axis: Axis) -> Vec<[Vec<usize>; 2]> {
        let side = &self.0.sides[axis.forward() as usize];
        let after =
            |it: &Class| [Vec::new(), it.neighbours.iter().map(|&it| it as usize).collect()];
        let mut groups: Vec<_> = side.classes.iter().map(after).collect();
        (0..self.patterns()).for_each(|it| groups[side.class_of[it] as usize][0].push(it));
        groups
    }

    #[inline]
    fn class(&self, pattern: usize, direction: Direction) -> &Class {
        &self.0.sides[direction as usize].classes[self.edge_class(pattern, direction)]
    }
}

/// Collects allowed pairs. Mistakes are reported by [`build`](Self::build).
#[derive(Clone, Debug)]
pub struct RulesBuilder {
    weights: Vec<f64>,
    axes: usize,
    groups: Vec<Group>,
}

/// Any pattern of `ends[0]` may be followed along `axis` by any pattern of `ends[1]`.
#[derive(Clone, Debug)]
struct Group {
    axis: Axis,
    ends: [Vec<usize>; 2],
}

impl RulesBuilder {
    /// Lets `second` stand one step after `first` along `axis`: right of it, below it or over it.
    pub fn allow(&mut self, axis: Axis, first: usize, second: usize) -> &mut Self {
        self.allow_all(axis, &[first], &[second])
    }

    /// Allows every pattern of `second` after every pattern of `first`, without listing the pairs.
    pub fn allow_all(&mut self, axis: Axis, first: &[usize], second: &[usize]) -> &mut Self {
        self.groups.push(Group { axis, ends: [first.to_vec(), second.to_vec()] });
        self
    }

    /// Allows after each pattern those of its list, which may repeat.
    #[cfg(feature = "io")]
    pub(crate) fn allow_listed(&mut self, axis: Axis, lists: Vec<Vec<u32>>) {
        for (first, list) in lists.into_iter().enumerate() {
            let after = ascending(list).into_iter().map(|it| it as usize).collect();
            self.groups.push(Group { axis, ends: [vec![first], after] });
        }
    }

    /// Given each pattern's edge ahead and its edge behind, allows the pairs in which equal edges
    /// meet. No pair is compared.
    pub(crate) fn allow_meeting<E: Hash + Eq>(
        &mut self,
        axis: Axis,
        edges: impl Iterator<Item = [E; 2]>,
    ) {
        let mut meeting = FxHashMap::<E, [Vec<usize>; 2]>::default();
        for (pattern, [ahead, behind]) in edges.enumerate() {
            meeting.entry(ahead).or_default()[0].push(pattern);
            meeting.entry(behind).or_default()[1].push(pattern);
        }
        self.groups.extend(meeting.into_values().map(|ends| Group { axis, ends }));
    }

    /// The rules, or what is wrong with a weight or a pair.
    pub fn build(&self) -> Result<Rules, Error> {
        let patterns = self.weights.len();
        ensure!(
            (1..=Rules::MAX_PATTERNS).contains(&patterns),
            "a model needs 1 to {} patterns, and this one has {patterns}",
            Rules::MAX_PATTERNS
        );
        for group in &self.groups {
            ensure!(
                (group.axis as usize) < self.axes,
                "2D rules have no z axis; start from Rules::builder_3d"
            );
            if let Some(pattern) = group.ends.iter().flatten().find(|&&it| it >= patterns) {
                return Err(no_such_pattern(*pattern, patterns));
            }
        }
        let words = match patterns.div_ceil(64) {
            few @ ..=4 => few,
            many => many.next_multiple_of(4),
        };
        let mut full = vec![0; words];
        (0..patterns).for_each(|pattern| bits::insert(&mut full, pattern));
        let sides = Direction::ALL[..self.axes * 2].iter().map(|&it| self.side(it));
        let sides = sides.collect::<Result<_, _>>()?;
        Ok(Rules(Arc::new(Tables { weights: fixed_point(&self.weights)?, full, sides })))
    }

    fn side(&self, direction: Direction) -> Result<EdgeClasses, Error> {
        let near = direction as usize % 2;
        let listed: usize = self.groups.iter().map(|group| group.ends[near].len()).sum();
        check_memory((16 * listed + BYTES_PER_PATTERN * self.weights.len()) as u64)?;
        let mut growth = Growth::default();
        let mut groups_of = vec![Vec::new(); self.weights.len()];
        for (index, group) in self.groups.iter().enumerate() {
            if group.axis == direction.axis() {
                group.ends[near].iter().for_each(|&pattern| groups_of[pattern].push(index));
            }
        }
        let mut classes = Vec::new();
        let mut by_groups = FxHashMap::default();
        let mut by_neighbours = FxHashMap::default();
        let mut class_for = |groups: &[usize]| {
            let mut neighbours = Vec::new();
            for &group in groups {
                neighbours.extend(self.groups[group].ends[1 - near].iter().map(|&it| it as u32));
            }
            let count = classes.len() as u32;
            match by_neighbours.entry(ascending(neighbours)) {
                Entry::Occupied(known) => Ok(*known.get()),
                Entry::Vacant(new) => {
                    growth.by(BYTES_PER_NEIGHBOUR * new.key().len())?;
                    classes.push(Class::new(new.key()));
                    Ok::<_, Error>(*new.insert(count))
                }
            }
        };
        let class_of = groups_of.iter().map(|groups| match by_groups.entry(groups) {
            Entry::Occupied(known) => Ok(*known.get()),
            Entry::Vacant(new) => Ok(*new.insert(class_for(groups)?)),
        });
        Ok(EdgeClasses { class_of: class_of.collect::<Result<_, Error>>()?, classes })
    }
}

impl Class {
    fn new(neighbours: &[u32]) -> Self {
        let words = neighbours.chunk_by(|a, b| a / 64 == b / 64).map(|run| {
            (run[0] as usize / 64, run.iter().fold(0, |word, pattern| word | 1 << (pattern % 64)))
        });
        Self { neighbours: neighbours.into(), words: words.collect() }
    }
}

pub(crate) fn no_such_pattern(pattern: usize, patterns: usize) -> Error {
    Error::new(format!("there is no pattern {pattern}: the model has {patterns}, counted from 0"))
}

/// Shares of the largest weight, so that scaling all weights changes nothing.
fn fixed_point(weights: &[f64]) -> Result<Vec<u32>, Error> {
    if let Some(pattern) = weights.iter().position(|it| !it.is_finite() || *it < 0.0) {
        bail!(
            "pattern {pattern} has weight {}; a weight is a finite number, 0 or more",
            weights[pattern]
        );
    }
    let largest = weights.iter().copied().fold(0.0, f64::max);
    let share = |weight: f64| (weight / largest * f64::from(Rules::MAX_WEIGHT) + 0.5) as u32;
    Ok(weights.iter().map(|&weight| if weight > 0.0 { share(weight).max(1) } else { 0 }).collect())
}
