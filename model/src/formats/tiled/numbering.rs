//! Which tile a global number means, so that maps which number their tiles differently agree.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use super::gid::TILE_BITS;
use super::images;
use super::node::Node;
use super::references::is_same_file;
use super::tile_sets::read_outer;
use crate::Error;
use crate::files::paths;
use crate::learn::numbered;
use crate::order::sort_by_key;

/// A map's tile sets, from the lowest first number.
pub(super) struct Numbering(Vec<NumberedSet>);

pub(super) struct NumberedSet {
    pub(super) first: u32,
    /// As the map has it.
    pub(super) node: Node,
    /// `None` if its file cannot be read.
    art: Option<Art>,
}

/// Where a set's tiles come from.
struct Art {
    /// The path of its sheet, or of each tile's own picture with that tile's number.
    pictures: Vec<(Option<u32>, String)>,
    /// The tiles' width and height, the margin and the spacing.
    cut: [u32; 4],
    /// How many numbers it says that it takes.
    count: u32,
    /// See [`Art::digest`].
    digest: OnceCell<Option<u64>>,
}

/// How surely two sets are one, from the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    /// They lie in different folders, and so many parts at the ends of their paths are alike.
    Copy(usize),
    Same,
}

/// How two paths are told to be one file.
type SamePath = fn(&str, &str) -> bool;

const WHOLE_PATH: SamePath = is_same_file;
/// For a map that was moved or copied since it was written.
const FILE_NAME: SamePath =
    |ours, theirs| Path::new(ours).file_name() == Path::new(theirs).file_name();

impl Art {
    fn of(set: &Node) -> Self {
        let picture = |holder: &Node| {
            let address = images::address(holder.child("image")?).unwrap_or(set.name().into());
            Some((holder.parsed("id").ok()?, address.into_owned()))
        };
        let number = |name| set.parsed(name).ok().flatten().unwrap_or(0);
        let ids = set.all("tile").filter_map(|tile| tile.parsed::<u32>("id").ok().flatten());
        Self {
            count: ids.map(|id| id.saturating_add(1)).fold(number("tilecount"), u32::max),
            pictures: [set].into_iter().chain(set.all("tile")).filter_map(picture).collect(),
            cut: ["tilewidth", "tileheight", "margin", "spacing"].map(number),
            digest: OnceCell::new(),
        }
    }

    /// A hash of its pictures and of how they are cut, unless one cannot be read.
    fn digest(&self) -> Option<u64> {
        *self.digest.get_or_init(|| {
            let mut hasher = DefaultHasher::new();
            let (ids, addresses): (Vec<_>, Vec<_>) = self.pictures.iter().cloned().unzip();
            // Many tiles may share a picture.
            let (addresses, places) = numbered(addresses);
            (self.cut, ids, places).hash(&mut hasher);
            for address in addresses {
                images::bytes(&address).ok()?.hash(&mut hasher);
            }
            Some(hasher.finish())
        })
    }

    fn is(&self, other: &Self, same: SamePath) -> bool {
        let mut pairs = self.pictures.iter().zip(&other.pictures);
        (self.cut, self.pictures.len()) == (other.cut, other.pictures.len())
            && pairs.all(|((id, path), (their_id, theirs))| id == their_id && same(path, theirs))
    }
}

impl NumberedSet {
    fn of(node: &Node) -> Result<Self, Error> {
        let art = match node.get("source") {
            Some(file) => read_outer(file.as_ref()).ok().as_ref().map(Art::of),
            None => Some(Art::of(node)),
        };
        Ok(Self { first: node.required("firstgid")?, node: node.clone(), art })
    }

    /// Two sets in files are one if the files are. An embedded one is known by its pictures.
    fn is(&self, other: &Self, same: SamePath) -> bool {
        match (self.node.get("source"), other.node.get("source"), &self.art, &other.art) {
            (Some(ours), Some(theirs), ..) => same(ours, theirs),
            (.., Some(ours), Some(theirs)) => ours.is(theirs, same),
            _ => false,
        }
    }

    /// A set of the same file name in another folder is a copy, unless its pictures differ.
    fn likeness(&self, other: &Self) -> Option<Likeness> {
        if self.is(other, WHOLE_PATH) {
            return Some(Likeness::Same);
        }
        let digest = |set: &Self| set.art.as_ref()?.digest();
        let is_copy = self.is(other, FILE_NAME)
            && digest(self).zip(digest(other)).is_none_or(|(ours, theirs)| ours == theirs);
        let parts = self.path().iter().rev().zip(other.path().iter().rev());
        is_copy.then(|| Likeness::Copy(parts.take_while(|(ours, theirs)| ours == theirs).count()))
    }

    /// That of its file, or else of its first picture.
    fn path(&self) -> &Path {
        let picture = self.art.as_ref().and_then(|art| art.pictures.first()).map(|it| &it.1[..]);
        Path::new(self.node.get("source").or(picture).unwrap_or_default())
    }

    /// Whether its file or a picture is not where it says.
    fn is_lost(&self) -> bool {
        let is_lost =
            |(_, it): &(_, String)| images::file(it).is_some_and(|it| !paths::is_file(it));
        self.art.as_ref().is_none_or(|art| art.pictures.iter().any(is_lost))
    }

    /// What a message calls it.
    pub(super) fn label(&self) -> String {
        let file = self.node.get("source").and_then(|it| Path::new(it).file_name()?.to_str());
        file.or(self.node.get("name")).unwrap_or("a tile set").into()
    }
}

/// The one of `sets` that is of the greatest `likeness` to `theirs`. A map may hold one set twice.
fn likeliest<'a>(
    sets: impl Iterator<Item = &'a NumberedSet>,
    theirs: &NumberedSet,
    likeness: &dyn Fn(&NumberedSet) -> Option<Likeness>,
) -> Option<(&'a NumberedSet, Likeness)> {
    sets.filter_map(|set| Some((set, likeness(set)?))).min_by_key(|&(set, likeness)| {
        (Reverse(likeness), set.node.name() != theirs.node.name(), set.first != theirs.first)
    })
}

impl Numbering {
    pub(super) fn of(map: &Node) -> Result<Self, Error> {
        let mut sets = map.all("tileset").map(NumberedSet::of).collect::<Result<Vec<_>, _>>()?;
        sort_by_key(&mut sets, |set| set.first);
        Ok(Self(sets))
    }

    /// The set that holds a tile.
    pub(super) fn set_of(&self, gid: u32) -> Option<&NumberedSet> {
        self.0.iter().rfind(|set| gid != 0 && set.first <= gid & TILE_BITS)
    }

    /// Our number for tile `gid` of another map's set, with its flips, in the set that is of the
    /// greatest `likeness` to that one.
    fn number(
        &self,
        gid: u32,
        theirs: &NumberedSet,
        likeness: &dyn Fn(&NumberedSet) -> Option<Likeness>,
    ) -> Option<u32> {
        let id = (gid & TILE_BITS) - theirs.first;
        let ends = self.0.iter().skip(1).map(|next| next.first).chain([TILE_BITS + 1]);
        let roomy =
            self.0.iter().zip(ends).filter(|(set, end)| set.first.saturating_add(id) < *end);
        let (ours, _) = likeliest(roomy.map(|(set, _)| set), theirs, likeness)?;
        Some((ours.first + id) | gid & !TILE_BITS)
    }

    /// Our number for a tile, if we have its very set.
    pub(super) fn same_number(&self, gid: u32, theirs: &NumberedSet) -> Option<u32> {
        self.number(gid, theirs, &|set| set.is(theirs, WHOLE_PATH).then_some(Likeness::Same))
    }

    /// The same, or else if we have a copy of it.
    pub(super) fn likeliest_number(&self, gid: u32, theirs: &NumberedSet) -> Option<u32> {
        self.number(gid, theirs, &|set| set.likeness(theirs))
    }

    /// The same for a tile of `level`, in a set of ours that stands for no other of the level's.
    pub(super) fn number_to_write(&self, gid: u32, level: &Self) -> Option<u32> {
        let theirs = level.set_of(gid)?;
        self.number(gid, theirs, &|set| {
            let likeness = set.likeness(theirs)?;
            level.0.iter().all(|other| set.likeness(other) <= Some(likeness)).then_some(likeness)
        })
    }

    /// The first number after all the sets.
    pub(super) fn end(&self) -> u32 {
        let count = |set: &NumberedSet| set.art.as_ref().map_or(1, |art| art.count.max(1));
        self.0.iter().map(|set| set.first.saturating_add(count(set))).fold(1, u32::max)
    }

    /// Corrects another map's tile set by the same one of ours: where it lies, if that map was moved
    /// without it, and the size of its picture.
    pub(super) fn mend(&self, node: &mut Node) -> Result<(), Error> {
        let theirs = NumberedSet::of(node)?;
        let found = likeliest(self.0.iter(), &theirs, &|set| set.likeness(&theirs));
        let Some((ours, _)) = found.filter(|it| it.1 == Likeness::Same || theirs.is_lost()) else {
            return Ok(());
        };
        match (ours.node.child("image"), node.children.iter_mut().find(|it| it.tag == "image")) {
            (Some(true_image), Some(image)) => {
                let copy = |from: &Node, to: &mut Node, names: &[&str]| {
                    names
                        .iter()
                        .for_each(|name| from.get(name).iter().for_each(|it| to.set(name, it)));
                };
                copy(true_image, image, &["source", "width", "height"]);
                copy(&ours.node, node, &["tilecount", "columns"]);
            }
            _ if theirs.is_lost() => *node = ours.node.clone().with("firstgid", theirs.first),
            _ => {}
        }
        Ok(())
    }

    /// Adds a set whose first number is above the others'.
    pub(super) fn push(&mut self, set: &Node) -> Result<(), Error> {
        self.0.push(NumberedSet::of(set)?);
        Ok(())
    }
}
