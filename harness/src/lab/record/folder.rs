//! Reading a record's three files.

use std::path::{Path, PathBuf};

use wfclab_model::Error;
use wfclab_model::internal::decode_text;

use super::detail::{self, Detail};
use super::manifest::Manifest;
use super::row::{Row, Status};
use super::runs;

pub(crate) const MANIFEST: &str = "record.json";
pub(super) const RUNS: &str = "runs.csv";
pub(super) const DETAILS: &str = "details.jsonl";

/// All that one run of a suite, or of one shard of it, measured.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub(crate) folder: PathBuf,
    pub(crate) manifest: Manifest,
    pub(crate) rows: Vec<Row>,
    pub(crate) details: Vec<(String, Detail)>,
    /// What looked wrong in the files.
    pub(crate) warnings: Vec<String>,
}

impl Record {
    /// Reads what is in `folder`, finished or not.
    pub(crate) fn read(folder: &Path) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let manifest = parse(folder, MANIFEST, Manifest::parse, &mut warnings)?;
        let (rows, torn) = parse(folder, RUNS, runs::parse, &mut warnings)?;
        if torn {
            warnings.push(format!("The last row of {RUNS} was cut short, and is left out."));
        }
        let is_known = |it: &&Row| {
            manifest.workloads.contains(&it.workload) && manifest.strategies.contains(&it.strategy)
        };
        if let Some(Row { workload, strategy, .. }) = rows.iter().find(|it| !is_known(it)) {
            warnings.push(format!(
                "{RUNS} has a run of {strategy} on {workload}, which {MANIFEST} does not list. \
                 A name may have been changed; if so, change it back."
            ));
        }
        let details = match folder.join(DETAILS).exists() {
            true => parse(folder, DETAILS, detail::parse, &mut warnings)?,
            false => Vec::new(),
        };
        Ok(Self { folder: folder.to_owned(), manifest, rows, details, warnings })
    }

    /// Reads the record at `path`, or else the records in the folders directly inside it.
    pub(crate) fn read_all(path: &Path) -> Result<Vec<Self>, Error> {
        let folder = Self::folder_of(path);
        if folder.join(MANIFEST).exists() {
            return Ok(vec![Self::read(folder)?]);
        }
        let entries = folder.read_dir().map_err(|cause| Error::new(cause).in_file(folder))?;
        let mut inside: Vec<PathBuf> = entries.flatten().map(|it| it.path()).collect();
        inside.retain(|it| it.join(MANIFEST).exists());
        inside.sort();
        if inside.is_empty() {
            let cause = format!("holds no {MANIFEST}; name a folder that `wfclab bench` wrote");
            return Err(Error::new(cause).in_file(folder));
        }
        inside.iter().map(|it| Self::read(it)).collect()
    }

    /// The folder meant by a path to a folder or to a record's own file.
    pub(crate) fn folder_of(path: &Path) -> &Path {
        match path.parent().filter(|_| path.ends_with(RUNS) || path.ends_with(MANIFEST)) {
            Some(parent) if parent.as_os_str().is_empty() => Path::new("."),
            parent => parent.unwrap_or(path),
        }
    }

    /// The rows that call a workload unsatisfiable, though another has a valid output of it.
    pub(crate) fn refuted(&self) -> impl Iterator<Item = &Row> {
        let proofs = self.rows.iter().filter(|it| it.status == Status::Unsatisfiable);
        proofs.filter(|proof| self.rows_of(&proof.workload).any(|it| it.status == Status::Solved))
    }

    pub(crate) fn rows_of(&self, workload: &str) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(move |it| it.workload == workload)
    }

    pub(crate) fn details_of(&self, workload: &str) -> impl Iterator<Item = &Detail> {
        self.details.iter().filter(move |it| it.0 == workload).map(|it| &it.1)
    }

    pub(crate) fn is_done(&self, workload: &str) -> bool {
        self.details_of(workload).any(|it| matches!(it, Detail::Done | Detail::LeftOut { .. }))
    }

    pub(crate) fn unfinished(&self) -> usize {
        self.manifest.workloads.iter().filter(|it| !self.is_done(it)).count()
    }
}

fn parse<T>(
    folder: &Path,
    name: &str,
    parse: fn(&str) -> Result<T, Error>,
    warnings: &mut Vec<String>,
) -> Result<T, Error> {
    let path = folder.join(name);
    let bytes =
        std::fs::read(&path).map_err(|cause| Error::new(format!("cannot be read: {cause}")));
    let decoded = bytes.and_then(|it| decode_text(&it)).map_err(|error| error.in_file(&path))?;
    warnings.extend(decoded.warning.map(|it| format!("{name}, {it}.")));
    parse(&decoded.text).map_err(|error| error.in_file(&path))
}
