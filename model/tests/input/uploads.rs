//! Files in memory that make up one input.

use std::path::Path;

use wfclab_model::draw::Format;
use wfclab_model::input::{Input, Kind, Model, Settings};
use wfclab_model::internal::{Shortfall, Upload};
use wfclab_model::{Error, Output};

use crate::rule_files::SHORE;
use crate::support::{COAST, Folder, assert_refused, letters, png};
use crate::tiled::{JSON_MAP, wang_set};

type Files = Vec<(&'static str, Vec<u8>)>;

fn map(tile_set: &str, cells: &str) -> Vec<u8> {
    let layer =
        format!(r#"<layer width="2" height="2"><data encoding="csv">{cells}</data></layer>"#);
    let size = r#"width="2" height="2" tilewidth="2" tileheight="2""#;
    format!(r#"<map {size}><tileset firstgid="1" source="{tile_set}"/>{layer}</map>"#).into()
}

/// A map that names its tile set so, the tile set, and the picture that it names in a folder below.
pub(crate) fn level(tile_set: &str) -> Files {
    let set = wang_set().replace("sheet.png", "art/Sheet.png");
    vec![
        ("level.tmx", map(tile_set, "1,2,3,4")),
        ("a.tsx", set.into()),
        ("sheet.png", png("aabc aade fgjj hijj")),
    ]
}

fn upload(files: &Files) -> Result<Upload, Error> {
    Upload::new(files.iter().map(|(name, bytes)| (*name, &bytes[..])))
}

pub(crate) fn load(files: &Files) -> (Result<Model, Error>, Shortfall) {
    let upload = match upload(files) {
        Ok(upload) => upload,
        Err(error) => return (Err(error), Shortfall::default()),
    };
    let mut settings = Settings::default();
    settings.also = Some(Vec::from_iter(upload.also())).filter(|it| !it.is_empty());
    upload.open("tiles", |input: Input| input.entry(0)?.load(&settings))
}

fn example(files: &Files) -> String {
    let (model, Shortfall { missing, warnings }) = load(files);
    assert_eq!([missing, warnings], [[""; 0]; 2]);
    letters(&model.unwrap().example().unwrap())
}

#[test]
fn a_map_finds_its_files_by_name_and_its_output_names_them_as_it_did() {
    for path in ["a.tsx", "sets/a.tsx", "../../sets/a.tsx", "/home/someone/a.tsx"] {
        let files = level(path);
        assert_eq!(example(&files), "aabc aade fgjj hijj", "{path}");
        let model = load(&files).0.unwrap();
        let output = Output::new(model.grid([2, 2, 1], false).unwrap(), [0]).unwrap();
        let (write, mut text) =
            (|| model.contents(&output, Format::Tmx, "".as_ref(), 1, &[]), vec![]);
        upload(&files).unwrap().within(write).unwrap()(&mut text).unwrap();
        let text = String::from_utf8(text).unwrap();
        assert!(text.contains(&format!("source=\"{path}\"")), "{text}");
    }
}

#[test]
fn nothing_is_read_from_the_disk_and_what_is_missing_is_named() {
    let folder = Folder::new();
    let sheet = folder.write("sheet.png", png("zzzz zzzz zzzz zzzz")).display().to_string();
    let set = folder.write("a.tsx", wang_set()).display().to_string();
    let climbing = format!("{}{set}", "../".repeat(32));
    for path in [&set, &climbing] {
        let on_disk = folder.write("level.tmx", map(path, "1,2,3,4"));
        Input::open(on_disk).unwrap().entries()[0].load(&Settings::default()).unwrap();
        let (model, shortfall) = load(&vec![("level.tmx", map(path, "1,2,3,4"))]);
        assert_refused(model, &["a.tsx", "no such file"]);
        assert_eq!(shortfall.missing, ["a.tsx"]);
    }
    let (model, shortfall) = load(&vec![("a.json", JSON_MAP.replace("sheet.png", &sheet).into())]);
    assert!(!letters(&model.unwrap().example().unwrap()).contains('z'));
    assert_eq!(shortfall.missing, ["sheet.png"]);
    let sockets = format!("version = 1\n[[tile]]\nname = \"a\"\nnet = \"{sheet}\"\n");
    assert_refused(load(&vec![("a.toml", sockets.into())]).0, &["there is no file"]);
}

#[test]
fn folders_tell_files_of_one_name_apart() {
    let mut files = level("../sets/a.tsx");
    for (file, path) in
        files.iter_mut().zip(["x/maps/level.tmx", "x/sets/a.tsx", "x/art/sheet.png"])
    {
        file.0 = path;
    }
    files.push(("x/sets/art/sheet.png", png("zzzz zzzz zzzz zzzz")));
    let (model, shortfall) = load(&files);
    assert_eq!(letters(&model.unwrap().example().unwrap()), "zzzz zzzz zzzz zzzz");
    assert_eq!(shortfall.warnings, ["x/art/sheet.png is not used"]);
    files.push(files[0].clone());
    assert_refused(upload(&files), &["level.tmx", "two files"]);
}

#[test]
fn further_maps_are_further_examples() {
    let mut files = level("a.tsx");
    files.push(("more.tmx", map("a.tsx", "4,3,2,1")));
    assert!(upload(&files).unwrap().also().eq([Path::new("./more.tmx")]));
    assert_eq!(load(&files).0.unwrap().rules().patterns(), 2);
    files[3].1 = map("other/a.tsx", "4,3,2,1");
    assert!(load(&files).1.warnings[0].contains("stands for both a.tsx and other/a.tsx"));
}

#[test]
fn the_input_is_the_file_that_names_the_others() {
    let kind = |files: &Files| load(files).0.unwrap().kind();
    assert_eq!(kind(&level("a.tsx")[1..].to_vec()), Kind::WangSet);
    let mut files = vec![("sea.png", png("~~ ~~")), ("côte.png", png("~~ ##"))];
    files.extend([("notes.txt", "by me".into()), ("about.json", "{}".into())]);
    assert_eq!(kind(&files), Kind::TileFolder);
    assert_eq!(load(&files).1.warnings, ["about.json and 1 more are not used"]);
    files.push(("Coast.xml", COAST.into()));
    assert_eq!(load(&files).1.missing, ["dry land.png"]);
    files.push(("dry land.png", png("## ##")));
    assert_eq!(kind(&files), Kind::Tiled);
    files.push(("shore.json", SHORE.into()));
    assert_refused(upload(&files), &["Coast.xml and shore.json"]);
}

/// A map that records that it was made from `level.tmx`, as wfclab writes that or as Tiled does.
fn saved(property: &str) -> Vec<u8> {
    let properties =
        format!(r#"<properties><property name="wfclab.recipe"{property}</properties>"#);
    let text = String::from_utf8(map("a.tsx", "4,3,2,1")).unwrap();
    text.replace("<tileset", &format!("{properties}<tileset")).into()
}

#[test]
fn a_map_that_was_made_from_the_input_is_set_apart() {
    let forms = [
        r##" value="# wfclab generate level.tmx&#10;--seed=1"/>"##,
        "># wfclab generate level.tmx\n--seed=1</property>",
    ];
    for form in forms {
        let mut files = level("a.tsx");
        files.push(("cave.tmx", saved(form)));
        let both = upload(&files).unwrap();
        assert_eq!(both.name(), Some(Path::new("level.tmx")));
        assert_eq!(both.saved_map(), Some(Path::new("cave.tmx")));
        assert_eq!(example(&files), "aabc aade fgjj hijj");

        let alone = files[1..].to_vec();
        assert_eq!(upload(&alone).unwrap().saved_map(), None);
        assert!(load(&alone).1.warnings[0].contains("cave.tmx was made from level.tmx"));
    }
}

#[test]
fn other_saved_maps_are_told_by_their_names() {
    let texts = |names: &[&'static str]| {
        upload(&Vec::from_iter(names.iter().map(|&name| (name, b"ab\nba".to_vec())))).unwrap()
    };
    let both = texts(&["it's.txt", "it_s-7-edited (1).txt"]);
    assert_eq!(both.saved_map(), Some(Path::new("it_s-7-edited (1).txt")));
    assert_eq!(both.also().count(), 0);
    assert_eq!(texts(&["crypt-7-edited.txt"]).saved_from(["maze", "crypt"]), Some(1));
    assert_eq!(texts(&["crypt-7.txt"]).saved_from(["maze", "crypt"]), None);

    let mut levels = texts(&["level.txt", "level-2.txt"]);
    assert_eq!((levels.saved_map(), levels.maps().count(), levels.also().count()), (None, 2, 1));
    assert_eq!(levels.take_map("level.txt".as_ref()).unwrap().0, Path::new("./level.txt"));
    assert_eq!((levels.name(), levels.also().count()), (Some(Path::new("level-2.txt")), 0));
}

#[test]
fn tiles_are_at_home_in_their_folder() {
    let mut files = vec![("art/sea/a.png", png("~~ ~~")), ("art/sea/b.png", png("~~ ##"))];
    assert_eq!(upload(&files).unwrap().home(), Path::new("art/sea"));
    assert_eq!(load(&files).1.warnings, [""; 0]);
    files.push(("art/land/c.png", png("## ##")));
    assert!(load(&files).1.warnings[0].contains("several folders"));
}
