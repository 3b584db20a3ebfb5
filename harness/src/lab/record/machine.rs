//! The machine and the build that made a record.

use std::env::consts::{ARCH, OS};
use std::fs::File;
use std::hash::{BuildHasher, Hasher};
use std::io::{BufRead, BufReader};
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::lab::text::{count, distinct};

const UNKNOWN: &str = "unknown";

/// Empty if the file cannot be read.
static PROGRAM: LazyLock<String> = LazyLock::new(|| {
    let digest = || -> std::io::Result<u64> {
        // This path leads to the running program even after it was built again.
        let file =
            File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?))?;
        let (mut file, mut hasher) = (BufReader::new(file), rustc_hash::FxHasher::default());
        while let bytes @ [_, ..] = file.fill_buf()? {
            let length = bytes.len();
            hasher.write(bytes);
            file.consume(length);
        }
        Ok(hasher.finish())
    };
    digest().map(|it| format!("{it:016x}")).unwrap_or_default()
});

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Machine {
    /// A digest of the host's name: it tells nodes apart without printing the name.
    pub(crate) node: String,
    pub(crate) cpu: String,
    /// The numbers that tell apart CPUs of one name; empty where they are not known.
    pub(crate) cpu_id: String,
    /// The cores that the process was allowed to use.
    pub(crate) cores: usize,
    /// Of those, the ones that are no second thread of another; 0 where that is not known.
    pub(crate) physical_cores: usize,
    pub(crate) vector_path: String,
    pub(crate) system: String,
    pub(crate) compiler: String,
    /// The compiler's options that bear on speed; empty in a record from before they were kept.
    pub(crate) build_flags: String,
    pub(crate) version: String,
    pub(crate) commit: String,
    pub(crate) debug_build: bool,
    /// A digest of the program's file, which also covers any strategy of the user's own.
    pub(crate) program: String,
}

impl Machine {
    pub(crate) fn this() -> Self {
        let host = rustc_hash::FxBuildHasher.hash_one(gethostname::gethostname());
        let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            node: format!("{:06x}", host >> 40),
            cpu: cpu(&info).unwrap_or_else(|| format!("{UNKNOWN} {ARCH} CPU")),
            cpu_id: cpu_id(&info),
            cores,
            physical_cores: physical_cores(|path| std::fs::read_to_string(path).ok()).min(cores),
            vector_path: wfclab_seq::vector_path().into(),
            system: format!("{OS} {ARCH}"),
            compiler: env!("WFCLAB_COMPILER").into(),
            build_flags: env!("WFCLAB_BUILD_FLAGS").into(),
            version: env!("CARGO_PKG_VERSION").into(),
            commit: env!("WFCLAB_COMMIT").into(),
            debug_build: cfg!(debug_assertions),
            program: PROGRAM.clone(),
        }
    }

    /// What makes two machines the same kind, in a few words.
    pub(crate) fn hardware(&self) -> String {
        let cores = match self.physical_cores {
            0 => count(self.cores, "core"),
            all if all == self.cores => count(all, "physical core"),
            fewer => format!("{} logical cores on {fewer} physical", self.cores),
        };
        let id = if self.cpu_id.is_empty() { String::new() } else { format!(" ({})", self.cpu_id) };
        format!("{}{id}, {cores}, {} path", self.cpu, self.vector_path)
    }

    /// Whether times from the two can be compared.
    pub(crate) fn is_same_kind(&self, other: &Self) -> bool {
        let has_ids = !self.cpu_id.is_empty() && !other.cpu_id.is_empty();
        let same_cpu = match has_ids {
            true => self.cpu_id == other.cpu_id && self.vector_path == other.vector_path,
            // Nothing is known of such a CPU but the host that it was in.
            false if self.cpu.starts_with(UNKNOWN) => self.node == other.node,
            // A record with no numbers may be from before there was a path for AVX-512.
            false => (self.vector_path == "portable") == (other.vector_path == "portable"),
        };
        same_cpu && (&self.cpu, self.cores) == (&other.cpu, other.cores)
    }

    pub(crate) fn build(&self) -> String {
        let profile = if self.debug_build { "debug" } else { "release" };
        let Self { version, commit, compiler, .. } = self;
        format!("wfclab {version}, commit {commit}, {profile} build, {compiler}, {}", self.flags())
    }

    pub(crate) fn flags(&self) -> &str {
        if self.build_flags.is_empty() { "build flags unknown" } else { &self.build_flags }
    }

    /// The most threads that can each have a core of their own.
    pub(crate) fn whole_cores(&self) -> usize {
        if self.physical_cores > 0 { self.physical_cores } else { self.cores }
    }
}

/// The physical cores that Linux allows this process, or 0.
fn physical_cores(read: impl Fn(&str) -> Option<String>) -> usize {
    let status = read("/proc/self/status").unwrap_or_default();
    let allowed = values(&status, "Cpus_allowed_list").join(",");
    let cores = |span: &str| {
        let (first, last) = span.split_once('-').unwrap_or((span, span));
        Some(first.parse::<usize>().ok()?..=last.parse().ok()?)
    };
    let siblings =
        |core| read(&format!("/sys/devices/system/cpu/cpu{core}/topology/thread_siblings_list"));
    let found: Option<Vec<_>> =
        allowed.split(',').filter_map(cores).flatten().map(siblings).collect();
    distinct(found.unwrap_or_default()).len()
}

fn cpu(info: &str) -> Option<String> {
    let name = match OS {
        "macos" => {
            let mut sysctl = std::process::Command::new("sysctl");
            let output = sysctl.args(["-n", "machdep.cpu.brand_string"]).output().ok()?;
            String::from_utf8(output.stdout).ok()?
        }
        "windows" => std::env::var("PROCESSOR_IDENTIFIER").ok()?,
        _ => values(info, "model name").first()?.to_string(),
    };
    Some(name.trim().to_owned()).filter(|it| !it.is_empty())
}

/// The distinct values of a field of `/proc/cpuinfo`, which has a block for each core.
fn values<'a>(info: &'a str, field: &str) -> Vec<&'a str> {
    let fields = info.lines().filter_map(|line| line.split_once(':'));
    distinct(fields.filter(|it| it.0.trim() == field).map(|it| it.1.trim()))
}

/// x86 has a family and a model. ARM has no name there, but an implementer and a part for each kind
/// of core; POWER and RISC-V have the last two fields.
fn cpu_id(info: &str) -> String {
    let fields = ["cpu family", "model", "CPU implementer", "CPU part", "cpu", "uarch"];
    let named = |field: &str| {
        let values = values(info, field).join("+");
        (!values.is_empty()).then(|| {
            format!("{} {values}", field.trim_start_matches("cpu ").trim_start_matches("CPU "))
        })
    };
    fields.into_iter().filter_map(named).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arm(node: &str, info: &str) -> Machine {
        Machine {
            node: node.into(),
            cpu: "unknown aarch64 CPU".into(),
            cpu_id: cpu_id(info),
            ..Machine::default()
        }
    }

    #[test]
    fn arm_machines_are_told_apart_by_their_parts_or_else_their_hosts() {
        let core =
            |part| format!("processor\t: 0\nCPU implementer\t: 0x41\nCPU part\t: {part}\n\n");
        let (one, mixed) = (core("0xd0c"), core("0xd05") + &core("0xd0b") + &core("0xd0b"));
        assert_eq!(cpu_id(&mixed), "implementer 0x41, part 0xd05+0xd0b");
        assert!(arm("a", &one).is_same_kind(&arm("b", &one)));
        assert!(!arm("a", &one).is_same_kind(&arm("a", &mixed)));
        assert!(arm("a", "").is_same_kind(&arm("a", &one)));
        assert!(!arm("a", "").is_same_kind(&arm("b", "")));
    }

    #[test]
    fn two_threads_of_a_core_are_one_physical_core() {
        let physical = |allowed: &str| {
            physical_cores(|path| match path.strip_prefix("/sys/devices/system/cpu/cpu") {
                Some(rest) => {
                    Some((rest.split('/').next()?.parse::<usize>().ok()? % 4).to_string())
                }
                None => Some(format!("Name:\twfclab\nCpus_allowed_list:\t{allowed}\n")),
            })
        };
        assert_eq!(["0-7", "0,4-5", "2", ""].map(physical), [4, 2, 1, 0]);
    }

    #[test]
    fn a_record_from_before_avx512_is_of_the_same_machine() {
        let old = Machine { cpu: "X".into(), vector_path: "avx2".into(), ..Machine::default() };
        let new = Machine {
            cpu_id: cpu_id("cpu family : 25\nmodel : 17\nmodel name : X"),
            vector_path: "avx512".into(),
            ..old.clone()
        };
        assert_eq!(new.cpu_id, "family 25, model 17");
        assert!(
            old.is_same_kind(&new)
                && !new
                    .is_same_kind(&Machine { cpu_id: "family 25, model 1".into(), ..new.clone() })
        );
    }
}
