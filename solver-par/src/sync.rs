//! The one door for the primitives that propagators share between threads. `tests/loom` compiles
//! the same modules against a `sync` of its own, made of loom's.

pub(crate) use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, AtomicUsize};

pub(crate) use crossbeam::queue::ArrayQueue;
pub(crate) use crossbeam::utils::{Backoff, CachePadded};
