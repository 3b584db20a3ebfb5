//! The files of the Tiled editor: maps, and tile sets with Wang sets. `docs/levels.md` says what
//! is read. Its XML and its JSON both become a [`Node`] first.

mod base;
mod cells;
mod data;
mod gid;
mod json;
mod layer_order;
mod layers;
mod map;
mod names;
mod node;
mod numbering;
mod parse;
mod read;
mod references;
mod sprites;
mod terrains;
mod tile_sets;
pub(crate) mod wang;

pub(crate) use gid::variant_flags;

pub use map::recorded_recipe;
pub(crate) use map::{Keeping, TiledMap};
pub(crate) use node::Node;
pub(crate) use parse::parse;
pub(crate) use read::Maps;
