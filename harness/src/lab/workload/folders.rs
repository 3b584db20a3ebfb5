//! Finds the folder of other people's files that a suite takes, and the files in it.

use std::path::{Path, PathBuf};

use wfclab_model::Error;

/// Where the script that gets the standard samples puts them.
const DEFAULT_FOLDER: &str = "standard-samples";

/// The `samples.xml` at or in `named`, or else in `$WFCLAB_SAMPLES`, or else in
/// `./standard-samples`. Only the last may be missing.
pub(crate) fn standard_samples(named: Option<&Path>) -> Result<Option<PathBuf>, Error> {
    let variable = std::env::var_os("WFCLAB_SAMPLES").filter(|it| !it.is_empty());
    let Some(path) = named.map(PathBuf::from).or(variable.map(PathBuf::from)) else {
        return Ok(Some(Path::new(DEFAULT_FOLDER).join("samples.xml")).filter(|it| it.is_file()));
    };
    let file = if path.is_dir() { path.join("samples.xml") } else { path };
    let from = if named.is_some() { "--samples" } else { "$WFCLAB_SAMPLES" };
    let missing = Error::new(format!("no such file; {from} must name a folder with a samples.xml"));
    if file.is_file() { Ok(Some(file)) } else { Err(missing.in_file(file)) }
}

/// Where a suite looks for its inputs.
pub(crate) struct Folder {
    pub(crate) variable: &'static str,
    /// Its name beside the standard samples, where the script that gets them puts it.
    pub(crate) default: &'static str,
    /// What it holds, for a message.
    pub(crate) contents: &'static str,
}

impl Folder {
    /// The folder `named`, or else the variable's, or else the one beside the standard samples. Only
    /// the last may be missing.
    pub(super) fn find(&self, named: Option<&Path>) -> Result<Option<PathBuf>, Error> {
        let variable = std::env::var_os(self.variable).filter(|it| !it.is_empty());
        let is_standard =
            |path: &&Path| path.join("samples.xml").is_file() || path.ends_with("samples.xml");
        let own = named.filter(|it| !is_standard(it));
        if let Some(folder) = own.map(PathBuf::from).or(variable.map(PathBuf::from)) {
            let from = own.map_or(format!("${}", self.variable), |_| "--samples".into());
            let missing =
                Error::new(format!("no such folder; {from} must name one with {}", self.contents));
            return if folder.is_dir() { Ok(Some(folder)) } else { Err(missing.in_file(folder)) };
        }
        let beside =
            standard_samples(named)?.map(|file| file.with_file_name("..").join(self.default));
        Ok(Some(beside.unwrap_or(self.default.into())).filter(|it| it.is_dir()))
    }
}

/// The files with one of these `extensions`, in `folder` and down to `depth` folders in all.
pub(crate) fn files(
    folder: &Path,
    depth: usize,
    extensions: &[&str],
) -> Result<Vec<PathBuf>, Error> {
    let unreadable = |cause| Error::new(format!("cannot be read: {cause}")).in_file(folder);
    let mut paths = Vec::new();
    for found in folder.read_dir().map_err(unreadable)? {
        let path = found.map_err(unreadable)?.path();
        if path.is_dir() && depth > 1 {
            paths.extend(files(&path, depth - 1, extensions)?);
        } else if path.is_file() && has_extension(&path, extensions) {
            paths.push(path);
        }
    }
    paths.sort();
    Ok(paths)
}

pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|it| own.eq_ignore_ascii_case(it)))
}
