//! Tile-set files: `<set>` with its tiles, neighbours and subsets.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::symmetry::{Symmetry, TileSet};
use crate::files::picture::{self, Picture};
use crate::files::text::{did_you_mean, quote, tidy};
use crate::files::xml::{self, Element};
use crate::files::{bundle, limits, paths};
use crate::looks::Looks;
use crate::looks::transform::transformed;
use crate::{Error, Message, Rules, Setting};

/// The name of a tile-set file that is opened by itself.
pub(crate) fn name(path: &Path) -> String {
    match path.canonicalize() {
        Ok(whole) if is_older_dialect(path) && !bundle::is_in_use() => {
            paths::stem(paths::folder_of(&whole))
        }
        _ => paths::stem(path),
    }
}

fn is_older_dialect(path: &Path) -> bool {
    paths::stem(path).eq_ignore_ascii_case("data")
}

pub(crate) fn build(
    source: &xml::File,
    subset: Option<&str>,
    warnings: &mut Vec<Message>,
) -> Result<Looks, Error> {
    warnings.extend(source.warnings());
    let document = source.parse()?;
    let root = document.root();
    if !root.is("set") {
        return Err(root.error(format!("the root is <{}>, not <set>", root.tag())));
    }
    root.expect_attributes(&["unique", "size"], warnings);
    let sections = root.children_among(&["tiles", "neighbors", "subsets"], warnings);
    let mut items = |section: &str, tag: &str, attributes: &[&str]| {
        let found = sections.iter().filter(|it| it.is(section));
        let items: Vec<_> = found.flat_map(|it| it.children_among(&[tag], warnings)).collect();
        items.iter().for_each(|item| item.expect_attributes(attributes, warnings));
        items
    };
    let tiles = items("tiles", "tile", &["name", "symmetry", "weight"]);
    let neighbours = items("neighbors", "neighbor", &["left", "right", "top", "bottom"]);
    let subsets = items("subsets", "subset", &["name"]);

    let tiles = Tiles::read(root, &tiles)?;
    let wanted = subset.map(tidy);
    let chosen = tiles.subset(root, wanted.as_deref(), &subsets, warnings)?;
    let mut pictures = Pictures::new(root)?;
    let mut set = TileSet::default();
    let mut patterns = vec![None; tiles.list.len()];
    for (index, tile) in tiles.list.iter().enumerate() {
        if chosen.as_ref().is_none_or(|chosen| chosen.contains(&index)) {
            let variants = pictures.of(tile)?;
            if !pictures.unique && !tile.symmetry.is_shown_by(&variants) {
                tile.element.warn(warnings, || {
                    "its edges lack its symmetry, so lines will break; an L joins top and right, a T \
                     is the same in a left-right mirror, and F has no symmetry"
                        .into()
                });
            }
            patterns[index] = Some(set.add(&tile.name, tile.symmetry, tile.weight, variants));
        }
    }
    for neighbour in neighbours {
        let mut side = |name| -> Result<Option<usize>, Error> {
            let (tile, k) = tiles.variant(neighbour, &neighbour.required(name)?, warnings)?;
            Ok(patterns[tile].map(|images| images[k]))
        };
        let has = |names: [&str; 2]| names.iter().any(|it| neighbour.text(it).is_some());
        let is_upright = has(["top", "bottom"]);
        if is_upright && let (Some(top), Some(bottom)) = (side("top")?, side("bottom")?) {
            set.allow_upright(top, bottom);
        }
        if (!is_upright || has(["left", "right"]))
            && let (Some(left), Some(right)) = (side("left")?, side("right")?)
        {
            set.allow(left, right);
        }
    }
    set.finish().map_err(|error| error.in_file(root.file()))
}

struct Tile<'a> {
    element: Element<'a>,
    name: String,
    symmetry: Symmetry,
    weight: f64,
}

struct Tiles<'a> {
    list: Vec<Tile<'a>>,
    index_of: FxHashMap<String, usize>,
}

impl<'a> Tiles<'a> {
    fn read(root: Element, elements: &[Element<'a>]) -> Result<Self, Error> {
        let mut tiles = Self { list: Vec::new(), index_of: FxHashMap::default() };
        let mut patterns = 0;
        for &element in elements {
            let name = element.required("name")?;
            if let Some(earlier) = tiles.index_of.insert(name.clone(), tiles.list.len()) {
                let place = tiles.list[earlier].element.place();
                return Err(element.error(format!("a duplicate of the tile on {place}")));
            }
            let symmetry =
                element.parsed("symmetry", "X, I, \\, L, T or F", Symmetry::from_letter)?;
            let symmetry = symmetry.unwrap_or(Symmetry::X);
            let weight =
                element.parsed("weight", "a number like 0.5, and not negative", |value| {
                    value.parse().ok().filter(|weight: &f64| weight.is_finite() && *weight >= 0.0)
                })?;
            patterns += symmetry.variants();
            if patterns > Rules::MAX_PATTERNS {
                let most = Rules::MAX_PATTERNS;
                return Err(element.error(format!(
                    "over the limit of {most} patterns; the tiles before it would fit"
                )));
            }
            tiles.list.push(Tile { element, name, symmetry, weight: weight.unwrap_or(1.0) });
        }
        if tiles.list.is_empty() {
            return Err(root.error("the set has no <tile> inside <tiles>"));
        }
        Ok(tiles)
    }

    fn index(&self, at: Element, name: &str) -> Result<usize, Error> {
        self.index_of.get(name).copied().ok_or_else(|| {
            let hint = did_you_mean(name, self.list.iter().map(|tile| tile.name.as_str()));
            at.error(format!("there is no tile {}{hint}", quote(name)))
        })
    }

    /// The tile and the K of `NAME K`. A name may itself hold spaces and end in a number.
    fn variant(
        &self,
        at: Element,
        text: &str,
        warnings: &mut Vec<Message>,
    ) -> Result<(usize, usize), Error> {
        let split =
            text.rsplit_once(' ').and_then(|(name, k)| Some((name, k.parse::<usize>().ok()?)));
        match (self.index_of.get(text), split) {
            (Some(&tile), Some((name, k))) if self.index_of.contains_key(name) => {
                let (text, name) = (quote(text), quote(name));
                at.warn(warnings, || {
                    format!(
                        "{text} is read as the tile of that name, not as {name} turned {k} times"
                    )
                });
                Ok((tile, 0))
            }
            (None, Some((name, k))) => {
                let tile = self.index(at, name)?;
                if k >= 8 {
                    at.warn(warnings, || {
                        format!("{} is read as variant {}: a tile has 8", quote(text), k % 8)
                    });
                }
                Ok((tile, k % 8))
            }
            _ => Ok((self.index(at, text)?, 0)),
        }
    }

    /// The tiles of the `wanted` subset. A mistake in another subset is only a warning.
    fn subset(
        &self,
        root: Element,
        wanted: Option<&str>,
        subsets: &[Element],
        warnings: &mut Vec<Message>,
    ) -> Result<Option<FxHashSet<usize>>, Error> {
        let (mut names, mut chosen) = (Vec::new(), None);
        for &subset in subsets {
            let name = subset.required("name")?;
            let members = subset.children_among(&["tile"], warnings);
            if wanted != Some(&name) && warnings.len() >= xml::MOST_WARNINGS {
                // Each suggestion scans every tile, and none would be shown.
                names.push(name);
                continue;
            }
            let members: Result<FxHashSet<usize>, Error> =
                members.iter().map(|&tile| self.index(tile, &tile.required("name")?)).collect();
            match (wanted == Some(&name), members) {
                (true, _) if chosen.is_some() => return Err(subset.error("a duplicate subset")),
                (true, Ok(none)) if none.is_empty() => return Err(subset.error("it has no tiles")),
                (true, members) => chosen = Some(members?),
                (false, Err(error)) => xml::warn(warnings, || error),
                (false, Ok(_)) => {}
            }
            names.push(name);
        }
        let (Some(wanted), None) = (wanted, &chosen) else { return Ok(chosen) };
        let known: Vec<String> = names.iter().take(20).map(|it| quote(it)).collect();
        let known = if known.is_empty() { "none".into() } else { known.join(", ") };
        let hint = did_you_mean(wanted, names.iter().map(String::as_str));
        // It names no file, so that it points to the entry that asked for the subset.
        let file = root.file().file_name().unwrap_or_default().display();
        let cause = format!("{file} has no subset {} (it has {known}){hint}", quote(wanted));
        Err(Error::new(cause).blaming(Setting::subset))
    }
}

/// Reads the tiles' pictures, and sees that they are of one size.
struct Pictures<'a> {
    folder: &'a Path,
    /// The ways from `folder` to the pictures, the usual one first.
    prefixes: [String; 2],
    unique: bool,
    /// The size that they must have, and what says so.
    size: Option<((u32, u32), String)>,
    pixels: u64,
}

impl<'a> Pictures<'a> {
    fn new(root: Element<'a>) -> Result<Self, Error> {
        let mut prefixes = [format!("{}/", paths::stem(root.file())), String::new()];
        if is_older_dialect(root.file()) {
            prefixes.reverse();
        }
        Ok(Self {
            folder: paths::folder_of(root.file()),
            prefixes,
            unique: root.flag("unique")?.unwrap_or(false),
            size: root.whole_number("size")?.map(|side| ((side, side), "the set's size".into())),
            pixels: 0,
        })
    }

    /// A picture of each variant of `tile`.
    fn of(&mut self, tile: &Tile) -> Result<Vec<Picture>, Error> {
        let variants = 0..tile.symmetry.variants();
        if self.unique {
            return variants.map(|k| self.read(tile, &format!("{} {k}", tile.name), 1)).collect();
        }
        let picture = self.read(tile, &tile.name, variants.len())?;
        let (width, height) = picture.dimensions();
        if variants.len() > 1 && width != height {
            let cause = format!("its picture is {width}x{height}, and only a square can be turned");
            return Err(tile.element.error(cause));
        }
        Ok(variants.map(|k| transformed(&picture, k)).collect())
    }

    fn read(&mut self, tile: &Tile, stem: &str, copies: usize) -> Result<Picture, Error> {
        let fail = |cause: String| tile.element.error(cause);
        let find = |prefix| picture::find(self.folder, &format!("{prefix}{stem}"));
        let path = self.prefixes.iter().find_map(find);
        let path = path
            .ok_or_else(|| fail(format!("there is no picture {}{stem}.png", self.prefixes[0])))?;
        let picture = picture::read(&path).map_err(|error| fail(error.to_string()))?;
        let (width, height) = picture.dimensions();
        let (size, source) = self
            .size
            .get_or_insert_with(|| ((width, height), format!("tile {}", quote(&tile.name))));
        if *size != (width, height) {
            let (path, (across, down)) = (path.display(), size);
            return Err(fail(format!(
                "{path} is {width}x{height}, but {source} is {across}x{down}"
            )));
        }
        self.pixels += u64::from(width * height) * copies as u64;
        if self.pixels > limits::PATTERN_PIXELS {
            return Err(fail(format!(
                "the tiles are over the limit of {} pixels in all; 1024 of 256x256 would fit",
                limits::PATTERN_PIXELS
            )));
        }
        Ok(picture)
    }
}
