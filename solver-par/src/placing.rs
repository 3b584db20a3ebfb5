//! Starts a thread on another core than its parent's.
//!
//! On Linux a new thread often waits on its parent's core for some milliseconds, which is as long as
//! most solves take. Allowing it just one other core moves it there, and it is at once allowed all
//! that it was again. Nothing changes for the parent.

use std::thread::JoinHandle;

/// Moves `thread`, the `index`th that this one has started, to a core of its own if it can.
pub(crate) fn place<T>(thread: &JoinHandle<T>, index: usize) {
    let Some(own) = this_core() else { return };
    system::nudge(Some(thread), |allowed| {
        let (before, after) = allowed.split_at(allowed.partition_point(|&core| core <= own));
        after.iter().chain(before).copied().filter(|&core| core != own).cycle().nth(index)
    });
}

/// Moves the calling thread to `core` if it can. It may move on later.
pub fn move_to_core(core: usize) {
    system::nudge::<()>(None, |_| Some(core));
}

pub use system::this_core;

#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "no safe call sets the cores of a thread that has yet to run")]
mod system {
    use std::os::unix::thread::JoinHandleExt;
    use std::thread::JoinHandle;

    /// The core that the calling thread is on, if the system tells.
    pub fn this_core() -> Option<usize> {
        // SAFETY: the call takes nothing, and only reads.
        usize::try_from(unsafe { libc::sched_getcpu() }).ok()
    }

    /// Moves `thread`, or else this one, to the core that `pick` takes from those that are allowed.
    pub(super) fn nudge<T>(
        thread: Option<&JoinHandle<T>>,
        pick: impl FnOnce(&[usize]) -> Option<usize>,
    ) {
        let bytes = size_of::<libc::cpu_set_t>();
        // SAFETY: the handle keeps the thread's id valid. A set of cores is plain bits, each call is told its
        // size, and no core is named past its end. A call that fails leaves the thread where it was.
        unsafe {
            let thread =
                thread.map_or(libc::pthread_self(), |it| it.as_pthread_t() as libc::pthread_t);
            let [mut allowed, mut one] = std::mem::zeroed::<[libc::cpu_set_t; 2]>();
            if libc::sched_getaffinity(0, bytes, &mut allowed) != 0 {
                return;
            }
            let cores =
                Vec::from_iter((0..bytes * 8).filter(|&core| libc::CPU_ISSET(core, &allowed)));
            let Some(core) = pick(&cores).filter(|core| cores.contains(core)) else { return };
            libc::CPU_SET(core, &mut one);
            libc::pthread_setaffinity_np(thread, bytes, &one);
            libc::pthread_setaffinity_np(thread, bytes, &allowed);
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    /// The core that the calling thread is on, if the system tells.
    pub fn this_core() -> Option<usize> {
        None
    }

    pub(super) fn nudge<T>(
        _: Option<&std::thread::JoinHandle<T>>,
        _: impl FnOnce(&[usize]) -> Option<usize>,
    ) {
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use crate::Pool;

    fn allowed_cores() -> String {
        let status = std::fs::read_to_string("/proc/thread-self/status").unwrap();
        status.lines().find(|line| line.starts_with("Cpus_allowed:")).unwrap().to_owned()
    }

    #[test]
    fn every_thread_keeps_the_cores_that_the_caller_had() {
        let before = allowed_cores();
        let pool = Pool::new(3).unwrap();
        let theirs = pool.install(|| rayon::broadcast(|_| allowed_cores())).unwrap();
        assert_eq!((theirs, allowed_cores()), (vec![before.clone(); 3], before));
    }
}
