use wfclab_model::input::{Input, Kind, Model, Settings, TextFormat, encode_png};
use wfclab_model::{Axis, Direction, Error, Problem, bits};

use crate::support::{Folder, assert_refused, assert_same, is_valid, letters, png, solve};

/// Sea, sand and grass in an outside that only sea may touch. Each pair is listed from one side.
pub(crate) const SHORE: &str = r#"{
  "name": ["outside", "sea", "sand", "grass"],
  "weight": [1, 4, null, 2.5],
  "rule": [
    [0, 1, 0, 1], [0, 1, 1, 1], [0, 1, 2, 1], [0, 1, 3, 1], [1, 3, 0, 0], [0, 1, 4, 1],
    [1, 1, 0, 1], [1, 2, 0, 1], [1, 2, 1, 1], [2, 2, 0, 1], [2, 3, 0, 1], [2, 3, 1, 1], [3, 3, 0, 1],
    [1, 1, 2, 1], [1, 2, 2, 1], [1, 2, 3, 1], [2, 2, 2, 1], [2, 3, 2, 1], [2, 3, 3, 1], [3, 3, 2, 1]
  ],
  "boundaryCondition": {"x+": {"type": "tile", "value": 0}, "y-": {"type": "tile", "value": 0}},
  "constraint": [{"type": "remove", "range": {"tile": [0, 1], "x": [], "y": [], "z": []}}],
  "size": [5, 4, 1]
}"#;

/// Stone stands on the floor or on stone, with y up. Nothing may stand under the floor.
pub(crate) const TOWER: &str = r#"{
  "name": ["air", "floor", "stone"],
  "rule": [
    [0, 0, 0, 1], [0, 2, 0, 1], [2, 0, 0, 1], [1, 1, 0, 1],
    [0, 0, 4, 1], [0, 2, 4, 1], [2, 0, 4, 1], [1, 1, 4, 1],
    [0, 0, 2, 1], [1, 0, 2, 1], [1, 2, 2, 1], [2, 2, 2, 1], [2, 0, 2, 1]
  ],
  "boundaryCondition": {"y+": {"value": 0}, "y-": {"value": 0}, "x+": {"value": 0}},
  "constraint": [
    {"type": "quiltForce", "range": {"tile": [1, 2], "y": [0, 1]}},
    {"type": "quiltPin", "range": {"y": [0, 1]}}
  ],
  "size": [2, 2, 2], "quiltSize": [4, 3, 2]
}"#;

pub(crate) fn load(text: impl AsRef<[u8]>) -> Result<Model, Error> {
    let folder = Folder::new();
    folder.write("set.json", text);
    folder.load("set.json", 0)
}

fn problem(model: &Model) -> Problem {
    model.problem(model.size(), false).unwrap()
}

/// Each cell's patterns as digits.
fn domains(problem: &Problem) -> String {
    let cell = |cell| bits::ones(problem.domain(cell)).map(|it| it.to_string()).collect::<String>();
    (0..problem.grid().cells()).map(cell).collect::<Vec<_>>().join(" ")
}

#[test]
fn names_weights_and_pairs_are_as_listed() {
    let model = load(SHORE).unwrap();
    assert_eq!(
        (model.kind(), model.size(), model.warnings()),
        (Kind::RuleFile, [5, 4, 1], &[][..])
    );
    assert_eq!(model.pattern_names(), ["outside", "sea", "sand", "grass"]);
    assert_eq!(model.weights(), [1.0, 4.0, 1.0, 2.5]);
    assert_eq!(model.rules().axes(), [Axis::X, Axis::Y]);
    for &side in model.rules().directions() {
        assert_eq!(model.rules().neighbours(1, side), [0, 1, 2], "{side:?}");
    }
    let one_way = load(r#"{"name": [7, 8], "rule": [[0, 1, 3, 1]]}"#).unwrap();
    let below = |tile| one_way.rules().neighbours(tile, Direction::Down);
    assert_eq!((below(0), below(1)), (&[][..], &[0][..]));
}

#[test]
fn the_border_and_the_constraints_restrict_their_cells() {
    let model = load(SHORE).unwrap();
    assert_eq!(domains(&model.problem([3, 2, 1], false).unwrap()), "1 1 1 123 123 1");
    assert_eq!(domains(&model.problem([2, 1, 1], true).unwrap()), "123 123");
    let with = |more: &str| {
        let model = load(SHORE.replace("\"z\": []}}", &format!("\"z\": []}}}}, {more}"))).unwrap();
        domains(&model.problem([4, 2, 1], false).unwrap())
    };
    let force = r#"{"type": "force", "range": {"tile": [-2], "x": [-3, -1], "y": [1]}}"#;
    assert_eq!(with(force), "1 1 1 1 123 23 23 1");
    assert_eq!(
        with(r#"{"type": "quiltPin", "range": {"x": [1, 3]}}"#),
        "1 123 123 1 123 123 123 1"
    );
}

#[test]
fn constraints_act_in_order() {
    let after = |constraints: &[(&str, &str, &str)]| {
        let constraint = |(kind, tile, x): &(&str, &str, &str)| {
            format!(r#"{{"type": "{kind}", "range": {{"tile": [{tile}], "x": [{x}]}}}}"#)
        };
        let list = Vec::from_iter(constraints.iter().map(constraint)).join(",");
        let model = load(format!(r#"{{"name": [0, 1, 2], "rule": [], "constraint": [{list}]}}"#));
        let problem = model.unwrap().problem([2, 1, 1], false).unwrap();
        (domains(&problem), problem.pinned_cells().count())
    };
    for remove in ["remove", "rem", "del", "quiltDelete", "startRemove"] {
        let remove = (remove, "2", "");
        assert_eq!(after(&[remove, ("quiltAdd", "2", "1")]), ("01 012".into(), 1));
        assert_eq!(after(&[("add", "2", "1"), remove]).0, "01 01");
        assert_eq!(after(&[remove, ("fix", "2", "1")]).0, "01 2");
        assert_eq!(after(&[remove, ("startForce", "1", "1")]).0, "01 1");
        assert_eq!(after(&[("force", "2", "1"), remove]).0, "01 ");
    }
    assert_eq!(after(&[("force", "0, 1", ""), ("force", "1", "1")]).0, "0 12");
}

#[test]
fn a_3d_set_keeps_its_axes_and_stands_on_its_floor() {
    let model = load(TOWER).unwrap();
    assert_eq!(model.size(), [4, 3, 2]);
    assert_eq!(domains(&model.problem([2, 2, 1], false).unwrap()), "1 1 012 02");
    assert_eq!(model.grid([4, 3, 2], true).unwrap().wrap(), [true, false, true]);
    let output = solve(&problem(&model), 1).unwrap();
    let text = model.to_text(&output, TextFormat::Csv).unwrap();
    assert!(
        text.split("\n\n").all(|layer| layer.starts_with("floor,floor,floor,floor\n")),
        "{text}"
    );
    assert!(is_valid(&model, text));
    let voxels = dot_vox::load_bytes(&model.to_vox(&output).unwrap()).unwrap().models.remove(0);
    assert_eq!([voxels.size.x, voxels.size.y, voxels.size.z], [4, 2, 3]);
    assert_eq!(voxels.voxels.iter().filter(|it| it.z == 0).count(), 8);
}

#[test]
fn flat_colours_tell_thousands_of_tiles_apart() {
    let names = (0..5000).map(|it| it.to_string()).collect::<Vec<_>>().join(",");
    let model = load(format!(r#"{{"name": [{names}], "rule": []}}"#)).unwrap();
    let colours: std::collections::HashSet<_> = (0..5000).map(|it| model.mean_colour(it)).collect();
    assert_eq!(colours.len(), 5000);
    let model = load(SHORE).unwrap();
    let picture = model.render(&solve(&problem(&model), 1).unwrap()).unwrap();
    assert!(is_valid(&model, encode_png(&picture).unwrap()));
}

#[test]
fn a_sheet_is_found_beside_the_file_and_starts_at_tile_one() {
    let sheet =
        r#""tileset": {"image": "./data/sheet.png", "tilewidth": 2, "tileheight": 1}, "size""#;
    let folder = Folder::new();
    folder.write("set.json", SHORE.replace("\"size\"", sheet));
    assert!(folder.load("set.json", 0).unwrap().warnings()[0].contains("flat colours"));
    folder.write("sheet.png", png("abcd efgh"));
    let pictures = folder.load("set.json", 0).unwrap().pattern_pictures().to_vec();
    assert_eq!(Vec::from_iter(pictures.iter().map(letters)), ["??", "ab", "cd", "ef"]);
    folder.write("sheet.png", png("abcd"));
    assert_refused(
        folder.load("set.json", 0),
        &["set.json: tileset", "holds 2 tiles", "3 are needed"],
    );
}

#[test]
fn it_is_known_by_its_content_in_any_encoding() {
    let (folder, clean) = (Folder::new(), load(SHORE).unwrap());
    let utf16: Vec<u8> =
        format!("\u{FEFF}{SHORE}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let windows = format!("\u{FEFF}\r\n{}", SHORE.replace('\n', "\r\n")).into_bytes();
    for (name, bytes) in [
        ("a.xml", SHORE.into()),
        ("a.toml", utf16),
        ("a", windows),
        ("b", SHORE.replace("[5, 4, 1]", "[5, 4, 1], // [[ \"").into()),
        ("a.png", SHORE.into()),
    ] {
        let input = Input::open(folder.write(name, bytes)).unwrap();
        assert_same(&input.entries()[0].load(&Settings::default()).unwrap(), &clean, name);
    }
}

#[test]
fn each_mistake_is_named_with_its_place() {
    for (from, to, parts) in [
        ("[3, 3, 0, 1]", "[3, 4, 0, 1]", ["rule[12]", "no tile 4"]),
        ("[3, 3, 0, 1]", "[3, 3, 6, 1]", ["rule[12]", "no direction is 6"]),
        ("[3, 3, 0, 1]", "[3, 3, 0]", ["line 6", "a rule, as in"]),
        ("null, 2.5", "2.5", ["weight", "3 weights for 4 names"]),
        ("2.5", "-2", ["weight[3]", "0 or more"]),
        ("\"x+\"", "\"w+\"", ["boundaryCondition", "the faces are"]),
        ("\"value\": 0", "\"value\": 9", ["boundaryCondition", "no tile 9"]),
        ("remove", "move", ["line 10", "\"move\" is none of"]),
        ("\"outside\",", &"1,".repeat(70_000), ["name", "70003 are over the limit of 65535"]),
        ("null,", &"1,".repeat(70_000), ["weight", "70003 weights for 4 names"]),
        ("[0, 1], \"x\"", "[1, 1], \"x\"", ["constraint[0]", "none of the 4 tiles"]),
        ("[5, 4, 1]", "[5, 0, 1]", ["size", "sides of 1 or more"]),
        ("[5, 4, 1]", "[5, 4 1]", ["line 11", "expected comma"]),
        ("\"size\"", &format!("\"note\": {}", "[".repeat(100_000)), ["line 11", "nest deeper"]),
        ("\"rule\"", "\"rules\"", ["set.json", "needs \"rule\""]),
        ("\"rule\"", "\"layers\"", ["this is a solution", "verify"]),
    ] {
        assert_refused(load(SHORE.replace(from, to)), &parts);
    }
}

#[test]
fn repeated_names_and_overruled_pairs_get_a_warning() {
    let model = load(r#"{"name": ["a", "a", "?"], "rule": [[0, 1, 0, 1], [1, 0, 1, 0]]}"#).unwrap();
    assert_eq!(model.pattern_names(), ["a", "a #1", "? #2"]);
    assert!(model.warnings()[0].contains("name[1]") && model.warnings()[1].contains("rule[1]"));
}

#[test]
fn a_solution_may_leave_out_only_what_a_pin_covers() {
    let map =
        |data: &str| format!(r#"{{"layers": [{{"width": 3, "height": 2, "data": [{data}]}}]}}"#);
    let bound = load(SHORE).unwrap();
    let pin = r#""z": []}}, {"type": "quiltPin", "range": {"y": [0, 1]}}"#;
    let free = load(SHORE.replace("\"z\": []}}", pin)).unwrap();
    let verdicts = |data| [&bound, &free].map(|model| is_valid(model, map(data)));
    assert_eq!(verdicts("1, 1, 1, 2, 2, 1"), [true, true]);
    assert_eq!(verdicts("0, 0, 0, 3, 2, 1"), [false, true]);
    assert_eq!(verdicts("0, 0, 0, 3, 2, 2"), [false, false]);
    assert_eq!(verdicts("0, 0, 1, 2, 2, 1"), [false, false]);
    assert_eq!(verdicts("1, 1, 1, 2, 9, 1"), [false, false]);
    let patch = |tiles| {
        is_valid(&load(TOWER).unwrap(), format!(r#"{{"size": [1, 2, 2], "patch": [{tiles}]}}"#))
    };
    assert_eq!(["-1, 2, -1, 0", "-1, 2, -1, 2", "-1, -1, -1, 0"].map(patch), [true, false, false]);
}
