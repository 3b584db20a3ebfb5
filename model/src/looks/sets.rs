//! Sets of a model's values, as the command line writes them:
//!
//! ```text
//! set  = ["!"] item {"," item}
//! item = name {"&" ["!"] name}
//! ```
//!
//! A value may be called anything, so a text is cut only if it names nothing as it stands.

use super::Looks;
use super::names::Named;
use crate::Error;
use crate::constraint::Drawing;
use crate::files::picture::Pixel;
use crate::files::table::{split, unquoted};

/// What a set stands for.
#[derive(Debug)]
pub struct Selection {
    /// Per value, whether it is in the set. A tile is if it shows one of the set's colours.
    pub members: Vec<bool>,
    /// If the set names a colour of tiles: which of their pixels are in it, or why that is not known.
    pub drawing: Option<Result<Drawing, Error>>,
}

/// What is in each of some names, or out of those that are taken away.
struct Item {
    /// Per value.
    members: Vec<bool>,
    /// The same, by the names that are no colour of tiles.
    candidates: Vec<bool>,
    /// The others, each with whether a pixel is to have it or to lack it.
    colours: Vec<(Pixel, bool)>,
}

impl Item {
    /// Each name comes with whether it is kept.
    fn of(names: impl IntoIterator<Item = (Named, bool)>, values: usize) -> Self {
        let mut item =
            Self { members: vec![true; values], candidates: vec![true; values], colours: vec![] };
        for (Named { values: picked, colour }, is_kept) in names {
            for value in (0..values).filter(|it| picked.binary_search(it).is_ok() != is_kept) {
                item.members[value] = false;
                item.candidates[value] &= colour.is_some();
            }
            item.colours.extend(colour.map(|it| (it, is_kept)));
        }
        item
    }

    fn holds(&self, pixel: Pixel) -> bool {
        self.colours.iter().all(|&(colour, is_kept)| (pixel == colour) == is_kept)
    }
}

impl Looks {
    pub(crate) fn select(&self, text: &str, wraps: bool) -> Result<Selection, Error> {
        let count = self.legend.values();
        let alone = |named| vec![Item::of([(named, true)], count)];
        // A level may have a value such as `!` or `,`.
        let whole = self.plainly_named(text);
        let others = text.trim().strip_prefix('!').filter(|_| whole.is_none());
        let list = others.unwrap_or(text).trim();
        let items = match whole {
            Some(named) => alone(named),
            // A property's value may hold commas.
            None => (split(list, ',').into_iter().map(|it| self.item(it)))
                .collect::<Result<_, _>>()
                .or_else(|error| self.values_named(list).map(alone).ok_or(error))?,
        };
        let member = |value: usize| items.iter().any(|it| it.members[value]) != others.is_some();
        let mask = |value: usize| {
            let items = Vec::from_iter(items.iter().filter(|it| it.candidates[value]));
            let holds = |pixel| items.iter().any(|it| it.holds(pixel)) != others.is_some();
            self.pixels_of(value).into_iter().map(holds).collect()
        };
        let drawing = |tile| Drawing { tile, masks: (0..count).map(mask).collect() };
        let has_colours = items.iter().any(|it| !it.colours.is_empty());
        Ok(Selection {
            members: (0..count).map(member).collect(),
            drawing: has_colours.then(|| self.tile_as_drawn(wraps).map(drawing)),
        })
    }

    fn item(&self, text: &str) -> Result<Item, Error> {
        let named = |name: &str| self.values_named(&unquoted(name));
        let part = |(at, name): (usize, &str)| {
            let taken = name.strip_prefix('!').filter(|_| at > 0).map(str::trim);
            let found = named(name).map(|it| (it, true)).or_else(|| Some((named(taken?)?, false)));
            match taken.unwrap_or(name) {
                "" if found.is_none() && !text.is_empty() => {
                    Err(Error::new("an & needs a name on each side, as in A&B or A&!B"))
                }
                name => found.ok_or_else(|| self.unknown(&unquoted(name))),
            }
        };
        let names = match named(text) {
            Some(whole) => vec![(whole, true)],
            None => split(text, '&').into_iter().enumerate().map(part).collect::<Result<_, _>>()?,
        };
        Ok(Item::of(names, self.legend.values()))
    }

    /// The sides of a tile, if tiles meet edge to edge in a picture or a voxel model.
    fn tile_as_drawn(&self, wraps: bool) -> Result<[usize; 3], Error> {
        let fills_its_cell = self.value_picture(0).dimensions() == self.step.into();
        match self.voxels() {
            Some(voxels) => Ok([voxels.tiles.side(); 3]),
            _ if self.is_side_by_side() && (fills_its_cell || wraps) => {
                Ok([self.step[0] as usize, self.step[1] as usize, 1])
            }
            _ => Err(Error::new(
                "these tiles overlap as they are drawn, so name tiles and not a colour",
            )),
        }
    }
}
