//! `record.json`: what was asked for, and on which machine. It is written once, first.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};
use wfclab_model::Error;

use super::machine::Machine;
use super::names::Suite;

/// The version of the format that this release writes.
pub(crate) const FORMAT: u64 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub(crate) format: u64,
    pub(crate) suite: Suite,
    pub(crate) samples: SampleOrigin,
    pub(crate) choices: Choices,
    pub(crate) shard: Option<Shard>,
    pub(crate) machine: Machine,
    /// The contestants, in the order of the report's columns.
    pub(crate) strategies: Vec<String>,
    /// The workloads of this shard, in order.
    pub(crate) workloads: Vec<String>,
}

/// Where the samples came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum SampleOrigin {
    Standard,
    BuiltIn,
    /// Some other `samples.xml`.
    Own,
}

impl fmt::Display for SampleOrigin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["standard samples", "built-in samples", "user's own samples"][*self as usize])
    }
}

/// The flags that shape a suite, as given. What is empty was left to the suite.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Choices {
    pub(crate) filter: Option<String>,
    pub(crate) strategies: Vec<String>,
    pub(crate) threads: Vec<usize>,
    pub(crate) sizes: Vec<[usize; 2]>,
    pub(crate) seeds: Option<u64>,
    pub(crate) time_limit_ms: Option<u64>,
    pub(crate) thumbnails: Option<Thumbnails>,
}

/// Which workloads get a picture in the record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Thumbnails {
    All,
    BuiltIn,
    None,
}

/// Part `number` of `of`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub(crate) number: u16,
    pub(crate) of: u16,
}

impl Manifest {
    pub(super) fn parse(text: &str) -> Result<Self, Error> {
        let value: serde_json::Value = serde_json::from_str(text).map_err(Error::new)?;
        match value["format"].as_u64() {
            Some(1..=FORMAT) => serde_json::from_str(text).map_err(Error::new),
            Some(format) => Err(Error::new(format!(
                "the record has format {format}, and this release reads formats 1 to {FORMAT}; \
                 use a newer wfclab"
            ))),
            None => Err(Error::new("has no format number, so it is not a wfclab record")),
        }
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = |(number, of): (&str, &str)| {
            Some(Self { number: number.trim().parse().ok()?, of: of.trim().parse().ok()? })
        };
        let shard = text.split_once('/').and_then(parse);
        shard.filter(|it| (1..=it.of).contains(&it.number)).ok_or("write K/N, with K from 1 to N")
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.of)
    }
}
