//! From either form of a file to its tree.

use std::path::Path;

use super::node::Node;
use crate::Error;
use crate::files::{json, paths, xml};

/// The tree of a map or a tile set, or `None` if `bytes` are some other file.
pub(crate) fn parse(path: &Path, bytes: &[u8]) -> Result<Option<Node>, Error> {
    let mut root = if json::is_object(bytes) {
        super::json::read(bytes)?
    } else if xml::is_xml(bytes) {
        let source = xml::File::decode(path, bytes)?;
        let document = source.parse()?;
        ["map", "tileset"].contains(&document.root().tag()).then(|| Node::of_xml(document.root()))
    } else {
        None
    };
    root.iter_mut().for_each(|root| root.anchor(paths::folder_of(path)));
    Ok(root)
}
