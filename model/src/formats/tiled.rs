//! The files of the Tiled editor: maps, and tile sets with Wang sets. `docs/levels.md` says what
//! is read. Its XML and its JSON both become a [`Node`] first.

mod base;
mod cells;
mod choice;
mod classes;
mod data;
mod gid;
mod images;
mod json;
mod layer_order;
mod layers;
mod map;
mod names;
mod node;
mod numbering;
mod objects;
mod parse;
mod read;
mod read_back;
pub(crate) mod recipe;
mod rectangles;
mod references;
mod sprites;
pub(crate) mod stack;
mod terrains;
mod tile_sets;
pub(crate) mod wang;

pub(crate) use choice::Choice;
pub(crate) use classes::Classes;
pub(crate) use gid::variant_flags;
pub(crate) use map::TiledMap;
pub(crate) use node::Node;
pub(crate) use parse::parse;
pub(crate) use read::Maps;
