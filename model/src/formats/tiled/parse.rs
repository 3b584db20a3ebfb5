//! From either form of a file to its tree.

use std::path::Path;

use super::classes::{self, Classes};
use super::node::Node;
use crate::Error;
use crate::files::json::{self, Json, Outline};
use crate::files::{limits, paths, xml};
use crate::memory::check_memory;

/// The most that an element or an attribute takes in a tree.
const PART_BYTES: u64 = 160;
/// What a number in a list of tiles takes, with room for the list to grow.
const NUMBER_BYTES: u64 = 12;
/// The copies of a map's tree that live at once: the entry's, the level's and an output's among them.
const COPIES: u64 = 5;

/// The tree of a map or a tile set, or `None` if `bytes` are some other file.
pub(crate) fn parse(path: &Path, bytes: &[u8]) -> Result<Option<Node>, Error> {
    let mut root = if json::is_object(bytes) {
        let mut root = of_json(bytes)?;
        if let Some(root) = root.as_mut().filter(|it| classes::are_in(it)) {
            Classes::around(path, &mut Vec::new()).type_members(root, paths::folder_of(path));
        }
        root
    } else if xml::is_xml(bytes) {
        let source = xml::File::decode(path, bytes)?;
        let document = source.parse()?;
        if !["map", "tileset"].contains(&document.root().tag()) {
            return Ok(None);
        }
        check_memory(tree_bytes(document.parts(), bytes))?;
        Some(Node::of_xml(document.root()))
    } else {
        None
    };
    root.iter_mut().for_each(|root| root.anchor(paths::folder_of(path)));
    Ok(root)
}

fn of_json(bytes: &[u8]) -> Result<Option<Node>, Error> {
    let outline = Outline::of(bytes, &["rule", "layers", "tilewidth", "tilesets"])?;
    let tag = match outline.has[..] {
        [false, true, true, _] | [false, true, _, true] => "map",
        [false, false, true, _] => "tileset",
        _ => return Ok(None),
    };
    paths::check_length(bytes.len() as u64, limits::LEVEL_FILE_BYTES)?;
    // A member is two of these, and becomes one attribute.
    let parts = outline.brackets + (outline.texts + outline.others) / 2;
    check_memory(tree_bytes(parts, bytes) + NUMBER_BYTES * outline.numbers)?;
    Ok(Some(super::json::node(tag, &json::parse::<Json>(bytes)?.0)))
}

fn tree_bytes(parts: u64, file: &[u8]) -> u64 {
    COPIES * (PART_BYTES * parts + file.len() as u64)
}
