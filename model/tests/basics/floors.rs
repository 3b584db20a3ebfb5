//! The layout of the source: each floor imports only from those below it, and no files form a ring.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// From the top. The first holds only the released paths, and whatever is not named is the core.
const FLOORS: [&[&str]; 5] =
    [&["input", "draw", "internal"], &["opening"], &["formats"], &["looks"], &["files"]];

/// A module's path from the crate's root.
type Module = Vec<String>;

/// Each module's code, without comments and tests.
fn read(folder: &Path, parent: &Module, modules: &mut BTreeMap<Module, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let module = if name == "lib" { vec![] } else { [&parent[..], &[name.into()]].concat() };
        if name != "tests" && path.is_dir() {
            read(&path, &module, modules);
        } else if name != "tests" && path.extension().unwrap() == "rs" {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
            // A macro's paths are followed where it is called.
            modules.insert(module, Vec::from_iter(lines).join("\n").replace("$crate", "caller"));
        }
    }
}

/// Every path of two or more names in `code`, with the braces of imports multiplied out.
fn paths(code: &str) -> Vec<Vec<String>> {
    let (mut found, mut prefixes, mut path) = (Vec::new(), vec![Vec::new()], Vec::new());
    for token in
        code.replace("::", "\0").split_inclusive(|c: char| !c.is_alphanumeric() && c != '_')
    {
        let (name, end) = token.split_at(token.char_indices().last().unwrap().0);
        path.extend((!name.is_empty()).then(|| name.to_owned()));
        if end == "\0" {
            continue;
        }
        let whole = [prefixes.last().unwrap().clone(), path.clone()].concat();
        if end == "{" && name.is_empty() && !path.is_empty() {
            prefixes.push(whole);
        } else if whole.len() > 1 && !path.is_empty() {
            found.push(whole);
        }
        if end == "}" && prefixes.len() > 1 {
            prefixes.pop();
        }
        path.clear();
    }
    found
}

/// For each file, the others that it names.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut modules = BTreeMap::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &vec![], &mut modules);
    let exported = paths(&modules.remove(&vec![]).unwrap());
    let file_of = |own: &Module, path: Vec<String>| {
        let supers = path.iter().take_while(|name| *name == "super").count();
        let mut whole = match &path[0][..] {
            "crate" => path[1..].to_vec(),
            _ => [&own[..own.len() - supers], &path[supers..]].concat(),
        };
        if let Some(export) = exported.iter().find(|export| export.last() == whole.first()) {
            whole.clone_from(export);
        }
        (1..=whole.len()).rev().map(|end| whole[..end].to_vec()).find(|it| modules.contains_key(it))
    };
    let named = |(own, code): (&Module, &String)| {
        let files = paths(code).into_iter().filter_map(|path| file_of(own, path));
        (own.clone(), files.filter(|file| file != own).collect())
    };
    modules.iter().map(named).collect()
}

#[test]
fn no_floor_imports_from_one_above() {
    let depth = |file: &Module| FLOORS.iter().take_while(|it| !it.contains(&&file[0][..])).count();
    let mut downward = BTreeSet::new();
    for (file, imported) in imports() {
        for other in imported {
            assert!(depth(&file) <= depth(&other), "{file:?} imports {other:?}");
            downward.insert([depth(&file), depth(&other)]);
        }
    }
    assert!((0..FLOORS.len()).all(|it| downward.contains(&[it, it + 1])), "imports were missed");
}

#[test]
fn no_files_import_each_other_in_a_ring() {
    let mut left = imports();
    let is_outside = |left: &BTreeMap<Module, BTreeSet<Module>>, file: &Module| {
        !left[file].iter().any(|it| left.contains_key(it))
            || !left.values().any(|it| it.contains(file))
    };
    while let Some(file) = left.keys().find(|file| is_outside(&left, file)).cloned() {
        left.remove(&file);
    }
    assert!(left.is_empty(), "{:?}", left.keys());
}
