//! Tiled's JSON to a tree and back. The two formats differ in a few regular ways, listed here.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::images;
use super::node::Node;
use crate::files::json::Json;
use crate::files::limits;

/// A list's key, the tag of its items, and the tag that XML wraps them in, if any.
const LISTS: [(&str, &str, &str); 12] = [
    ("tilesets", "tileset", ""),
    ("tiles", "tile", ""),
    ("objects", "object", ""),
    ("colors", "wangcolor", ""),
    ("cornercolors", "wangcornercolor", ""),
    ("edgecolors", "wangedgecolor", ""),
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
const OBJECTS: [&str; 7] =
    ["tileoffset", "grid", "transformations", "objectgroup", "text", "editorsettings", "chunksize"];
/// An object's shapes that are an empty element, and a flag in JSON.
const SHAPES: [&str; 3] = ["ellipse", "point", "capsule"];
#[rustfmt::skip]
const FLAGS: [&str; 16] = [
    "visible", "locked", "infinite", "hflip", "vflip", "dflip", "rotate", "preferuntransformed",
    "repeatx", "repeaty", "wrap", "bold", "italic", "underline", "strikeout", "kerning",
];
/// Attributes that are text even where they look like numbers.
#[rustfmt::skip]
const TEXTS: [&str; 10] = [
    "name", "type", "class", "source", "template", "version", "tiledversion", "propertytype",
    "trans", "fontfamily",
];

/// The type in JSON of a layer that has this tag.
fn layer_kind(tag: &str) -> Option<&'static str> {
    LAYERS.iter().find(|it| it.0 == tag).map(|it| it.1)
}

/// The tree of an object that XML would give this tag.
pub(super) fn node(tag: &str, object: &Json) -> Node {
    let (mut it, mut image, mut data) = (Node::new(tag), Node::new("image"), Node::new("data"));
    for (key, value) in object.entries() {
        match (&key[..], value) {
            (_, Json::Null) => {}
            ("type", _) if !["tile", "object", "property", "item", "wangset"].contains(&tag) => {}
            // They follow from the chunks.
            ("startx" | "starty", _) => {}
            ("text", Json::Text(text)) if tag == "text" => it.text.clone_from(text),
            ("value", Json::List(items)) => {
                it.children.extend(items.iter().map(|it| node("item", it)))
            }
            ("value", Json::Object(_)) => it.children.push(properties(value, None)),
            ("value", _) => it.set(key, value),
            ("properties", Json::Object(_)) => {
                it.children.push(properties(value, object.get("propertytypes")));
            }
            ("tiles", Json::Object(tiles)) => {
                it.children
                    .extend(tiles.iter().map(|(id, tile)| node("tile", tile).with("id", id)));
            }
            ("data", _) => {
                let holder = if tag == "chunk" { &mut it } else { &mut data };
                holder.text = joined(value);
            }
            ("encoding" | "compression", _) => data.set(key, value),
            ("wangid" | "terrain", Json::List(_) | Json::Numbers(_)) => {
                it.set(key, joined(value).replace("-1", ""))
            }
            (key, Json::Flag(is)) if SHAPES.contains(&key) => {
                it.children.extend(is.then(|| Node::new(key)))
            }
            ("polygon" | "polyline", Json::List(points)) => {
                let along =
                    |point: &Json, key| point.get(key).map(Json::to_string).unwrap_or_default();
                let points =
                    points.iter().map(|it| format!("{},{}", along(it, "x"), along(it, "y")));
                it.children.push(Node::new(key).with("points", Vec::from_iter(points).join(" ")));
            }
            ("layers", Json::List(layers)) => it.children.extend(layers.iter().map(|layer| {
                let kind = layer.get("type").map(Json::to_string);
                let known = LAYERS.iter().find(|it| Some(it.1) == kind.as_deref());
                node(known.map_or("layer", |it| it.0), layer)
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
            (_, Json::Numbers(_)) => {}
            // XML could not hold these as attributes.
            _ if key.is_empty() || !key.bytes().all(|it| it.is_ascii_alphabetic()) => {}
            _ if it.attributes.len() >= limits::XML_ATTRIBUTES / 2 => {}
            (_, Json::Flag(is)) => it.set(key, u8::from(*is)),
            _ => match IMAGE.iter().find(|it| it.0 == key) {
                Some((_, name)) => image.set(name, value),
                None => it.set(key, value),
            },
        }
    }
    if let Some(tiles) = object.get("tileproperties") {
        add_tile_properties(&mut it, tiles, object.get("tilepropertytypes"));
    }
    if image.get("source").is_some_and(|it| !it.is_empty()) {
        it.children.insert(0, image);
    }
    if tag == "layer" {
        let encoding = data.get("encoding").unwrap_or("csv").to_owned();
        it.children.push(data.with("encoding", encoding));
    }
    // Tiled's XML reader wants the tile sets before the layers that use them.
    let layers =
        Vec::from_iter(it.children.extract_if(.., |child| layer_kind(&child.tag).is_some()));
    it.children.extend(layers);
    it
}

/// A list's items with commas between, or any other value as it is.
fn joined(value: &Json) -> String {
    fn with_commas(items: &[impl std::fmt::Display]) -> String {
        let mut text = String::new();
        items.iter().for_each(|item| _ = write!(text, "{item},"));
        text.pop();
        text.shrink_to_fit();
        text
    }
    match value {
        Json::Numbers(numbers) => with_commas(numbers),
        Json::List(items) => with_commas(items),
        _ => value.to_string(),
    }
}

/// The members of an object, by their keys.
fn by_key(object: Option<&Json>) -> FxHashMap<&str, &Json> {
    object.into_iter().flat_map(Json::entries).map(|(key, value)| (&key[..], value)).collect()
}

/// Before Tiled 1.2, a tile set held the properties of its `tiles`, and their `types`, by their ids.
fn add_tile_properties(set: &mut Node, tiles: &Json, types: Option<&Json>) {
    let ids = set.children.iter().enumerate().filter(|(_, it)| it.tag == "tile");
    let ids = ids.filter_map(|(place, tile)| Some((tile.get("id")?.to_owned(), place)));
    let (places, types) = (FxHashMap::<String, usize>::from_iter(ids), by_key(types));
    for (id, own) in tiles.entries() {
        let tile = match places.get(id) {
            Some(&place) => &mut set.children[place],
            None => set.children.push_mut(Node::new("tile").with("id", id)),
        };
        tile.children.insert(0, properties(own, types.get(&id[..]).copied()));
    }
}

/// Properties that are written as an object: a class's members, or any in an old file, which may
/// have their `types` in another.
fn properties(members: &Json, types: Option<&Json>) -> Node {
    let types = by_key(types);
    let property = |(name, value): &(String, Json)| {
        let kind = match (value, types.get(&name[..])) {
            (Json::Object(_), _) => "class",
            (Json::List(_), _) => "list",
            (_, Some(Json::Text(kind))) => &kind[..],
            (Json::Flag(_), _) => "bool",
            (Json::Number(number), _) if number.fract() == 0.0 => "int",
            (Json::Number(_), _) => "float",
            _ => "string",
        };
        let object = Json::Object(vec![("value".into(), value.clone())]);
        node("property", &object).with("name", name).with("type", kind)
    };
    Node { children: members.entries().iter().map(property).collect(), ..Node::new("properties") }
}

/// The text of a `.tmj` file.
pub(super) fn write(map: &Node) -> String {
    object(map) + "\n"
}

fn object(it: &Node) -> String {
    if it.tag == "property" || it.tag == "item" {
        let kind = it.get("type").unwrap_or("string");
        let named =
            ["name", "propertytype"].iter().filter_map(|&key| Some((key, text(it.get(key)?))));
        return braced(
            named.chain([("type", text(kind)), ("value", property_value(it))]).collect(),
        );
    }
    let mut members: Vec<(&str, String)> = Vec::new();
    for (name, value) in &it.attributes {
        members.push(match &name[..] {
            "wangid" => (name, wang_id(value)),
            "terrain" if value.contains(',') => {
                let number = |it: &str| it.trim().parse().unwrap_or(-1).to_string();
                (name, list(value.split(',').map(number).collect()))
            }
            name => (name, scalar(name, value)),
        });
    }
    members.extend((it.tag == "text").then(|| ("text", text(&it.text))));
    let holds_layers = it.tag == "map" || it.tag == "group";
    let mut lists: Vec<(&str, Vec<String>)> =
        Vec::from_iter(holds_layers.then(|| ("layers", Vec::new())));
    for child in &it.children {
        match &child.tag[..] {
            tag if holds_layers && layer_kind(tag).is_some() => lists[0].1.push(object(child)),
            "data" => {
                let own = data(child);
                members.retain(|member| own.iter().all(|it| it.0 != member.0));
                members.extend(own);
            }
            tag if SHAPES.contains(&tag) => members.push((tag, "true".into())),
            "polygon" | "polyline" => {
                let points = child.get("points").unwrap_or_default().split_whitespace();
                let points = points.filter_map(|it| it.split_once(','));
                let point =
                    |(x, y)| format!("{{\"x\":{},\"y\":{}}}", scalar("x", x), scalar("y", y));
                members.push((&child.tag, list(points.map(point).collect())));
            }
            "image" => members.extend(IMAGE.iter().filter_map(|&(key, name)| {
                if name == "source" {
                    return Some((key, text(&images::address(child)?)));
                }
                let value = child.get(name)?;
                let colour = || text(&format!("#{}", value.trim_start_matches('#')));
                Some((key, if name == "trans" { colour() } else { scalar(name, value) }))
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
                match lists.iter_mut().find(|it| it.0 == key) {
                    Some((_, list)) => list.extend(items.iter().map(object)),
                    None => lists.push((key, items.iter().map(object).collect())),
                }
            }
        }
    }
    members.extend(lists.into_iter().map(|(key, items)| (key, list(items))));
    // XML leaves these out where they have their usual values, and JSON may not.
    const EMPTY: &str = "\"\"";
    let mut usual = match &it.tag[..] {
        "map" => vec![("type", "\"map\"")],
        // What an instance lacks, it has from its template.
        "object" if it.get("template").is_none() => {
            let numbers = ["x", "y", "width", "height", "rotation"].map(|key| (key, "0"));
            [&[("name", EMPTY), ("visible", "true")], &numbers[..]].concat()
        }
        "objectgroup" => vec![("draworder", "\"topdown\""), ("objects", "[]")],
        "imagelayer" => vec![("image", EMPTY)],
        "wangcolor" | "wangcornercolor" | "wangedgecolor" => vec![("probability", "1")],
        _ => Vec::new(),
    };
    if let Some(kind) = layer_kind(&it.tag) {
        usual.extend([("opacity", "1"), ("visible", "true"), ("x", "0"), ("y", "0")]);
        members.retain(|it| it.0 != "type");
        members.push(("type", text(kind)));
    }
    usual.retain(|usual| members.iter().all(|it| it.0 != usual.0));
    members.extend(usual.into_iter().map(|(key, value)| (key, value.to_owned())));
    braced(members)
}

/// The members of a layer that hold its cells, in the encoding that they have.
fn data(data: &Node) -> Vec<(&'static str, String)> {
    let is_packed = data.get("encoding") == Some("base64");
    let cells = |holder: &Node| {
        if is_packed {
            return text(&String::from_iter(holder.text.split_whitespace()));
        }
        let tiles = holder.all("tile").map(|tile| tile.get("gid").unwrap_or("0"));
        let mut cells = String::new();
        for row in holder.text.lines().chain(tiles) {
            for field in row.split(',').map(str::trim).filter(|it| !it.is_empty()) {
                _ = match field.parse::<u32>() {
                    Ok(gid) => write!(cells, "{gid},"),
                    Err(_) => write!(cells, "{},", text(field)),
                };
            }
            cells.push('\n');
        }
        format!("[{}\n]", cells.trim_end_matches([',', '\n']))
    };
    let packing = ["encoding", "compression"].into_iter().filter(|_| is_packed);
    let mut members = Vec::from_iter(packing.filter_map(|key| Some((key, text(data.get(key)?)))));
    if data.child("tile").is_some() || !data.text.trim().is_empty() {
        members.push(("data", cells(data)));
        return members;
    }
    let number =
        |chunk: &Node, key| i64::from(chunk.parsed::<i32>(key).ok().flatten().unwrap_or(0));
    for (start, at, side) in [("startx", "x", "width"), ("starty", "y", "height")] {
        let low = data.all("chunk").map(|it| number(it, at)).min().unwrap_or(0);
        let high = data.all("chunk").map(|it| number(it, at) + number(it, side)).max().unwrap_or(0);
        members.extend([(start, low.to_string()), (side, (high - low).to_string())]);
    }
    let chunk = |chunk: &Node| {
        let frame = ["x", "y", "width", "height"].map(|key| (key, number(chunk, key).to_string()));
        braced(frame.into_iter().chain([("data", cells(chunk))]).collect())
    };
    members.push(("chunks", list(data.all("chunk").map(chunk).collect())));
    members
}

/// Always eight colours, since Tiled reads so many. Before 1.5, XML had them as hexadecimal digits.
fn wang_id(value: &str) -> String {
    let digits = value.strip_prefix("0x").and_then(|it| u32::from_str_radix(it, 16).ok());
    let listed = |at| value.split(',').nth(at).and_then(|it| it.trim().parse().ok()).unwrap_or(0);
    let colour =
        |at: usize| digits.map_or_else(|| listed(at), |it| it >> (4 * at) & 15).to_string();
    list((0..8).map(colour).collect())
}

fn list(items: Vec<String>) -> String {
    format!("[{}]", items.join(","))
}

fn braced(members: Vec<(&str, String)>) -> String {
    let members = members.into_iter().map(|(key, value)| format!("{}:{value}", text(key)));
    format!("{{{}}}", Vec::from_iter(members).join(",\n"))
}

/// A property's value as JSON.
pub(super) fn property_value(property: &Node) -> String {
    let value = property.get("value").unwrap_or(&property.text);
    match property.get("type") {
        Some("bool") => is_true(value).to_string(),
        Some("int" | "float" | "object") => scalar("value", value),
        Some("class") => {
            let members = property.inside("properties").into_iter();
            let member = |it| (Node::get(it, "name").unwrap_or_default(), property_value(it));
            braced(members.map(member).collect())
        }
        Some("list") => list(property.all("item").map(object).collect()),
        _ => text(value),
    }
}

/// As Tiled reads a flag.
fn is_true(value: &str) -> bool {
    !(value.is_empty() || value == "0" || value.eq_ignore_ascii_case("false"))
}

fn scalar(name: &str, value: &str) -> String {
    match value.parse::<f64>() {
        _ if FLAGS.contains(&name) => is_true(value).to_string(),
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
