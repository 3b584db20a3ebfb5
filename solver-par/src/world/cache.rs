//! The pieces that were used last. Forgetting one only means solving it again.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::Piece;
use super::layout::Key;

/// Enough for about 500 flat chunks.
const DEFAULT_BYTES: usize = 8 << 20;
/// What a piece takes besides its cells.
const OVERHEAD: usize = 768;

/// The first thread to ask fills it, and any other waits for that.
type Slot = Arc<OnceLock<Arc<Piece>>>;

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

    /// The slot of a piece whose cells take `bytes`.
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
