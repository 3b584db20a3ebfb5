//! Every name that a set can use, and how much it picks.

use super::Looks;
use super::groups::Sort;
use crate::learn::numbered;
use crate::order::sort_by_key;

/// A model's names, with their shares.
#[derive(Debug)]
pub struct Census {
    /// What they are shares of: the `example`, or the `weights` if there is none.
    pub whole: &'static str,
    /// In the order of their numbers.
    pub values: Vec<CountedValue>,
    /// The other names, by kind.
    pub names: Vec<CountedName>,
}

/// One value.
#[derive(Debug)]
pub struct CountedValue {
    /// Its own name.
    pub name: String,
    /// From 0 to 1.
    pub share: f64,
    /// The places in [`Census::names`] of its tiles' classes, and then of their terrains.
    pub labels: Vec<usize>,
}

/// A name that may pick several values.
#[derive(Debug)]
pub struct CountedName {
    /// As a set spells it, but for any quotes.
    pub name: String,
    /// `tile`, `class`, `property`, `terrain`, `layer` or `collides`.
    pub kind: &'static str,
    /// How many values it picks.
    pub values: usize,
    /// The sum of their shares.
    pub share: f64,
}

/// A share as a percentage, which is 0 or 100 only if it is exactly so.
pub fn percentage(share: f64) -> String {
    match 100.0 * share {
        rare if 0.0 < rare && rare < 0.095 => "<0.1%".into(),
        few if 0.0 < few && few < 9.95 => format!("{few:.1}%"),
        most if (99.5..100.0 - 1e-9).contains(&most) => ">99%".into(),
        share => format!("{share:.0}%"),
    }
}

impl Looks {
    /// `mix` holds the share of each value in the examples.
    pub(crate) fn census(&self, mix: Option<Vec<f64>>) -> Census {
        let whole = if mix.is_some() { "example" } else { "weights" };
        let shares = mix.unwrap_or_else(|| crate::shares::shares(self.weights.clone()));
        let own = self.value_names();
        let value = |(name, &share): (&String, _)| CountedValue {
            name: name.clone(),
            share,
            labels: Vec::new(),
        };
        let mut values = Vec::from_iter(own.iter().zip(&shares).map(value));

        let (tiles, tile_of) = numbered(own.iter().filter_map(|it| self.tile_of(it)));
        let mut groups = Vec::from_iter(tiles.into_iter().map(|it| (Sort::Tile, it, Vec::new())));
        tile_of.iter().enumerate().for_each(|(value, &it)| groups[it as usize].2.push(value));
        let mut named = Vec::from_iter(self.groups.names());
        sort_by_key(&mut named, |&(sort, name)| (sort, name.parse::<u32>().ok()));
        let named = named.into_iter().map(|(sort, it)| (sort, it, self.groups.values(&[sort], it)));

        let mut names = Vec::new();
        for (sort, name, picked) in groups.into_iter().chain(named) {
            if matches!(sort, Sort::Class | Sort::Terrain) {
                picked.iter().for_each(|&it| values[it].labels.push(names.len()));
            }
            let share = picked.iter().map(|&it| shares[it]).sum::<f64>().min(1.0);
            names.push(CountedName {
                name: name.into(),
                kind: sort.word(),
                values: picked.len(),
                share,
            });
        }
        Census { whole, values, names }
    }
}
