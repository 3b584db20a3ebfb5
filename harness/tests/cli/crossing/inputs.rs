//! A small input of each kind, drawn from a seed.

use super::Dice;
use crate::scratch::Scratch;

/// What the test must know of an input.
pub(super) struct Subject {
    /// Its name and its model flags.
    pub(super) words: Vec<String>,
    /// Those that `verify` reads, besides text.
    pub(super) formats: &'static [&'static str],
    pub(super) delimiter: u8,
    pub(super) is_learned: bool,
    /// Whether sets name colours.
    pub(super) is_picture: bool,
    pub(super) is_layered: bool,
    pub(super) is_hexagonal: bool,
    /// Whether a world of it runs only sideways.
    pub(super) has_ground: bool,
}

const LETTERS: [&str; 12] =
    [" ", " ", "#", ",", ";", "\"", "'", "=", "!", "|", "⛰\u{FE0F}", "\u{3000}"];
const FIELDS: [&str; 14] =
    ["", "", " ", "=1+1", "'tis", "-1", "0,5", "a;b", "a\tb", "a\nb", "\"", "!a", "a|b", "{}"];
const SIDE: usize = 6;

fn flat(line: &str) -> Subject {
    Subject {
        words: line.split_whitespace().map(String::from).collect(),
        formats: &["png"],
        delimiter: b',',
        is_learned: false,
        is_picture: false,
        is_layered: false,
        is_hexagonal: false,
        has_ground: false,
    }
}

fn layered(line: &str) -> Subject {
    Subject { formats: &[], is_layered: true, ..flat(line) }
}

/// An example that wraps has outputs of every size, and a world.
fn learned(name: &str, dice: &mut Dice) -> Subject {
    let rules = dice.pick(&["--adjacent", "--n=2"]);
    Subject { is_learned: true, ..flat(&format!("{name} {rules} --periodic-input")) }
}

/// Rows in which the first of three values is the commonest.
fn rows<T: Copy + PartialEq>(dice: &mut Dice, choices: &[T]) -> Vec<Vec<T>> {
    let [common, rare, other] = dice.distinct(choices);
    let values = [common, common, common, common, rare, other];
    let mut rows =
        Vec::from_iter((0..SIDE).map(|_| [(); SIDE].map(|()| dice.pick(&values)).to_vec()));
    rows[1][1..4].copy_from_slice(&[common, rare, other]);
    rows
}

fn lines(rows: &[Vec<&str>], write: impl Fn(&[&str]) -> String) -> String {
    rows.iter().map(|row| write(row) + "\n").collect()
}

pub(super) fn picture(scratch: &Scratch, dice: &mut Dice) -> Subject {
    let rows = rows(dice, &[[0; 4], [200, 0, 0, 255], [0, 90, 0, 255], [9, 9, 9, 128]]);
    scratch.draw("a.png", [SIDE as u32; 2], |x, y| rows[y as usize][x as usize]);
    Subject { is_learned: true, is_picture: true, ..flat("a.png --n=2") }
}

pub(super) fn ground(_: &Scratch, _: &mut Dice) -> Subject {
    Subject { is_learned: true, is_picture: true, has_ground: true, ..flat("meadow") }
}

pub(super) fn tile_sets(_: &Scratch, dice: &mut Dice) -> Subject {
    flat(dice.pick(&["circles", "rooms", "canals"]))
}

/// A picture that is cut into tiles, in each way.
pub(super) fn cut_pictures(scratch: &Scratch, dice: &mut Dice) -> Subject {
    let rows = rows(dice, &[0, 100, 200]);
    scratch.draw("a.png", [3 * SIDE as u32; 2], |x, y| match [x % 3, y % 3] {
        [1, 1] => [rows[y as usize / 3][x as usize / 3], 0, 0, 255],
        _ => [255; 4],
    });
    let formats = &["tmx", "tmj", "png"];
    match dice.below(3) {
        0 => Subject { formats, ..learned("a.png --grid=3", dice) },
        1 => Subject { formats, ..flat("a.png --atlas=3") },
        _ => flat("a.png --cut=4 --overlap=1"),
    }
}

pub(super) fn sockets(_: &Scratch, _: &mut Dice) -> Subject {
    layered("octants")
}

pub(super) fn letters(scratch: &Scratch, dice: &mut Dice) -> Subject {
    scratch.write("a.txt", lines(&rows(dice, &LETTERS), |row| row.concat()));
    learned("a.txt --keep-blank", dice)
}

pub(super) fn fields(scratch: &Scratch, dice: &mut Dice) -> Subject {
    let delimiter = dice.pick(&[",", ";", "\t"]);
    let write = |row: &[&str]| Vec::from_iter(row.iter().map(|it| quoted(it))).join(delimiter);
    scratch.write("a.csv", lines(&rows(dice, &FIELDS), write));
    Subject { delimiter: delimiter.as_bytes()[0], ..learned("a.csv --keep-blank", dice) }
}

pub(super) fn quoted(value: &str) -> String {
    format!("\"{}\"", value.replace('"', "\"\""))
}

pub(super) fn layers(scratch: &Scratch, dice: &mut Dice) -> Subject {
    let layer = |_| lines(&rows(dice, &[" ", "#", "="]), |row| row.concat());
    scratch.write("a.txt", [0, 1, 2].map(layer).join("\n"));
    let line = "a.txt --keep-blank --adjacent";
    Subject { is_learned: true, formats: &["vox"], ..layered(line) }
}

pub(super) fn voxels(scratch: &Scratch, dice: &mut Dice) -> Subject {
    let text = layers(scratch, dice);
    scratch
        .run("generate a.txt --keep-blank --size 6x6x3 --seed 1 --adjacent --out a.vox")
        .exits(0);
    Subject { words: layered("a.vox --adjacent").words, ..text }
}

/// Four tiles, of which two look alike, and what else the set holds.
fn tile_set(scratch: &Scratch, attributes: &str, inside: &str) -> String {
    scratch.draw("t.png", [16, 4], |x, y| [(x / 4).min(2) as u8 * 90, (x % 4 + y) as u8, 0, 255]);
    format!(
        r#"<tileset {attributes} name="t" tilewidth="4" tileheight="4" tilecount="4" columns="4">
        <image source="t.png" width="16" height="4"/>{inside}</tileset>"#
    )
}

pub(super) fn squares(scratch: &Scratch, dice: &mut Dice) -> Subject {
    map(scratch, dice, &["orthogonal", "isometric"])
}

pub(super) fn hexagons(scratch: &Scratch, dice: &mut Dice) -> Subject {
    map(scratch, dice, &["hexagonal", "staggered"])
}

fn map(scratch: &Scratch, dice: &mut Dice, orientations: &[&str; 2]) -> Subject {
    let mut layer = |name, tiles: [&str; 3]| {
        let data = rows(dice, &tiles).concat().join(",");
        format!(
            r#"<layer name="{name}" width="{SIDE}" height="{SIDE}"><data encoding="csv">{data}</data></layer>"#
        )
    };
    let mut layers = layer("floor", ["0", "3", "4"]);
    let upper = layer("things", ["0", "1", "2147483650"]);
    layers.extend(dice.is_one_in(2).then_some(upper));
    let (orientation, set) = (dice.pick(orientations), tile_set(scratch, r#"firstgid="1""#, ""));
    let (axis, index) = (dice.pick(&["x", "y"]), dice.pick(&["odd", "even"]));
    scratch.write(
        "a.tmx",
        format!(
            r#"<map orientation="{orientation}" staggeraxis="{axis}" staggerindex="{index}" hexsidelength="2"
            width="{SIDE}" height="{SIDE}" tilewidth="4" tileheight="4">{set}{layers}</map>"#
        ),
    );
    let formats = &["tmx", "tmj", "png"][..if orientation == "orthogonal" { 3 } else { 2 }];
    Subject { formats, is_hexagonal: orientations[0] == "hexagonal", ..learned("a.tmx", dice) }
}

pub(super) fn wang_set(scratch: &Scratch, dice: &mut Dice) -> Subject {
    let corners = ["0,1,0,1,0,1,0,1", "0,2,0,2,0,2,0,2", "0,2,0,2,0,1,0,1", "0,2,0,1,0,1,0,1"];
    let tile = |(id, colours)| format!(r#"<wangtile tileid="{id}" wangid="{colours}"/>"#);
    let inside = format!(
        r##"<transformations hflip="1" vflip="1" rotate="{}"/><wangsets><wangset name="w" type="corner">
        <wangcolor name="sea" color="#0000ff"/><wangcolor name="land" color="#00ff00"/>
        {}</wangset></wangsets>"##,
        dice.below(2),
        String::from_iter(corners.into_iter().enumerate().map(tile))
    );
    scratch.write("a.tsx", tile_set(scratch, "", &inside));
    Subject { formats: &["tmx", "tmj", "png"], ..flat("a.tsx") }
}

pub(super) fn flat_rules(scratch: &Scratch, dice: &mut Dice) -> Subject {
    rule_file(scratch, dice, 1)
}

pub(super) fn layered_rules(scratch: &Scratch, dice: &mut Dice) -> Subject {
    rule_file(scratch, dice, 3)
}

/// Three tiles, of which the first never touches the last. In 3D the floor and the ceiling each bar one.
fn rule_file(scratch: &Scratch, dice: &mut Dice, layers: usize) -> Subject {
    let names: [&str; 3] =
        dice.distinct(&["=1+1", "-1", "0,5", "a;b", "\"", "{}", "e\u{301}", "'=x"]);
    let pairs = (0..9usize).map(|it| [it % 3, it / 3]).filter(|[a, b]| a.abs_diff(*b) < 2);
    let rules = Vec::from_iter(pairs.flat_map(|[a, b]| [0, 2, 4].map(|side| [a, b, side, 1])));
    let floor = serde_json::json!([{"type": "force", "range": {"tile": [0, 2], "y": [0, 1]}}]);
    let mut file = serde_json::json!({"name": names, "rule": rules, "size": [4, 4, layers]});
    if layers > 1 {
        file["constraint"] = floor;
        file["boundaryCondition"] = serde_json::json!({"y+": {"value": 2}});
    }
    scratch.write("a.json", file.to_string().replace('\u{301}', "\\u0301"));
    if layers > 1 { layered("a.json") } else { flat("a.json") }
}
