//! Which layer of one map is which of another, and where a layer goes that a map lacks.

use super::choice::Choice;
use super::layers::{self, names};
use super::node::Node;
use crate::files::text::quote;
use crate::{Error, Message, Setting, advice, ensure, message};

const TAGS: [&str; 4] = ["layer", "group", "objectgroup", "imagelayer"];

/// For each of the layers that are called `theirs`, the place of the one of `ours` that has its name.
/// If both are as many, the rest are paired in their order.
pub(super) fn matches(ours: &[String], theirs: &[String]) -> Vec<Option<usize>> {
    let mut free = Vec::from_iter(0..ours.len());
    let by_name = |name: &String| Some(free.remove(free.iter().position(|&it| ours[it] == *name)?));
    let named = Vec::from_iter(theirs.iter().map(by_name));
    let mut free = free.into_iter().filter(|_| ours.len() == theirs.len());
    named.into_iter().map(|place| place.or_else(|| free.next())).collect()
}

/// For each tile layer of a map of pins or an output, its place among those of the `level`, if it
/// stands for one.
pub(super) fn places(
    level: &Node,
    map: &Node,
    choice: Choice,
) -> Result<Vec<Option<usize>>, Error> {
    let (ours, theirs) = (names(level), names(map));
    let is_sketch = choice.pin_layers.is_some();
    if theirs.is_empty() && !is_sketch {
        let has_objects = !map.layers("objectgroup").is_empty();
        let remedy =
            advice!["; ", Setting::pin_layers, " draws tiles around a sketch's rectangles"];
        return Err(Error::saying(message![
            "the map has no tile layer",
            has_objects.then_some(remedy)
        ]));
    }
    if theirs.len() <= ours.len() && !is_sketch {
        return places_of(level, map, &vec![true; theirs.len()]);
    }
    let named = layers::picks_where(map, &|name| ours.iter().any(|it| it == name));
    let count = |picks: &[bool]| picks.iter().filter(|&&it| it).count();
    let chosen = choice.layers.map(|it| layers::picks(map, Some(it)));
    let picks = match (chosen, count(&named)) {
        // A tile set names no layer, and layers in different groups may share a name.
        (Some(Ok(chosen)), _) if count(&chosen) == ours.len() => chosen,
        (Some(chosen), found) if found > ours.len() || found == 0 && !is_sketch => chosen?,
        (_, 0) if !is_sketch => {
            let lacking = layers::lacking(map, "layer", &ours[0]);
            let remedy = advice!["; ", Setting::layers, " names the one to use"];
            return Err(Error::saying(message![&lacking, (ours.len() == 1).then_some(remedy)]));
        }
        _ => named,
    };
    places_of(level, map, &picks)
}

/// The same, where just the layers that are picked must each stand for one.
pub(super) fn places_of(
    level: &Node,
    map: &Node,
    picks: &[bool],
) -> Result<Vec<Option<usize>>, Error> {
    let picked = names(map).into_iter().zip(picks).filter(|it| *it.1);
    let (ours, theirs) = (names(level), Vec::from_iter(picked.map(|it| it.0)));
    let matched = matches(&ours, &theirs);
    ensure!(
        !matched.contains(&None),
        "it has {} tile layers, and the level {}, and their names differ",
        theirs.len(),
        ours.len()
    );
    let mut matched = matched.into_iter().flatten();
    Ok(picks.iter().map(|&is_picked| if is_picked { matched.next() } else { None }).collect())
}

/// [`places`] for a map that is to be written over, where collisions never stand for art or art for them.
pub(super) fn places_to_write(
    level: &Node,
    map: &Node,
    choice: Choice,
) -> Result<Vec<Option<usize>>, Error> {
    let (mut places, ours) = (places(level, map, choice)?, names(level));
    // Two maps of one layer can mean nothing else.
    for (place, name) in places.iter_mut().zip(names(map)).filter(|_| ours.len() > 1) {
        place.take_if(|it| layers::is_of_collisions(&ours[*it]) != layers::is_of_collisions(&name));
    }
    Ok(places)
}

/// A warning, if layers of `map` have these `places` among several of the `level` by their order alone.
pub(super) fn pairing(level: &Node, map: &Node, places: &[Option<usize>]) -> Option<Message> {
    let (ours, theirs) = (names(level), names(map));
    let pairs =
        theirs.iter().zip(places).filter_map(|(name, place)| Some((name, &ours[(*place)?])));
    let unlike = pairs.filter(|(theirs, ours)| theirs != ours);
    let told =
        unlike.take(8).map(|(theirs, ours)| format!("{} for {}", quote(theirs), quote(ours)));
    let told = Vec::from_iter(told).join(", ");
    (ours.len() > 1 && !told.is_empty())
        .then(|| message!("layers of other names are paired in their order, which takes {told}"))
}

/// Copies tile layer `layer` of `theirs` into `ours`, within copies of its groups, above the lowest
/// `below` layers and their groups, and under any object layer that both have. Returns its place.
pub(super) fn adopt(ours: &mut Node, below: usize, theirs: &Node, layer: usize) -> usize {
    let mut next_id = next_id(ours);
    let branch = branch(theirs, layer, &mut next_id);
    ours.set("nextlayerid", next_id);
    let (mut place, mut at) = (0, ours.children.len());
    for (index, child) in ours.children.iter().enumerate() {
        let is_shared = child.tag == "objectgroup" && layers::has_objects(theirs, child.name());
        if place >= below && (depth(child) > 0 || is_shared) {
            at = index;
            break;
        }
        place += depth(child);
    }
    ours.children.splice(at..at, branch);
    place
}

/// Copies the object layers of `theirs` that `ours` lacks to its top.
pub(super) fn adopt_objects(ours: &mut Node, theirs: &Node) {
    for layer in theirs.layers("objectgroup") {
        if !layers::has_objects(ours, layer.name()) {
            let id = next_id(ours);
            ours.children.push(layer.clone().with("id", id));
            ours.set("nextlayerid", id.saturating_add(1));
        }
    }
}

/// How many tile layers a node is or holds.
fn depth(node: &Node) -> usize {
    if node.tag == "layer" { 1 } else { names(node).len() }
}

/// The first id that no layer of `map` has, or has had.
fn next_id(map: &Node) -> u32 {
    let layers = TAGS.iter().flat_map(|tag| map.layers(tag));
    map.next_id("nextlayerid", layers).try_into().unwrap_or(u32::MAX)
}

/// The child of `parent` that is or holds tile layer `layer`, with no other layer and fresh ids.
fn branch(parent: &Node, mut layer: usize, next_id: &mut u32) -> Option<Node> {
    let holds = |child: &&Node| layer.checked_sub(depth(child)).map(|left| layer = left).is_none();
    let child = parent.children.iter().find(holds)?;
    let mut copy = child.clone().with("id", *next_id);
    *next_id = next_id.saturating_add(1);
    if child.tag != "layer" {
        copy.children.retain(|it| !TAGS.contains(&&it.tag[..]));
        copy.children.extend(branch(child, layer, next_id));
    }
    Some(copy)
}
