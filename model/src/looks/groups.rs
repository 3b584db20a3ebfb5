//! Names that pick several values: a tile's number, its class, a terrain or a layer.

use std::collections::BTreeMap;

use crate::order::ascending;

/// What a name is the name of, in the order that they are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sort {
    /// However it is turned or flipped.
    Tile,
    Class,
    Property,
    Terrain,
    Layer,
    Collides,
}

impl Sort {
    /// Those that only Tiled's files have, and that a set spells with their word.
    pub(super) const SPELLED: [Self; 4] =
        [Self::Property, Self::Terrain, Self::Layer, Self::Collides];

    pub(super) fn word(self) -> &'static str {
        ["tile", "class", "property", "terrain", "layer", "collides"][self as usize]
    }
}

/// A name picks some *parts*, such as tiles or layers, and a part is in some values. So a tile's
/// names are kept once, however many stacks hold it.
#[derive(Clone, Default)]
pub(crate) struct Groups {
    /// Per part, its values.
    parts: Vec<Vec<usize>>,
    /// The parts of each name, as a set spells it.
    named: BTreeMap<(Sort, String), Vec<usize>>,
}

impl Groups {
    /// Adds a part that is in these values, and returns its number.
    pub(crate) fn part(&mut self, values: Vec<usize>) -> usize {
        self.parts.push(values);
        self.parts.len() - 1
    }

    /// Lets a name pick some more parts. One that picks nothing is not kept.
    pub(crate) fn name(&mut self, sort: Sort, name: &str, parts: impl IntoIterator<Item = usize>) {
        let mut parts = parts.into_iter().filter(|&it| !self.parts[it].is_empty()).peekable();
        let spelled = match sort {
            Sort::Tile | Sort::Class => name.to_owned(),
            Sort::Collides => sort.word().to_owned(),
            _ => format!("{}:{name}", sort.word()),
        };
        if parts.peek().is_some() {
            self.named.entry((sort, spelled)).or_default().extend(parts);
        }
    }

    /// Names each of so many values by its number, from 1.
    pub(crate) fn counting(values: usize) -> Self {
        let mut groups = Self::default();
        for value in 0..values {
            let part = groups.part(vec![value]);
            groups.name(Sort::Tile, &(value + 1).to_string(), [part]);
        }
        groups
    }

    pub(super) fn names(&self) -> impl Iterator<Item = (Sort, &str)> {
        self.named.keys().map(|(sort, name)| (*sort, &name[..]))
    }

    /// The values that a name of one of these sorts picks, in ascending order.
    pub(super) fn values(&self, sorts: &[Sort], name: &str) -> Vec<usize> {
        let parts = sorts.iter().filter_map(|&sort| self.named.get(&(sort, name.to_owned())));
        let mut values = Vec::new();
        for part in ascending(parts.flatten().copied().collect()) {
            values.extend(&self.parts[part]);
        }
        ascending(values)
    }
}
