//! Tiled's JSON to a tree and back. The two formats differ in a few regular ways, listed here.

use std::fmt::Write;

use super::node::Node;
use crate::Error;
use crate::files::json::{self, Json};
use crate::files::{limits, paths};

/// A list's key, the tag of its items, and the tag that XML wraps them in, if any.
const LISTS: [(&str, &str, &str); 10] = [
    ("tilesets", "tileset", ""),
    ("tiles", "tile", ""),
    ("objects", "object", ""),
    ("colors", "wangcolor", ""),
    ("wangtiles", "wangtile", ""),
    ("chunks", "chunk", ""),
    ("properties", "property", "properties"),
    ("animation", "frame", "animation"),
    ("wangsets", "wangset", "wangsets"),
    ("terrains", "terrain", "terraintypes"),
];
/// The tags of layers, and their types in JSON.
const LAYERS: [(&str, &str); 4] = [
    ("layer", "tilelayer"),
    ("group", "group"),
    ("objectgroup", "objectgroup"),
    ("imagelayer", "imagelayer"),
];
/// The keys that XML has as the attributes of an `<image>`.
const IMAGE: [(&str, &str); 4] = [
    ("image", "source"),
    ("imagewidth", "width"),
    ("imageheight", "height"),
    ("transparentcolor", "trans"),
];
const OBJECTS: [&str; 4] = ["tileoffset", "grid", "transformations", "objectgroup"];
const FLAGS: [&str; 7] =
    ["visible", "locked", "infinite", "hflip", "vflip", "rotate", "preferuntransformed"];
/// Attributes that are text even where they look like numbers.
const TEXTS: [&str; 8] =
    ["name", "type", "class", "source", "version", "tiledversion", "propertytype", "trans"];

/// The tree of a map or a tile set, or `None` for other JSON.
pub(super) fn read(bytes: &[u8]) -> Result<Option<Node>, Error> {
    if !json::mentions(bytes, "tilewidth")
        || json::mentions(bytes, "rule")
            && !json::mentions(bytes, "layers")
            && !json::mentions(bytes, "wangsets")
    {
        return Ok(None);
    }
    paths::check_length(bytes.len() as u64, limits::LEVEL_FILE_BYTES)?;
    let (root, _) = json::parse::<Json>(bytes)?;
    Ok(match ["rule", "layers", "tilewidth"].map(|key| root.get(key).is_some()) {
        [false, true, _] => Some(node("map", &root)),
        [false, _, true] => Some(node("tileset", &root)),
        _ => None,
    })
}

fn node(tag: &str, object: &Json) -> Node {
    let (mut it, mut image, mut data) = (Node::new(tag), Node::new("image"), Node::new("data"));
    for (key, value) in object.entries() {
        let joined = |items: &[Json]| Vec::from_iter(items.iter().map(Json::to_string)).join(",");
        match (&key[..], value) {
            (_, Json::Null) => {}
            ("type", _)
                if tag != "tile" && tag != "object" && tag != "property" && tag != "wangset" => {}
            ("value", Json::Object(members)) => it.children.push(properties(members)),
            ("value", _) => it.set(key, value),
            ("properties", Json::Object(members)) => it.children.push(properties(members)),
            ("tiles", Json::Object(tiles)) => {
                it.children
                    .extend(tiles.iter().map(|(id, tile)| node("tile", tile).with("id", id)));
            }
            ("data", _) => {
                let holder = if tag == "chunk" { &mut it } else { &mut data };
                holder.text =
                    if let Json::List(gids) = value { joined(gids) } else { value.to_string() };
            }
            ("encoding" | "compression", _) => data.set(key, value),
            ("wangid" | "terrain", Json::List(numbers)) => {
                it.set(key, joined(numbers).replace("-1", ""))
            }
            ("ellipse" | "point", Json::Flag(is)) => it.children.extend(is.then(|| Node::new(key))),
            ("polygon" | "polyline", Json::List(points)) => {
                let point = |it: &Json| {
                    ["x", "y"]
                        .map(|key| it.get(key).map(Json::to_string).unwrap_or_default())
                        .join(",")
                };
                it.children.push(
                    Node::new(key)
                        .with("points", Vec::from_iter(points.iter().map(point)).join(" ")),
                );
            }
            ("layers", Json::List(layers)) => it.children.extend(layers.iter().map(|layer| {
                let kind = layer.get("type").map(Json::to_string);
                node(
                    LAYERS
                        .iter()
                        .find(|it| Some(it.1) == kind.as_deref())
                        .map_or("layer", |it| it.0),
                    layer,
                )
            })),
            (_, Json::List(items)) => {
                let Some(&(_, item, wrapper)) = LISTS.iter().find(|it| it.0 == key) else {
                    continue;
                };
                let items = items.iter().map(|it| node(item, it));
                match wrapper {
                    _ if item == "chunk" => data.children.extend(items),
                    "" => it.children.extend(items),
                    _ => it.children.push(Node { children: items.collect(), ..Node::new(wrapper) }),
                }
            }
            (_, Json::Object(_)) => {
                it.children.extend(OBJECTS.contains(&&key[..]).then(|| node(key, value)))
            }
            (_, Json::Flag(is)) => it.set(key, u8::from(*is)),
            _ => match IMAGE.iter().find(|it| it.0 == key) {
                Some((_, name)) => image.set(name, value),
                // No attribute could have any other name.
                None if key.bytes().all(|it| it.is_ascii_alphabetic()) && !key.is_empty() => {
                    it.set(key, value)
                }
                None => {}
            },
        }
    }
    if image.get("source").is_some() {
        it.children.insert(0, image);
    }
    if tag == "layer" {
        let encoding = data.get("encoding").unwrap_or("csv").to_owned();
        it.children.push(data.with("encoding", encoding));
    }
    // Tiled's XML reader wants the tile sets before the layers that use them.
    it.children.sort_by_key(|child| LAYERS.iter().any(|it| it.0 == child.tag));
    it
}

/// Properties that are written as an object: a class's members, or any in an old file.
fn properties(members: &[(String, Json)]) -> Node {
    let property = |(name, value): &(String, Json)| {
        let kind = match value {
            Json::Flag(_) => "bool",
            Json::Number(number) if number.fract() == 0.0 => "int",
            Json::Number(_) => "float",
            Json::Object(_) => "class",
            _ => "string",
        };
        let object = Json::Object(vec![("value".into(), value.clone())]);
        node("property", &object).with("name", name).with("type", kind)
    };
    Node { children: members.iter().map(property).collect(), ..Node::new("properties") }
}

/// The text of a `.tmj` file.
pub(super) fn write(map: &Node) -> String {
    object(map) + "\n"
}

fn object(it: &Node) -> String {
    let mut members: Vec<(&str, String)> = Vec::new();
    let list = |items: Vec<String>| format!("[{}]", items.join(","));
    for (name, value) in it.attributes.iter().filter(|_| it.tag != "property") {
        members.push(match &name[..] {
            "wangid" | "terrain" if value.contains(',') => {
                let number = |it: &str| it.trim().parse().unwrap_or(-1).to_string();
                (name, list(value.split(',').map(number).collect()))
            }
            name => (name, scalar(name, value)),
        });
    }
    if it.tag == "property" {
        let named =
            ["name", "type", "propertytype"].map(|key| it.get(key).map(|it| (key, text(it))));
        members.extend(named.into_iter().flatten().chain([("value", property_value(it))]));
    }
    let holds_layers = it.tag == "map" || it.tag == "group";
    let mut lists: Vec<(&str, Vec<String>)> =
        Vec::from_iter(holds_layers.then(|| ("layers", Vec::new())));
    for child in it.children.iter().filter(|_| it.tag != "property") {
        match &child.tag[..] {
            tag if holds_layers && LAYERS.iter().any(|it| it.0 == tag) => {
                lists[0].1.push(object(child))
            }
            "data" => members.push(("data", format!("[{}]", child.text))),
            "ellipse" | "point" => members.push((&child.tag, "true".into())),
            "polygon" | "polyline" => {
                let points = child
                    .get("points")
                    .unwrap_or_default()
                    .split(' ')
                    .filter_map(|it| it.split_once(','));
                let point =
                    |(x, y)| format!("{{\"x\":{},\"y\":{}}}", scalar("x", x), scalar("y", y));
                members.push((&child.tag, list(points.map(point).collect())));
            }
            "image" => members.extend(IMAGE.iter().filter_map(|&(key, name)| {
                let value = child.get(name)?;
                Some((
                    key,
                    if name == "trans" {
                        text(&format!("#{}", value.trim_start_matches('#')))
                    } else {
                        scalar(name, value)
                    },
                ))
            })),
            tag if OBJECTS.contains(&tag) => members.push((tag, object(child))),
            tag => {
                let Some(&(key, _, wrapper)) =
                    LISTS.iter().find(|it| tag == if it.2.is_empty() { it.1 } else { it.2 })
                else {
                    continue;
                };
                let items =
                    if wrapper.is_empty() { std::slice::from_ref(child) } else { &child.children };
                if !lists.iter().any(|it| it.0 == key) {
                    lists.push((key, Vec::new()));
                }
                lists
                    .iter_mut()
                    .filter(|it| it.0 == key)
                    .for_each(|it| it.1.extend(items.iter().map(object)));
            }
        }
    }
    members.extend(lists.into_iter().map(|(key, items)| (key, list(items))));
    // XML leaves these out where they have their usual values, and JSON may not.
    let kind = LAYERS.iter().find(|layer| layer.0 == it.tag).map(|it| it.1);
    let usual: &[(&str, &str)] = match (&it.tag[..], kind) {
        ("map", _) => &[("type", "\"map\"")],
        ("property", _) => &[("type", "\"string\"")],
        ("object", _) => &[("visible", "true")],
        (_, Some(_)) => &[("opacity", "1"), ("visible", "true"), ("x", "0"), ("y", "0")],
        _ => &[],
    };
    members.extend(kind.map(|kind| ("type", text(kind))));
    let missing =
        Vec::from_iter(usual.iter().filter(|usual| members.iter().all(|it| it.0 != usual.0)));
    members.extend(missing.into_iter().map(|&(key, value)| (key, value.to_owned())));
    braced(members.into_iter())
}

fn braced<'a>(members: impl Iterator<Item = (&'a str, String)>) -> String {
    let members = Vec::from_iter(members.map(|(key, value)| format!("{}:{value}", text(key))));
    format!("{{{}}}", members.join(",\n"))
}

fn property_value(property: &Node) -> String {
    let value = property.get("value").unwrap_or(&property.text);
    match property.get("type") {
        Some("bool") => (value == "true").to_string(),
        Some("int" | "float" | "object") => scalar("value", value),
        Some("class") => {
            let members = property.all("properties").flat_map(|it| &it.children);
            braced(members.map(|it| (it.get("name").unwrap_or_default(), property_value(it))))
        }
        _ => text(value),
    }
}

fn scalar(name: &str, value: &str) -> String {
    match value.parse::<f64>() {
        _ if FLAGS.contains(&name) => (value != "0").to_string(),
        Ok(number) if number.is_finite() && !TEXTS.contains(&name) => number.to_string(),
        _ => text(value),
    }
}

fn text(value: &str) -> String {
    let mut text = String::from('"');
    for letter in value.chars() {
        _ = match letter {
            '"' | '\\' => write!(text, "\\{letter}"),
            ..' ' => write!(text, "\\u{:04x}", letter as u32),
            _ => write!(text, "{letter}"),
        };
    }
    text + "\""
}
