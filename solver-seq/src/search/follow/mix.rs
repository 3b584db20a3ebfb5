//! What is decided so far, against the mix that is aimed at.

use wfclab_model::bits;
use wfclab_model::internal::{Guide, Legend};

/// Scores are fixed-point numbers with this as 1.
pub(super) const ONE: i64 = 256;

/// How many decided cells hold each pattern, and each value.
pub(super) struct Mix<'a> {
    guide: &'a Guide,
    value_of: Vec<u32>,
    /// Per cell, its pattern if it is decided.
    held: Vec<Option<u16>>,
    patterns: Vec<u32>,
    values: Vec<u32>,
    total: u32,
    /// What the present trial has added.
    added: Vec<usize>,
}

/// A mix with some patterns added, until it is dropped.
pub(super) struct Trial<'a, 'b> {
    mix: &'b mut Mix<'a>,
    /// The decided cells once all are added.
    total: i64,
}

impl<'a> Mix<'a> {
    pub(super) fn new(guide: &'a Guide, legend: &Legend, cells: usize) -> Self {
        let patterns = guide.pattern_shares.len();
        Self {
            guide,
            value_of: (0..patterns).map(|pattern| legend.value(pattern, 0) as u32).collect(),
            held: vec![None; cells],
            patterns: vec![0; patterns],
            values: vec![0; legend.values()],
            total: 0,
            added: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn held(&self, cell: usize) -> Option<usize> {
        self.held[cell].map(usize::from)
    }

    #[inline]
    pub(super) fn note(&mut self, cell: usize, domain: &[u64]) {
        let mut patterns = bits::ones(domain);
        let now = patterns.next().filter(|_| patterns.next().is_none());
        self.held(cell).inspect(|&before| self.count(before, -1));
        now.inspect(|&now| self.count(now, 1));
        self.held[cell] = now.map(|pattern| pattern as u16);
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

    /// A trial of adding up to so many `cells`.
    pub(super) fn trial(&mut self, cells: usize) -> Trial<'a, '_> {
        Trial { total: i64::from(self.total) + cells as i64, mix: self }
    }
}

impl Trial<'_, '_> {
    /// Adds a cell of `pattern`, and says what that gains for the patterns and the values together.
    #[inline]
    pub(super) fn add(&mut self, pattern: usize) -> i64 {
        // From 2/3 for what is wanted and absent, through 0 at its share, to −2/3 far over it.
        let gain = |share: u32, count: u32| {
            let wanted = i64::from(share) * self.total / (i64::from(Guide::WHOLE) / ONE);
            let held = i64::from(count) * ONE + ONE / 2;
            2 * ONE * (wanted - held) / (2 * (wanted - held).abs() + wanted + held)
        };
        let (mix, value) = (&*self.mix, self.mix.value_of[pattern] as usize);
        let gain = gain(mix.guide.pattern_shares[pattern], mix.patterns[pattern])
            + gain(mix.guide.value_shares[value], mix.values[value]);
        self.mix.count(pattern, 1);
        self.mix.added.push(pattern);
        gain
    }
}

impl Drop for Trial<'_, '_> {
    fn drop(&mut self) {
        while let Some(pattern) = self.mix.added.pop() {
            self.mix.count(pattern, -1);
        }
    }
}
