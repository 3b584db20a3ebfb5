//! Starts a thread on another core than its parent's.
//!
//! On Linux a new thread often waits on its parent's core for some milliseconds, which is as long as
//! most solves take. Allowing it just one other core moves it there, and it is at once allowed all
//! that it was again. Nothing changes for the parent.

use std::thread::JoinHandle;

/// Moves `thread`, the `index`th that this one has started, to a core of its own if it can.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "no safe call sets the cores of a thread that has yet to run")]
pub(crate) fn place<T>(thread: &JoinHandle<T>, index: usize) {
    use std::os::unix::thread::JoinHandleExt;

    let (thread, bytes) = (thread.as_pthread_t() as libc::pthread_t, size_of::<libc::cpu_set_t>());
    // SAFETY: the handle keeps the thread's id valid. A set of cores is plain bits, each call is told its
    // size, and no core is named past its end. A call that fails leaves the thread where it was.
    unsafe {
        let [mut allowed, mut one] = std::mem::zeroed::<[libc::cpu_set_t; 2]>();
        let Ok(own) = usize::try_from(libc::sched_getcpu()) else { return };
        if libc::sched_getaffinity(0, bytes, &mut allowed) != 0 {
            return;
        }
        let cores = (own + 1..bytes * 8).chain(0..own.min(bytes * 8));
        let mut others = cores.filter(|&core| libc::CPU_ISSET(core, &allowed)).cycle();
        let Some(core) = others.nth(index) else { return };
        libc::CPU_SET(core, &mut one);
        libc::pthread_setaffinity_np(thread, bytes, &one);
        libc::pthread_setaffinity_np(thread, bytes, &allowed);
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn place<T>(_: &JoinHandle<T>, _: usize) {}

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
