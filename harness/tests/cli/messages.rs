//! The library's messages refer to settings, and the command line words them as flags.

use std::path::Path;

use regex_lite::Regex;
use wfclab_model::internal::Setting;

use crate::scratch::Scratch;

fn source_under(path: &Path) -> String {
    match path.read_dir() {
        // A recipe is written in flags.
        _ if path.file_stem().is_some_and(|it| it == "recipe") => String::new(),
        Ok(folder) => folder.map(|found| source_under(&found.unwrap().path())).collect(),
        Err(_) => String::from_utf8_lossy(&std::fs::read(path).unwrap()).into(),
    }
}

#[test]
fn each_setting_is_a_flag_of_generate_or_comes_from_files_alone() {
    let help = Scratch::new().run("generate --help").out;
    let flags = crate::help::flags(&help).into_iter();
    let mut names = Vec::from_iter(Setting::ALL.iter().map(|it| it.name()));
    flags.for_each(|flag| names.retain(|name| *name != flag));
    assert_eq!(names, ["black-background", "text-output", "ground-pattern"]);
}

#[test]
fn no_library_spells_a_setting() {
    let spelled = Regex::new(r#"`(Settings|Request)::|[ "`(]--[a-z]"#).unwrap();
    for library in ["model", "generator", "solver-seq", "solver-par"] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(library).join("src");
        for line in source_under(&folder).lines().filter(|line| !line.trim().starts_with("//")) {
            assert!(!spelled.is_match(line), "in {library}: {line}");
        }
    }
}

#[test]
fn a_name_that_looks_like_a_setting_is_left_as_it_is() {
    let scratch = Scratch::new();
    let told = "`Settings::ground`.txt: cannot be read";
    scratch.run("generate crypt --pins `Settings::ground`.txt").refuses(&[told]);
    let told = "--connected `Request::seed`: crypt has no \"`Request::seed`\"";
    scratch.run("generate crypt --connected `Request::seed`").refuses(&[told]);
}
