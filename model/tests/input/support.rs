//! Small inputs, and short ways to load and solve them.

use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;
use wfclab_model::input::{Input, Model, Picture, Reading, Settings, encode_png};
use wfclab_model::{Error, Output, Problem, check};
use wfclab_seq::{Options, Solver, Status};

/// Sea, a coast with the sea to its north, and land. Both coasts' ends match only coasts.
pub(crate) const COAST: &str = r#"<set>
  <tiles>
    <tile name="sea" weight="2"/>
    <tile name="côte" symmetry="T" weight="0.5"/>
    <tile name="dry land"/>
  </tiles>
  <neighbors>
    <neighbor left="sea" right="sea"/>
    <neighbor left="sea" right="côte 1"/>
    <neighbor left="côte" right="côte"/>
    <neighbor left="côte 1" right="dry land"/>
    <neighbor left="dry land" right="dry land 0"/>
  </neighbors>
  <subsets>
    <subset name="Open sea"><tile name="sea"/></subset>
  </subsets>
</set>
"#;

pub(crate) const SAMPLES: &str = r#"<samples>
  <overlapping name="Étang" N="2" periodic="True" size="8"/>
  <simpletiled name="Coast" width="5" height="4" textOutput="True"/>
</samples>
"#;

pub(crate) const POND: &str = "..... .##.. .##.. .....";

/// A pixel per letter and a row per word. `?` is transparent.
pub(crate) fn draw(rows: &str) -> Picture {
    let rows: Vec<&[u8]> = rows.split_whitespace().map(str::as_bytes).collect();
    Picture::from_fn(rows[0].len() as u32, rows.len() as u32, |x, y| {
        match rows[y as usize][x as usize] {
            b'?' => [0; 4].into(),
            letter => [letter, letter, letter, 255].into(),
        }
    })
}

/// The inverse of [`draw`].
pub(crate) fn letters(picture: &Picture) -> String {
    let letter = |pixel: &image::Rgba<u8>| if pixel[3] == 0 { '?' } else { pixel[0].into() };
    picture.rows().map(|row| row.map(letter).collect()).collect::<Vec<String>>().join(" ")
}

pub(crate) fn png(rows: &str) -> Vec<u8> {
    encode_png(&draw(rows)).unwrap()
}

pub(crate) fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

pub(crate) fn try_picture(
    sample: Picture,
    change: impl FnOnce(&mut Settings),
) -> Result<Model, Error> {
    Input::from_picture("sample", sample).entry(0)?.load(&settings(change))
}

pub(crate) fn overlapping(rows: &str, change: impl FnOnce(&mut Settings)) -> Model {
    try_picture(draw(rows), change).unwrap()
}

/// A temporary folder that starts with [`SAMPLES`] and all that it names.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("samples.xml", SAMPLES);
        folder.write("samples/Étang.png", png(POND));
        folder.write("tilesets/Coast.xml", COAST);
        folder.write("tilesets/Coast/sea.png", png("~~ ~~"));
        folder.write("tilesets/Coast/côte.png", png("~~ ##"));
        folder.write("tilesets/Coast/dry land.png", png("## ##"));
        folder
    }

    pub(crate) fn path(&self, relative: &str) -> PathBuf {
        self.0.path().join(relative)
    }

    pub(crate) fn write(&self, relative: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    pub(crate) fn load(&self, relative: &str, entry: usize) -> Result<Model, Error> {
        Input::open(self.path(relative))?.entry(entry)?.load(&Settings::default())
    }

    /// Loads `xml` in the place of [`COAST`].
    pub(crate) fn tile_set(&self, xml: impl AsRef<[u8]>) -> Result<Model, Error> {
        self.write("tilesets/Coast.xml", xml);
        self.load("tilesets/Coast.xml", 0)
    }

    /// Loads a `samples.xml` that holds `entry` on its second line.
    pub(crate) fn entry(&self, entry: &str) -> Result<Model, Error> {
        self.write("samples.xml", format!("<samples>\n{entry}\n</samples>"));
        self.load("samples.xml", 0)
    }
}

pub(crate) fn coast() -> Model {
    Folder::new().tile_set(COAST).unwrap()
}

/// A checked solution, or `None` if there is proved to be none.
pub(crate) fn solve(problem: &Problem, seed: u64) -> Option<Output> {
    let outcome = Solver::new(problem.rules()).solve(problem, &Options::seeded(seed)).unwrap();
    assert!(matches!(outcome.status, Status::Solved | Status::Unsatisfiable), "{outcome:?}");
    outcome.output.inspect(|output| check(problem, output).unwrap())
}

/// What `verify` says of a file.
pub(crate) fn is_valid(model: &Model, bytes: impl AsRef<[u8]>) -> bool {
    match model.output_from_bytes("output", bytes.as_ref()).unwrap() {
        Reading::Exact(problem, output) => check(&problem, &output).is_ok(),
        Reading::Ambiguous(problem) => solve(&problem, 0).is_some(),
        Reading::Invalid(_) => false,
    }
}

pub(crate) fn assert_same(model: &Model, clean: &Model, what: &str) {
    assert_eq!(model.rules(), clean.rules(), "{what}");
    assert_eq!(model.pattern_names(), clean.pattern_names(), "{what}");
    assert_eq!(model.pattern_pictures(), clean.pattern_pictures(), "{what}");
    assert_eq!(model.settings(), clean.settings(), "{what}");
}

/// Asserts a one-line error that holds each of `parts`.
#[track_caller]
pub(crate) fn assert_refused<T>(result: Result<T, Error>, parts: &[&str]) {
    let Err(error) = result else { panic!("accepted, but expected an error with {parts:?}") };
    let message = error.to_string();
    assert!(!message.contains('\n'), "{message}");
    assert!(parts.iter().all(|part| message.contains(part)), "{message}\nlacks one of {parts:?}");
}
