//! Tells an input's kind.

use std::path::Path;

use super::entry::Entry;
use super::samples::{Sample, samples};
use super::{readers, samples_xml};
use crate::files::picture::{self, Picture, decode_picture};
use crate::files::text::did_you_mean;
use crate::files::{bundle, json, limits, paths, xml};
use crate::formats::edges::folder;
use crate::formats::text::level::is_named_as_one;
use crate::formats::tiled;
use crate::formats::voxels::read::is_vox;
use crate::{Error, ErrorKind};

const LDTK: &str = "LDtk's files are not read; in its project settings, turn on the export to Tiled \
    and pass a level's .tmx, or the Super Simple Export and pass an IntGrid layer's .csv";

/// Something to make outputs from: a built-in sample, a picture, a level, a set of tiles, a rule
/// file or a `samples.xml`.
#[derive(Clone, Debug)]
pub struct Input {
    entries: Vec<Entry>,
    warnings: Vec<String>,
}

impl Input {
    /// Opens the built-in sample of this name, or else the file or folder at this path.
    ///
    /// A name wins over a file, so that a command means the same in every folder. Write `./rooms`
    /// for a folder called `rooms`.
    pub fn open(name_or_path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = name_or_path.as_ref();
        if let Some(sample) = samples().find(|it| path.as_os_str() == it.name()) {
            return Ok(sample.entry().into());
        }
        if bundle::is_in_use() {
            return Self::open_file(path).map_err(|error| error.in_file(path));
        }
        match path.metadata() {
            Ok(found) if found.is_dir() => Self::open_folder(path),
            Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => {
                let hint = did_you_mean(&path.to_string_lossy(), samples().map(Sample::name));
                Err(ErrorKind::Io.because(format!("no such file, folder or built-in sample{hint}")))
            }
            _ => Self::open_file(path),
        }
        .map_err(|error| error.in_file(path))
    }

    /// A picture in memory. Its pixels are taken as they are, even the fully transparent ones.
    pub fn from_picture(name: &str, picture: Picture) -> Self {
        Entry::of_picture(name, move || Ok(picture.clone())).into()
    }

    /// The bytes of a PNG, BMP or GIF file.
    pub fn from_picture_bytes(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        Ok(Self::from_picture(name, decode_picture(bytes).map_err(|error| error.in_file(name))?))
    }

    /// The bytes of a picture, or of a level that needs no other file: a text, a CSV or a `.vox`.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let path = Path::new(name);
        let entry = if is_vox(bytes) {
            readers::voxels(path, bytes)
        } else if is_named_as_one(path) {
            readers::text(path, bytes)
        } else {
            decode_picture(bytes)
                .map(|it| Entry::of_picture(&paths::stem(path), move || Ok(it.clone())))
        };
        Ok(entry.map_err(|error| error.in_file(name))?.into())
    }

    /// A folder of tiles in memory: each file's name and bytes. Stray files are passed over.
    pub fn from_tiles<N: AsRef<Path>, B: AsRef<[u8]>>(
        name: &str,
        files: impl IntoIterator<Item = (N, B)>,
    ) -> Result<Self, Error> {
        let (paths, bytes): (Vec<_>, Vec<_>) =
            files.into_iter().map(|(path, bytes)| (path.as_ref().to_owned(), bytes)).unzip();
        let tiles = folder::tiles(&paths, &|file| decode_picture(bytes[file].as_ref()));
        Ok(readers::tiles(name, tiles.map_err(|error| error.in_file(name))?).into())
    }

    /// The entries: those of a `samples.xml`, bad ones included, or else just one.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// One entry, counted from 0.
    pub fn entry(&self, index: usize) -> Result<&Entry, Error> {
        self.entries.get(index).ok_or_else(|| {
            let count = self.entries.len();
            Error::new(format!("there is no entry {index}: the input has {count}, counted from 0"))
        })
    }

    /// What looked wrong outside any one entry. See also [`Model::warnings`](crate::input::Model::warnings).
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn open_folder(path: &Path) -> Result<Self, Error> {
        match ["samples.xml", "data.xml"].iter().find_map(|name| paths::find(path, name)) {
            Some(file) => Self::open_file(&file).map_err(|error| error.in_file(file)),
            None => {
                let whole_path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
                let name = whole_path.file_name().unwrap_or_default().to_string_lossy();
                Ok(readers::tiles(&name, folder::open(path)?).in_file(path).into())
            }
        }
    }

    fn open_file(path: &Path) -> Result<Self, Error> {
        let bytes = paths::read(path, limits::INPUT_FILE_BYTES)?;
        let is_text_level = is_named_as_one(path);
        if is_vox(&bytes) || paths::has_extension(path, &["vox"]) {
            return Ok(readers::voxels(path, &bytes)?.in_file(path).into());
        }
        if let Some(root) = tiled::parse(path, &bytes)
            .or_else(|it| if is_text_level { Ok(None) } else { Err(it) })?
        {
            let read = if root.tag == "map" { readers::tiled_map } else { readers::wang_sets };
            return Ok(read(path, root)?.in_file(path).into());
        }
        let rule_file = || match readers::rule_file(path, &bytes) {
            Ok(entry) => Ok(entry.in_file(path).into()),
            Err(_) if is_ldtk(&bytes) => Err(Error::new(LDTK)),
            Err(error) => Err(error),
        };
        if json::is_object(&bytes) {
            return rule_file();
        }
        if picture::is_picture(path, &bytes) {
            let entry = Entry::of_picture(&paths::stem(path), move || decode_picture(&bytes));
            return Ok(entry.of_file(path).into());
        }
        if paths::has_extension(path, &["toml"]) {
            return Ok(readers::sockets(path, &bytes)?.in_file(path).into());
        }
        let is_json = paths::has_extension(path, &["json", "tmj", "tsj"]);
        if is_json && !xml::is_xml(&bytes) && !bytes.trim_ascii().is_empty() {
            return rule_file();
        }
        let is_markup = is_json || paths::has_extension(path, &["xml", "tmx", "tsx"]);
        if !is_markup && !xml::is_xml(&bytes) || is_text_level && !json::mentions(&bytes, "</") {
            return Ok(readers::text(path, &bytes)?.in_file(path).into());
        }
        let source = xml::File::decode(path, &bytes)?;
        let document = source.parse()?;
        let root = document.root();
        if root.is("samples") {
            let mut warnings = source.warnings();
            let entries = samples_xml::entries(root, &mut warnings)?;
            Ok(Self { entries, warnings: warnings.iter().map(ToString::to_string).collect() })
        } else if root.is("set") {
            Ok(readers::tile_set(source.clone()).in_file(path).into())
        } else {
            Err(root.error(format!(
                "the root is <{}>, not <samples>, <set>, <map> or <tileset>",
                root.tag()
            )))
        }
    }
}

/// Whether JSON is an LDtk project, or one of its levels.
fn is_ldtk(bytes: &[u8]) -> bool {
    let outline = json::Outline::of(bytes, &["jsonVersion", "layerInstances"]);
    outline.is_ok_and(|outline| outline.has.contains(&true))
}

impl From<Entry> for Input {
    fn from(entry: Entry) -> Self {
        Self { entries: vec![entry], warnings: Vec::new() }
    }
}
