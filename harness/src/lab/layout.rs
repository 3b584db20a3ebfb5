//! Tests that no files of the lab import each other in a ring. A file names the lab's other modules
//! by `crate::lab::`, and the files beside it by `super::`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// The code of each file in `folder`, without its tests.
fn files(folder: &Path) -> BTreeMap<String, String> {
    let paths = folder.read_dir().into_iter().flatten().map(|it| it.unwrap().path());
    let file = |path: PathBuf| {
        let (name, text) =
            (path.file_name()?.to_str()?.strip_suffix(".rs")?, fs::read_to_string(&path));
        let code = text.ok()?.split("#[cfg(test)]\nmod tests {").next()?.to_owned();
        (!["tests", "layout"].contains(&name)).then(|| (name.to_owned(), code))
    };
    paths.filter_map(file).collect()
}

/// The names that follow `prefix` in `code`, alone or in braces.
fn named<'a>(code: &'a str, prefix: &str) -> Vec<&'a str> {
    let word =
        |text: &'a str| text.trim().split(|it: char| !it.is_alphanumeric() && it != '_').next();
    let list = |rest: &'a str| rest.strip_prefix('{').map_or(word(rest), |it| it.split('}').next());
    code.split(prefix)
        .skip(1)
        .filter_map(list)
        .flat_map(|it| it.split(','))
        .filter_map(word)
        .collect()
}

/// Checks a module and all that is inside it, and returns the number of their imports.
fn check(path: &Path, code: &str, earlier: &[&str]) -> usize {
    let (used, inside) = (named(code, "crate::lab::"), files(path));
    assert!(used.iter().all(|it| earlier.contains(it)), "{path:?} uses {used:?}");
    assert!(!code.contains("crate::commands"), "{path:?}");
    let imports: usize = inside.iter().map(|(name, it)| check(&path.join(name), it, earlier)).sum();
    // Take away a file that uses only those that have gone, until none is left.
    let (mut left, mut gone) = (Vec::from_iter(inside.keys().map(String::as_str)), Vec::new());
    while let Some(place) = left
        .iter()
        .position(|&name| named(&inside[name], "super::").iter().all(|it| gone.contains(it)))
    {
        gone.push(left.remove(place));
    }
    assert!(left.is_empty(), "{left:?} of {path:?} use their parent, or form a ring");
    used.len() + imports
}

#[test]
fn each_module_uses_only_earlier_ones_and_has_no_ring_inside() {
    let heading = include_str!("../lab.rs").split("\n\n").next().unwrap();
    let order = Vec::from_iter(heading.split('`').skip(1).step_by(2));
    let lab = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/lab");
    let mut imports = 0;
    for (name, code) in files(&lab) {
        let place = order.iter().position(|it| *it == name).expect("the heading lists each module");
        assert!(named(&code, "super::").is_empty(), "{name}");
        imports += check(&lab.join(&name), &code, &order[..place]);
    }
    assert!(imports > 100, "imports were missed");
}
