//! Which layer of one map is which of another, and where a layer goes that a map lacks.

use super::layers::names;
use super::node::Node;
use crate::Error;

/// For each tile layer of `theirs`, the place of the one of `ours` that has its name. If both have
/// as many, the rest are paired in their order.
pub(super) fn matches(ours: &Node, theirs: &Node) -> Vec<Option<usize>> {
    let (ours, theirs) = (names(ours), names(theirs));
    let mut free = Vec::from_iter(0..ours.len());
    let by_name = |name: &String| Some(free.remove(free.iter().position(|&it| ours[it] == *name)?));
    let named = Vec::from_iter(theirs.iter().map(by_name));
    let mut free = free.into_iter().filter(|_| ours.len() == theirs.len());
    named.into_iter().map(|place| place.or_else(|| free.next())).collect()
}

/// [`matches()`], where each layer must have one.
pub(super) fn all_matches(ours: &Node, theirs: &Node) -> Result<Vec<usize>, Error> {
    matches(ours, theirs).into_iter().collect::<Option<_>>().ok_or_else(|| {
        let [ours, theirs] = [ours, theirs].map(|map| names(map).len());
        Error::new(format!(
            "it has {theirs} tile layers, and the level {ours}, and their names differ"
        ))
    })
}

/// A cell's tiles in so many layers, each at the place of its own.
pub(super) fn restacked(stack: &[u32], places: &[usize], layers: usize) -> Vec<u32> {
    let mut restacked = vec![0; layers];
    places.iter().zip(stack).for_each(|(&place, &gid)| restacked[place] = gid);
    restacked
}

/// Copies tile layer `layer` of `theirs` into `ours`, within copies of its groups, and above the
/// lowest `below` layers and their groups. Returns its place.
pub(super) fn adopt(ours: &mut Node, below: usize, theirs: &Node, layer: usize) -> usize {
    let mut next_id = ours.parsed("nextlayerid").ok().flatten().unwrap_or(1);
    next_id = last_id(ours).saturating_add(1).max(next_id);
    let branch = branch(theirs, layer, &mut next_id);
    ours.set("nextlayerid", next_id);
    let (mut place, mut at) = (0, ours.children.len());
    for (index, child) in ours.children.iter().enumerate() {
        if place >= below && depth(child) > 0 {
            at = index;
            break;
        }
        place += depth(child);
    }
    ours.children.splice(at..at, branch);
    place
}

/// How many tile layers a node is or holds.
fn depth(node: &Node) -> usize {
    if node.tag == "layer" { 1 } else { names(node).len() }
}

fn last_id(parent: &Node) -> u32 {
    let tags = ["layer", "group", "objectgroup", "imagelayer"];
    let layers = parent.children.iter().filter(|it| tags.contains(&&it.tag[..]));
    layers.map(|it| last_id(it).max(it.parsed("id").ok().flatten().unwrap_or(0))).max().unwrap_or(0)
}

/// The child of `parent` that is or holds tile layer `layer`, with no other layer and fresh ids.
fn branch(parent: &Node, mut layer: usize, next_id: &mut u32) -> Option<Node> {
    let holds = |child: &&Node| layer.checked_sub(depth(child)).map(|left| layer = left).is_none();
    let child = parent.children.iter().find(holds)?;
    let mut copy = child.clone().with("id", *next_id);
    *next_id = next_id.saturating_add(1);
    if child.tag != "layer" {
        copy.children.retain(|it| depth(it) == 0);
        copy.children.extend(branch(child, layer, next_id));
    }
    Some(copy)
}
