//! Keeps what the domains that recur allow around them.
//!
//! A long domain takes long to revise from, and the same one turns up again and again: along a
//! straight front, and all over a grid whose first propagation wears dead ends away.

/// A propagation that starts from fewer cells meets too few domains twice to pay for looking.
pub(super) const LEAST_CHANGED: usize = 64;

const SLOT_BITS: u32 = 12;
/// The entries are dropped when they would take more words than this.
const MOST_WORDS: usize = 1 << 17;

#[derive(Clone, Copy, Default)]
struct Slot {
    /// Of the domain that was seen here last.
    hash: u32,
    /// Where its entry ends, or 0 if it has none.
    end: u32,
}

/// What is known of a domain.
pub(super) enum Recall<'a> {
    Nothing,
    /// It is worth an entry. The caller narrows these masks, one for each direction, to what it allows.
    Recurs(&'a mut [u64]),
    Allows(&'a [u64]),
}

#[derive(Default)]
pub(super) struct Memo {
    slots: Vec<Slot>,
    /// Each entry is a domain and its masks.
    entries: Vec<u64>,
}

impl Memo {
    #[inline(always)]
    pub(super) fn recall(&mut self, domain: &[u64], directions: usize) -> Recall<'_> {
        let length = domain.len() * (1 + directions);
        if self.slots.is_empty() || self.entries.len() + length > MOST_WORDS {
            self.slots = vec![Slot::default(); 1 << SLOT_BITS];
            self.entries.clear();
        }
        let hash = hash(domain);
        let slot = &mut self.slots[(hash >> (32 - SLOT_BITS)) as usize];
        if slot.hash != hash {
            *slot = Slot { hash, end: 0 };
            return Recall::Nothing;
        }
        let Some(start) = (slot.end as usize).checked_sub(length) else {
            self.entries.extend_from_slice(domain);
            let masks = self.entries.len();
            self.entries.resize(masks + domain.len() * directions, u64::MAX);
            slot.end = self.entries.len() as u32;
            return Recall::Recurs(&mut self.entries[masks..]);
        };
        let (known, masks) = self.entries[start..start + length].split_at(domain.len());
        let differs = known.iter().zip(domain).fold(0, |any, (known, word)| any | (known ^ word));
        if differs == 0 { Recall::Allows(masks) } else { Recall::Nothing }
    }
}

#[inline(always)]
fn hash(domain: &[u64]) -> u32 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mut lanes = [0u64; 4];
    for vector in domain.as_chunks::<4>().0 {
        for at in 0..4 {
            lanes[at] = (lanes[at].rotate_left(29) ^ vector[at]).wrapping_mul(ODD);
        }
    }
    let folded =
        lanes[0] ^ lanes[1].rotate_left(16) ^ lanes[2].rotate_left(32) ^ lanes[3].rotate_left(48);
    ((folded ^ folded >> 32).wrapping_mul(ODD) >> 32) as u32
}
