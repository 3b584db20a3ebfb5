//! How much more memory this process may take. Only Linux is asked; elsewhere no limit is known.

use std::path::Path;
use std::{fmt, fs};

use indicatif::HumanBytes;

/// The address space that glibc sets aside for each thread's heap and stack.
const THREAD_ADDRESS_SPACE: u64 = 66 << 20;

/// The tightest of the limits on memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Room {
    /// The bytes left under it.
    pub(crate) bytes: u64,
    place: &'static str,
}

impl Room {
    /// The room left for work on `threads` threads.
    pub(crate) fn now(threads: usize) -> Option<Self> {
        Self::from_files(threads, |path| fs::read_to_string(path).ok())
    }

    fn from_files(threads: usize, read: impl Fn(&Path) -> Option<String>) -> Option<Self> {
        let field = |file: &str, name: &str| number_after(&read(Path::new(file))?, name);
        let under_rlimit = |limit, used| {
            let limit = field("/proc/self/limits", limit)?;
            Some(limit.saturating_sub(field("/proc/self/status", used)? * 1024))
        };
        // Threads do without a heap of their own when address space is short.
        let less_threads = |room: u64| room - (room / 3).min(threads as u64 * THREAD_ADDRESS_SPACE);
        let address_space = under_rlimit("Max address space", "VmSize:").map(less_threads);
        let machine = field("/proc/meminfo", "MemAvailable:").map(|kibibytes| kibibytes * 1024);
        let limits = [
            (machine, "on this machine"),
            (address_space, "under ulimit -v"),
            (under_rlimit("Max data size", "VmData:"), "under ulimit -d"),
            (under_cgroups(&read), "in this control group"),
        ];
        limits.into_iter().filter_map(|(bytes, place)| Some(Self { bytes: bytes?, place })).min()
    }
}

impl fmt::Display for Room {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is free {}", HumanBytes(self.bytes), self.place)
    }
}

/// The least room in this process's control groups, of version 1 or 2, and in those above them.
fn under_cgroups(read: &impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let mut rooms = Vec::new();
    for line in read(Path::new("/proc/self/cgroup"))?.lines() {
        let (mount, group, [limit, used]) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("", group, ["memory.max", "anon "]),
            [_, "memory", group] => ("memory", group, ["memory.limit_in_bytes", "total_rss "]),
            _ => continue,
        };
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let folder = Path::new("/sys/fs/cgroup").join(mount).join(group);
            let field = |file, name| number_after(&read(&folder.join(file))?, name);
            // Cached files count against the limit too, but give way.
            let used = field("memory.stat", used).unwrap_or(0);
            rooms.extend(field(limit, "").map(|limit| limit.saturating_sub(used)));
        }
    }
    rooms.into_iter().min()
}

/// The number that follows `name` at the start of a line. `max` and `unlimited` give `None`.
pub(crate) fn number_after(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room(files: &[(&str, &str)]) -> Option<(u64, &'static str)> {
        let machine = [("/proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:   8000 kB\n")];
        let read = |path: &Path| {
            let mut files = files.iter().chain(&machine);
            files.find(|file| Path::new(file.0) == path).map(|file| file.1.to_owned())
        };
        Room::from_files(0, read).map(|room| (room.bytes, room.place))
    }

    #[test]
    fn the_tightest_limit_counts() {
        let status = ("/proc/self/status", "VmSize:\t 1 kB\n");
        let unlimited = ("/proc/self/limits", "Max address space  unlimited  unlimited  bytes\n");
        assert_eq!(room(&[status, unlimited]), Some((8_192_000, "on this machine")));
        let limited = ("/proc/self/limits", "Max address space  5024  unlimited  bytes\n");
        assert_eq!(room(&[status, limited]), Some((4000, "under ulimit -v")));
    }

    #[test]
    fn a_limit_on_a_parent_group_counts() {
        let second = [
            ("/proc/self/cgroup", "0::/job/step\n"),
            ("/sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/job/memory.max", "5000\n"),
            ("/sys/fs/cgroup/job/memory.stat", "anon 1000\nfile 3000\n"),
        ];
        assert_eq!(room(&second), Some((4000, "in this control group")));
        let first = [
            ("/proc/self/cgroup", "5:cpu:/\n4:memory:/box\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n"),
        ];
        assert_eq!(room(&first), Some((7000, "in this control group")));
    }
}
