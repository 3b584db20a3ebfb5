//! The machine and the build that made a record.

use std::env::consts::{ARCH, OS};
use std::hash::BuildHasher;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Machine {
    /// A digest of the host's name: it tells nodes apart without printing the name.
    pub(crate) node: String,
    pub(crate) cpu: String,
    /// The cores that the process was allowed to use.
    pub(crate) cores: usize,
    pub(crate) vector_path: String,
    pub(crate) system: String,
    pub(crate) compiler: String,
    pub(crate) version: String,
    pub(crate) commit: String,
    pub(crate) debug_build: bool,
}

impl Machine {
    pub(crate) fn this() -> Self {
        let host = rustc_hash::FxBuildHasher.hash_one(gethostname::gethostname());
        Self {
            node: format!("{:06x}", host >> 40),
            cpu: cpu().unwrap_or_else(|| format!("unknown {ARCH} CPU")),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            vector_path: wfclab_seq::vector_path().into(),
            system: format!("{OS} {ARCH}"),
            compiler: env!("WFCLAB_COMPILER").into(),
            version: env!("CARGO_PKG_VERSION").into(),
            commit: env!("WFCLAB_COMMIT").into(),
            debug_build: cfg!(debug_assertions),
        }
    }

    /// What makes two machines the same kind, in a few words.
    pub(crate) fn hardware(&self) -> String {
        let cores = crate::report::count(self.cores, "core");
        format!("{}, {cores}, {} path", self.cpu, self.vector_path)
    }

    pub(crate) fn build(&self) -> String {
        let profile = if self.debug_build { "debug" } else { "release" };
        let Self { version, commit, compiler, .. } = self;
        format!("wfclab {version}, commit {commit}, {profile} build, {compiler}")
    }
}

fn cpu() -> Option<String> {
    let name = match OS {
        "macos" => {
            let mut sysctl = std::process::Command::new("sysctl");
            let output = sysctl.args(["-n", "machdep.cpu.brand_string"]).output().ok()?;
            String::from_utf8(output.stdout).ok()?
        }
        "windows" => std::env::var("PROCESSOR_IDENTIFIER").ok()?,
        _ => {
            let info = std::fs::read_to_string("/proc/cpuinfo").ok()?;
            info.lines().find(|it| it.starts_with("model name"))?.split_once(':')?.1.to_owned()
        }
    };
    Some(name.trim().to_owned()).filter(|it| !it.is_empty())
}
