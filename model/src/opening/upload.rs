//! The one input that some files in memory make up.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::input::Input;
use crate::Error;
use crate::files::bundle::{self, Asked, Bundle};
use crate::files::{json, paths, picture};
use crate::formats::text::level::is_named_as_one;
use crate::formats::tiled;
use crate::order::sort_by_key;

/// The extensions of the files that are neither pictures nor levels, and that an input may read.
const READ: [&str; 5] = ["tsx", "tsj", "json", "xml", "vox"];

/// What follows the seed in the name of a map that the viewer saved.
const EDITED: &str = "-edited";

/// Files that came without their folders, or with some: an input, the files that it names, and any
/// maps that were made from it.
#[derive(Clone, Debug)]
pub struct Upload {
    files: Bundle,
    /// The numbers of the input's own file and of any more examples. Tiles have none.
    heads: Vec<usize>,
    /// Those that could be opened for editing: first the maps that were made from the input, the
    /// likeliest first, and then any levels that could do without each other.
    maps: Vec<usize>,
    has_saved_map: bool,
}

/// What a saved map tells of the input that it was made from.
enum Original {
    /// A Tiled map records the file's name.
    File(String),
    /// Any other starts with the input's name, as in `crypt-7-edited.txt`.
    Called(String),
}

/// What a file can be. Each may name those after it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Map,
    Samples,
    Rules,
    TileSet,
    Level,
    Picture,
}

/// How well an upload served its input.
#[derive(Debug, Default)]
pub struct Shortfall {
    /// The names of the files that it asks for, and that are not there.
    pub missing: Vec<String>,
    /// Of files that it had no use for, that had to stand for two, or that may not be what was meant.
    pub warnings: Vec<String>,
}

impl Upload {
    /// Finds the input among `files`, which are paths and bytes.
    pub fn new<'a>(files: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Result<Self, Error> {
        let files = files.into_iter().map(|(path, bytes)| (PathBuf::from(path), bytes.to_vec()));
        let mut files = Vec::from_iter(files);
        sort_by_key(&mut files, |(path, _)| (paths::stem(path), path.clone()));
        if let Some([(path, _), _]) = files.array_windows().find(|[a, b]| a.0 == b.0) {
            let cause = "two files have this name; take the folder that holds them both";
            return Err(Error::new(cause).in_file(path));
        }
        let (heads, maps) = Default::default();
        let mut upload = Self { files: files.into(), heads, maps, has_saved_map: false };
        let top = Path::new("");
        upload.maps = bundle::within(&upload.files, top, || upload.find_saved_maps()).0;
        upload.has_saved_map = !upload.maps.is_empty();
        upload.heads = bundle::within(&upload.files, top, || upload.find_heads()).0?;
        if upload.heads.len() > 1 {
            upload.maps.extend(&upload.heads);
        }
        Ok(upload)
    }

    /// The files that were made from another, with those that were edited first.
    fn find_saved_maps(&self) -> Vec<usize> {
        let originals = Vec::from_iter((0..self.files.len()).map(|file| self.original_of(file)));
        let is_here = |wanted: &Original| {
            let mut files = self.files.iter().zip(&originals);
            files.any(|((path, _), own)| own.is_none() && wanted.is(path))
        };
        let is_saved = |&file: &usize| originals[file].as_ref().is_some_and(is_here);
        let mut saved = Vec::from_iter((0..originals.len()).rev().filter(is_saved));
        sort_by_key(&mut saved, |&file| !paths::stem(&self.files[file].0).contains(EDITED));
        saved
    }

    fn original_of(&self, file: usize) -> Option<Original> {
        let (path, bytes) = &self.files[file];
        if paths::has_extension(path, &["tmx", "tmj", "json", "xml"]) {
            let recipe = tiled::recipe::any_recipe(path, bytes)?;
            return tiled::recipe::input_name(&recipe).map(Original::File);
        }
        let stem = paths::stem(path);
        let (name, seed) = stem.split_once(EDITED)?.0.rsplit_once('-')?;
        seed.parse::<u64>().is_ok().then(|| Original::Called(name.into()))
    }

    /// The files that are not set apart as maps, with their numbers.
    fn others(&self) -> impl Iterator<Item = (usize, &(PathBuf, Vec<u8>))> {
        self.files.iter().enumerate().filter(|(file, _)| !self.maps.contains(file))
    }

    /// The folder of each picture among those.
    fn picture_folders(&self) -> impl Iterator<Item = &Path> {
        let files = self.others().map(|(_, (path, _))| path);
        let pictures = files.filter(|path| picture::is_picture(path, &[]) && !is_hidden(path));
        pictures.map(|path| paths::folder_of(path))
    }

    fn find_heads(&self) -> Result<Vec<usize>, Error> {
        if let [(only, _)] = Vec::from_iter(self.others())[..] {
            return Ok(vec![only]);
        }
        let roles =
            self.others().filter_map(|(file, (path, bytes))| Some((role(path, bytes)?, file)));
        let mut roles = Vec::from_iter(roles);
        // Tiles often come with notes.
        if roles.iter().filter(|it| it.0 == Role::Picture).count() > 1 {
            let is_input =
                |path| paths::has_extension(path, &["toml"]) || Input::open(path).is_ok();
            roles.retain(|&(role, file): &(_, usize)| match role {
                Role::Rules => is_input(&self.files[file].0),
                _ => role != Role::Level,
            });
        }
        let top = roles.iter().map(|it| it.0).min();
        let heads = Vec::from_iter(roles.iter().filter(|it| Some(it.0) == top).map(|it| it.1));
        match top {
            Some(Role::Map | Role::Level) => Ok(heads),
            _ if heads.len() == 1 => Ok(heads),
            Some(Role::Picture) | None => Ok(Vec::new()),
            Some(_) => {
                let [first, second] = [0, 1].map(|it| self.files[heads[it]].0.display());
                Err(Error::new(format!("{first} and {second} are each an input; take one of them")))
            }
        }
    }

    /// The name of the input's own file, or `None` for a set of tiles.
    pub fn name(&self) -> Option<&Path> {
        self.files[*self.heads.first()?].0.file_name().map(Path::new)
    }

    /// The way from that file to each further example, for `Settings::also`.
    pub fn also(&self) -> impl Iterator<Item = PathBuf> {
        self.heads.iter().skip(1).map(|&head| self.way_to(head))
    }

    fn way_to(&self, file: usize) -> PathBuf {
        let (home, path) = (self.home(), &self.files[file].0);
        let shared = home.iter().zip(path).take_while(|(a, b)| a == b).count();
        let up = home.iter().skip(shared).map(|_| "..".as_ref());
        [".".as_ref()].into_iter().chain(up).chain(path.iter().skip(shared)).collect()
    }

    /// The files that could be opened for editing, under the rules of the others.
    pub fn maps(&self) -> impl Iterator<Item = &Path> {
        self.maps.iter().map(|&file| self.files[file].0.as_path())
    }

    /// The one of them that is likeliest to be meant, if any was made from the input.
    pub fn saved_map(&self) -> Option<&Path> {
        self.maps().next().filter(|_| self.has_saved_map)
    }

    /// Keeps one of the [maps](Self::maps) from being an example. Returns the way to it, and its bytes.
    pub fn take_map(&mut self, path: &Path) -> Option<(PathBuf, Vec<u8>)> {
        let file = *self.maps.iter().find(|&&file| self.files[file].0 == path)?;
        self.heads.retain(|&head| head != file);
        Some((self.way_to(file), self.files[file].1.clone()))
    }

    /// If this is one file, the place among `inputs` of the one that its name says it was saved from.
    pub fn saved_from<'a>(&self, inputs: impl IntoIterator<Item = &'a str>) -> Option<usize> {
        let original = (self.files.len() == 1).then(|| self.within(|| self.original_of(0)));
        let Original::Called(name) = original?? else { return None };
        inputs.into_iter().position(|input| letters(input) == letters(&name))
    }

    /// The input's files that are read as levels only because they end in `.txt`, as notes do.
    pub fn texts(&self) -> impl Iterator<Item = &Path> {
        let heads = self.heads.iter().map(|&head| self.files[head].0.as_path());
        heads.filter(|path| paths::has_extension(path, &["txt"]))
    }

    /// Gives the input to `load`, which runs [`within`](Self::within). Tiles are called `folder`.
    pub fn open<T, E: From<Error>>(
        &self,
        folder: &str,
        load: impl FnOnce(Input) -> Result<T, E>,
    ) -> (Result<T, E>, Shortfall) {
        let tiles = self.others().map(|(_, (path, bytes))| (path, bytes));
        let (loaded, asked) = bundle::within(&self.files, self.home(), || match self.name() {
            Some(name) => load(Input::open(Path::new(".").join(name))?),
            None => load(Input::from_tiles(folder, tiles)?),
        });
        (loaded, self.shortfall(asked))
    }

    /// Runs `work` in the input's folder, with these files as all that readers can find.
    pub fn within<T>(&self, work: impl FnOnce() -> T) -> T {
        bundle::within(&self.files, self.home(), work).0
    }

    /// The folder that holds the input's own file, or else its tiles.
    pub fn home(&self) -> &Path {
        match self.heads.first() {
            Some(&head) => paths::folder_of(&self.files[head].0),
            None => self.picture_folders().next().unwrap_or(Path::new("")),
        }
    }

    fn shortfall(&self, mut asked: Asked) -> Shortfall {
        sort_by_key(&mut asked, |(path, _)| path.clone());
        asked.dedup_by(|(a, _), (b, _)| a == b);
        Shortfall { missing: missing(&asked), warnings: self.warnings(&asked) }
    }

    fn warnings(&self, asked: &Asked) -> Vec<String> {
        let mut paths_of = vec![Vec::new(); self.files.len()];
        asked.iter().for_each(|(path, file)| file.iter().for_each(|&it| paths_of[it].push(path)));
        let (mut warnings, mut unused) = (Vec::new(), Vec::new());
        for (number, ((file, _), paths)) in self.files.iter().zip(&paths_of).enumerate() {
            let is_tile = self.heads.is_empty() && picture::is_picture(file, &[]);
            let is_used = is_tile || self.heads.contains(&number) || self.maps.contains(&number);
            match paths[..] {
                [] if !is_used && !is_hidden(file) => unused.push(file.display()),
                [first, second, ..] => {
                    let [file, first, second] = [file, first, second].map(|it| it.display());
                    warnings.push(format!(
                        "{file} stands for both {first} and {second}; if they differ, take the \
                         folder that holds them both"
                    ));
                }
                _ => {}
            }
        }
        warnings.extend(unused.first().map(|first| match unused.len() - 1 {
            0 => format!("{first} is not used"),
            more => format!("{first} and {more} more are not used"),
        }));
        let home = self.home();
        if self.heads.is_empty() && self.picture_folders().any(|folder| folder != home) {
            warnings.push("the tiles lie in several folders, and a command reads only one".into());
        }
        if let [head] = self.heads[..]
            && let Some(Original::File(name) | Original::Called(name)) =
                self.within(|| self.original_of(head))
        {
            warnings.push(format!(
                "{} was made from {name}, and alone it is an example to learn from; to edit it, \
                 take the two together",
                self.files[head].0.display()
            ));
        }
        warnings
    }
}

impl Original {
    /// Whether `path` is the input's file, or one in its folder.
    fn is(&self, path: &Path) -> bool {
        match self {
            Self::File(name) => path
                .file_name()
                .is_some_and(|own| bundle::folded(&own.to_string_lossy()) == bundle::folded(name)),
            Self::Called(name) => {
                path.iter().any(|part| letters(&paths::stem(part.as_ref())) == letters(name))
            }
        }
    }
}

/// What is left of an input's name in the names of its outputs.
fn letters(name: &str) -> String {
    name.replace(|it: char| !it.is_alphanumeric(), "")
}

fn is_hidden(path: &Path) -> bool {
    paths::stem(path).starts_with('.')
}

fn role(path: &Path, bytes: &[u8]) -> Option<Role> {
    let is = |extensions: &[&str]| paths::has_extension(path, extensions);
    let root = is(&["json", "xml"]).then(|| tiled::parse(path, bytes).ok()?).flatten();
    Some(match root.as_ref().map(|it| &it.tag[..]) {
        _ if is_hidden(path) => return None,
        Some("map") => Role::Map,
        Some(_) => Role::TileSet,
        None if is(&["tmx", "tmj"]) => Role::Map,
        None if is(&["tsx", "tsj"]) => Role::TileSet,
        // A damaged map is to be reported, and not passed over.
        None if is(&["json"]) && json::mentions(bytes, "\"tilesets\"") => Role::Map,
        None if is(&["xml"]) && paths::stem(path).eq_ignore_ascii_case("samples") => Role::Samples,
        None if is(&["json", "xml", "toml"]) => Role::Rules,
        None if is(&["vox"]) || is_named_as_one(path) => Role::Level,
        None => return picture::is_picture(path, bytes).then_some(Role::Picture),
    })
}

/// The names of what was looked for in vain. A picture may be looked for under each extension.
fn missing(asked: &Asked) -> Vec<String> {
    let name = |path: &Path| Some(path.file_name()?.to_string_lossy().into_owned());
    let sought = |path: &Path| match picture::is_picture(path, &[]) {
        true => Some(paths::stem(path)),
        false => name(path).filter(|_| paths::has_extension(path, &READ)),
    };
    let mut met =
        FxHashSet::from_iter(asked.iter().filter_map(|(path, file)| file.and(sought(path))));
    // Backwards, `.png` comes first.
    let lacking =
        asked.iter().rev().filter(|(path, _)| sought(path).is_some_and(|it| met.insert(it)));
    let mut names = Vec::from_iter(lacking.filter_map(|(path, _)| name(path)));
    sort_by_key(&mut names, String::clone);
    names.dedup();
    names
}
