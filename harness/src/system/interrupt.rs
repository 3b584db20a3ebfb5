//! Ctrl-C ends the program at once, unless a file is being written. Then its draft is removed first.

use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use parking_lot::Mutex;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};
use wfclab_model::Error;
use wfclab_model::internal::{self, Contents};

#[derive(Default)]
struct Drafts {
    open: Mutex<usize>,
    /// Whether none is open, for the handler to read.
    is_idle: Arc<AtomicBool>,
    /// The signal that came while one was, or 0.
    signal: Arc<AtomicUsize>,
}

static DRAFTS: LazyLock<Drafts> = LazyLock::new(|| {
    let drafts = Drafts::default();
    for signal in [SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal)) {
        // Without a handler a draft may be left, which is no reason to refuse to write.
        let _ = flag::register_usize(signal, Arc::clone(&drafts.signal), signal as usize)
            .and_then(|_| flag::register_conditional_default(signal, Arc::clone(&drafts.is_idle)));
    }
    drafts
});

/// Whether this process was started deaf to `signal`, as a script's background jobs are. Only Linux tells.
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 != 0)
}

/// Writes a file whole or not at all, even if the program is interrupted.
pub(crate) fn write_whole(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
    write_whole_with(path, &|file| file.write_all(bytes.as_ref()))
}

/// The same for contents that are made as they are written.
pub(crate) fn write_whole_with(path: &Path, contents: &Contents<'_>) -> Result<(), Error> {
    // A pipe has no draft, and may block for ever.
    if path.metadata().is_ok_and(|it| !it.is_file()) {
        return internal::write_whole_with(path, contents);
    }
    count(1);
    let written = internal::write_whole_with(path, &|file| contents(&mut Interruptible(file)));
    count(-1);
    written
}

/// Counts a draft in or out. Once the last is gone, any signal that waited takes its course.
fn count(change: isize) {
    let mut open = DRAFTS.open.lock();
    *open = open.wrapping_add_signed(change);
    DRAFTS.is_idle.store(*open == 0, SeqCst);
    if let (0, signal @ 1..) = (*open, DRAFTS.signal.load(SeqCst)) {
        let _ = low_level::emulate_default_handler(signal as i32);
    }
}

struct Interruptible<'a>(&'a mut dyn Write);

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match DRAFTS.signal.load(SeqCst) {
            0 => self.0.write(bytes),
            _ => Err(io::Error::other("the program was interrupted")),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
