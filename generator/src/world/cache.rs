//! The plots that were used last. Forgetting one only means solving it again.

use std::collections::HashMap;
use std::sync::Arc;

use parking_lot::Mutex;
use wfclab_seq::Outcome;

use super::layout::Key;

/// Enough for about 500 flat chunks.
const DEFAULT_BYTES: usize = 8 << 20;
/// What a plot takes besides its cells.
const OVERHEAD: usize = 768;

/// The patterns of a plot, and whether they are only what was there before.
#[derive(Debug)]
pub(super) struct Plot {
    pub(super) cells: Vec<u16>,
    pub(super) is_kept: bool,
    pub(super) spent: Outcome,
}

/// The first thread to ask fills it, and any other waits for that. One that is cancelled leaves it empty.
type Slot = Arc<Mutex<Option<Arc<Plot>>>>;

/// Two generations: when the younger is full, the older is dropped.
#[derive(Debug)]
pub(super) struct Cache {
    young: HashMap<Key, Slot>,
    old: HashMap<Key, Slot>,
    young_bytes: usize,
    bytes: usize,
}

impl Cache {
    pub(super) fn new(bytes: usize) -> Self {
        Self { young: HashMap::new(), old: HashMap::new(), young_bytes: 0, bytes }
    }

    /// The slot of a plot whose cells take `bytes`.
    pub(super) fn slot(&mut self, key: Key, bytes: usize) -> Slot {
        if let Some(slot) = self.young.get(&key) {
            return Arc::clone(slot);
        }
        let slot = self.old.remove(&key).unwrap_or_default();
        self.young_bytes += bytes + OVERHEAD;
        if self.young_bytes > self.bytes / 2 {
            (self.old, self.young_bytes) = (std::mem::take(&mut self.young), bytes + OVERHEAD);
        }
        self.young.insert(key, Arc::clone(&slot));
        slot
    }
}

impl Default for Cache {
    fn default() -> Self {
        Self::new(DEFAULT_BYTES)
    }
}
