//! From files to rules.
//!
//! An [`Input`] holds one or more entries. Loading an [`Entry`] gives a [`Model`], which poses
//! problems for a solver and draws what comes back.
//!
//! ```
//! use wfclab_model::input::{Input, Picture, Settings};
//!
//! let stripes = Picture::from_fn(4, 4, |x, _| [(x % 2 * 255) as u8, 0, 0, 255].into());
//! let mut settings = Settings::default();
//! settings.n = Some(2);
//! let model = Input::from_picture("stripes", stripes).entry(0)?.load(&settings)?;
//! let problem = model.problem([32, 32, 1], true)?;
//! assert_eq!(problem.rules().patterns(), 4);
//! # Ok::<(), wfclab_model::Error>(())
//! ```

pub(crate) mod edges;
mod entry;
pub(crate) mod files;
mod findings;
mod json;
pub(crate) mod level;
pub mod limits;
pub(crate) mod model;
pub(crate) mod overlapping;
pub(crate) mod picture;
mod reading;
pub(crate) mod rule_file;
mod samples_xml;
pub(crate) mod sets;
mod settings;
pub(crate) mod sockets;
pub(crate) mod table;
pub(crate) mod text;
mod text_grid;
mod tile_set;
pub(crate) mod tile_symmetry;
pub(crate) mod tiled;
mod vox;
mod xml;

use std::path::Path;

pub use entry::Entry;
pub use model::Model;
pub use picture::{Picture, decode_picture};
pub use reading::Reading;
pub use settings::{Kind, Settings};
pub use text_grid::TextFormat;

pub use crate::draw::{Png, encode_png};
pub use crate::samples::{Sample, samples};
use text::{decode_text, did_you_mean, tidy};

use crate::{Error, ErrorKind};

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
        let entry = if vox::is_vox(bytes) {
            level::open_voxels(path, bytes)
        } else if level::text::is_named_as_one(path) {
            level::text::open(path, bytes)
        } else {
            decode_picture(bytes)
                .map(|it| Entry::of_picture(&files::stem(path), move || Ok(it.clone())))
        };
        Ok(entry.map_err(|error| error.in_file(name))?.into())
    }

    /// A folder of tiles in memory: each file's name and bytes. Stray files are passed over.
    pub fn from_tiles<N: AsRef<Path>, B: AsRef<[u8]>>(
        name: &str,
        files: impl IntoIterator<Item = (N, B)>,
    ) -> Result<Self, Error> {
        let read = |bytes: B| decode_picture(bytes.as_ref());
        Ok(edges::folder::entry(name, files, read).map_err(|error| error.in_file(name))?.into())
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

    /// What looked wrong outside any one entry. See also [`Model::warnings`].
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn open_folder(folder: &Path) -> Result<Self, Error> {
        match ["samples.xml", "data.xml"].iter().find_map(|name| files::find(folder, name)) {
            Some(file) => Self::open_file(&file).map_err(|error| error.in_file(file)),
            None => Ok(edges::folder::open(folder)?.into()),
        }
    }

    fn open_file(path: &Path) -> Result<Self, Error> {
        let bytes = files::read(path, limits::INPUT_FILE_BYTES)?;
        let is_text_level = level::text::is_named_as_one(path);
        if vox::is_vox(&bytes) || files::has_extension(path, &["vox"]) {
            return Ok(level::open_voxels(path, &bytes)?.in_file(path).into());
        }
        if let Some(entry) = tiled::open(path, &bytes)
            .or_else(|it| if is_text_level { Ok(None) } else { Err(it) })?
        {
            return Ok(entry.in_file(path).into());
        }
        if json::is_object(&bytes) {
            return Ok(rule_file::open(path, &bytes)?.into());
        }
        if picture::is_picture(path, &bytes) {
            let entry = Entry::of_picture(&files::stem(path), move || decode_picture(&bytes));
            return Ok(entry.of_file(path).into());
        }
        if files::has_extension(path, &["toml"]) {
            return Ok(sockets::open(path, &bytes)?.into());
        }
        let is_markup = files::has_extension(path, &["xml", "tmx", "tsx", "json", "tmj", "tsj"]);
        if !is_markup && !xml::is_xml(&bytes) || is_text_level && !json::mentions(&bytes, "</") {
            return Ok(level::text::open(path, &bytes)?.in_file(path).into());
        }
        let source = xml::Source::decode(path, &bytes)?;
        let document = source.parse()?;
        let root = document.root();
        if root.is("samples") {
            let mut warnings = source.warnings();
            Ok(Self { entries: samples_xml::entries(root, &mut warnings)?, warnings })
        } else if root.is("set") {
            Ok(tile_set::entry(source.clone()).into())
        } else {
            Err(root.error(format!(
                "the root is <{}>, not <samples>, <set>, <map> or <tileset>",
                root.tag()
            )))
        }
    }
}

impl From<Entry> for Input {
    fn from(entry: Entry) -> Self {
        Self { entries: vec![entry], warnings: Vec::new() }
    }
}
