//! What is decided so far, against the mix that is aimed at.

use wfclab_model::bits;
use wfclab_model::internal::{Guide, Legend, Tracing};

/// Scores are fixed-point numbers with this as 1.
pub(super) const ONE: i64 = 256;

/// How many decided cells hold each pattern, and each value.
pub(super) struct Mix<'a> {
    guide: &'a Guide,
    value_of: Vec<u32>,
    /// Per cell, its pattern if it is decided, and else [`Tracing::NONE`].
    held: Vec<u16>,
    patterns: Vec<u32>,
    values: Vec<u32>,
    total: u32,
}

impl<'a> Mix<'a> {
    pub(super) fn new(guide: &'a Guide, legend: &Legend, cells: usize) -> Self {
        let patterns = guide.pattern_shares.len();
        Self {
            guide,
            value_of: (0..patterns).map(|pattern| legend.value(pattern, 0) as u32).collect(),
            held: vec![Tracing::NONE; cells],
            patterns: vec![0; patterns],
            values: vec![0; legend.values()],
            total: 0,
        }
    }

    #[inline]
    pub(super) fn held(&self, cell: usize) -> Option<usize> {
        Some(self.held[cell]).filter(|&it| it != Tracing::NONE).map(usize::from)
    }

    #[inline]
    pub(super) fn held_or_none(&self, cell: usize) -> u16 {
        self.held[cell]
    }

    #[inline]
    pub(super) fn note(&mut self, cell: usize, domain: &[u64]) {
        let mut patterns = bits::ones(domain);
        let now = patterns.next().filter(|_| patterns.next().is_none());
        self.held(cell).inspect(|&before| self.count(before, -1));
        now.inspect(|&now| self.count(now, 1));
        self.held[cell] = now.map_or(Tracing::NONE, |pattern| pattern as u16);
    }

    #[inline]
    fn count(&mut self, pattern: usize, by: i32) {
        let value = self.value_of[pattern] as usize;
        for count in [&mut self.patterns[pattern], &mut self.values[value], &mut self.total] {
            *count = count.wrapping_add_signed(by);
        }
    }

    /// It is highest for the patterns whose value is furthest behind its share.
    pub(super) fn lack(&self, pattern: usize) -> u32 {
        let value = self.value_of[pattern] as usize;
        self.guide.value_shares[value] / (self.values[value] + 1)
    }

    /// What it would gain, for the patterns and the values together, to decide some of so many `cells` as
    /// these `patterns`.
    #[inline]
    pub(super) fn gain(&mut self, patterns: &[u16], cells: usize) -> i64 {
        let total = u64::from(self.total) + cells as u64;
        // From 2/3 for what is wanted and absent, through 0 at its share, to −2/3 far over it.
        let gain = |share: u32, count: &mut u32| {
            let wanted = (u64::from(share) * total / (u64::from(Guide::WHOLE) / ONE as u64)) as i64;
            let held = i64::from(std::mem::replace(count, *count + 1)) * ONE + ONE / 2;
            2 * ONE * (wanted - held) / (2 * (wanted - held).abs() + wanted + held)
        };
        let with_values = || {
            patterns.iter().map(|&it| (usize::from(it), self.value_of[usize::from(it)] as usize))
        };
        let mut sum = 0;
        for (pattern, value) in with_values() {
            sum += gain(self.guide.pattern_shares[pattern], &mut self.patterns[pattern])
                + gain(self.guide.value_shares[value], &mut self.values[value]);
        }
        for (pattern, value) in with_values() {
            self.patterns[pattern] -= 1;
            self.values[value] -= 1;
        }
        sum
    }
}
