//! A scratch folder to run the binary in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use wfclab_model::input::{Picture, decode_picture, encode_png};

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_wfclab");

pub(crate) struct Scratch(tempfile::TempDir);

#[derive(Debug)]
pub(crate) struct Ran {
    pub(crate) status: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Scratch {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a copy of one of our own folders of test inputs.
    pub(crate) fn with(fixture: &str) -> Self {
        let scratch = Self::new();
        scratch
            .copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(fixture), "");
        scratch
    }

    /// Copies what `folder` holds to the names that start with `prefix`.
    pub(crate) fn copy(&self, folder: &Path, prefix: &str) {
        for found in fs::read_dir(folder).unwrap().map(Result::unwrap) {
            let name = format!("{prefix}{}", found.file_name().display());
            match found.path().is_dir() {
                true => self.copy(&found.path(), &(name + "/")),
                false => self.write(&name, fs::read(found.path()).unwrap()),
            }
        }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn draw(
        &self,
        name: &str,
        [width, height]: [u32; 2],
        at: impl Fn(u32, u32) -> [u8; 4],
    ) {
        let picture = Picture::from_fn(width, height, |x, y| at(x, y).into());
        self.write(name, encode_png(&picture).unwrap());
    }

    /// Writes `set.xml`, whose elements are on lines 2 and 3, with pictures for tiles A, B and C.
    pub(crate) fn tile_set(&self, tiles: &str, pairs: &[&str]) {
        for (name, red) in [("A", 0), ("B", 100), ("C", 200)] {
            self.draw(&format!("set/{name}.png"), [2, 2], |_, _| [red, 0, 0, 255]);
        }
        let rule =
            |pair: &&str| format!(r#"<neighbor left="{}" right="{}"/>"#, &pair[..1], &pair[1..]);
        let rules: String = pairs.iter().map(rule).collect();
        self.write(
            "set.xml",
            format!("<set>\n<tiles>{tiles}</tiles>\n<neighbors>{rules}</neighbors></set>"),
        );
    }

    pub(crate) fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub(crate) fn picture(&self, name: &str) -> Picture {
        decode_picture(&self.bytes(name)).unwrap()
    }

    /// The names in a folder, sorted.
    pub(crate) fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub(crate) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env_remove("WFCLAB_SAMPLES")
            .env_remove("WFCLAB_HARD_SETS")
            .env_remove("WFCLAB_MAPS");
        command
    }

    /// Runs `wfclab` with the words of `line`.
    pub(crate) fn run(&self, line: &str) -> Ran {
        Ran::of(self.command(BINARY).args(line.split_whitespace()))
    }

    /// Runs a shell script in which `$0` is the binary.
    #[cfg(target_os = "linux")]
    pub(crate) fn shell(&self, script: &str) -> Ran {
        Ran::of(self.command("sh").args(["-c", script, BINARY]))
    }
}

/// Asserts that `text` holds each of `parts`.
#[track_caller]
pub(crate) fn holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in {text}");
    }
}

impl Ran {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Self { status: output.status.code(), out, err }
    }

    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    /// Asserts that standard error holds each of `parts`.
    #[track_caller]
    pub(crate) fn tells(self, parts: &[&str]) -> Self {
        holds(&self.err, parts);
        self
    }

    /// Asserts exit status 2, no result, and an error of one line that holds each of `parts`.
    #[track_caller]
    pub(crate) fn refuses(self, parts: &[&str]) -> Self {
        assert!(self.out.is_empty() && self.err.lines().count() == 1, "{self:#?}");
        self.exits(2).tells(&["error: "]).tells(parts)
    }

    pub(crate) fn json(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}
