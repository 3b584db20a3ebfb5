//! The account that a propagator gives of its work.

/// Counts of propagation work. They depend on the strategy, and on timing when it uses threads.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Times that a cell's neighbours were revised from its domain.
    pub revisions: u64,
    /// How many of those ran on the parallel path.
    pub parallel_revisions: u64,
    /// For strategies that work in rounds: entry `k` counts the revisions made in rounds of
    /// 2^k to 2^(k+1) − 1 cells.
    pub revisions_by_width: Vec<u64>,
}

impl std::ops::AddAssign<&Work> for Work {
    fn add_assign(&mut self, other: &Work) {
        self.revisions += other.revisions;
        self.parallel_revisions += other.parallel_revisions;
        for (bucket, &revisions) in other.revisions_by_width.iter().enumerate() {
            self.add_to_bucket(bucket, revisions);
        }
    }
}

impl Work {
    #[inline]
    fn add_to_bucket(&mut self, bucket: usize, revisions: u64) {
        if self.revisions_by_width.len() <= bucket {
            self.revisions_by_width.resize(bucket + 1, 0);
        }
        self.revisions_by_width[bucket] += revisions;
    }
}

/// The cells that the current propagation has touched, and the running counts.
///
/// The search learns what changed from here, so every narrowed cell must be logged, also when the
/// propagation ends in a contradiction. [`Wave`](crate::Wave)'s own methods see to that.
#[derive(Debug)]
pub struct WorkLog {
    /// Per cell: 0 while untouched, then 1 + twice its revisions.
    marks: Vec<u32>,
    /// The first `len` are the touched cells. A spare slot lets a push be unconditional.
    touched: Vec<usize>,
    len: usize,
    work: Work,
}

impl WorkLog {
    pub(super) fn new(cells: usize) -> Self {
        Self { marks: vec![0; cells], touched: vec![0; cells + 1], len: 0, work: Work::default() }
    }

    /// Logs that `cell` was narrowed.
    #[inline(always)]
    pub fn touch(&mut self, cell: usize) {
        self.mark(cell, 0);
    }

    /// Logs one revision from `cell`, and touches it.
    #[inline(always)]
    pub fn revision(&mut self, cell: usize) {
        self.mark(cell, 2);
        self.work.revisions += 1;
    }

    /// Logs that a round revised from `width` cells.
    #[inline]
    pub fn round(&mut self, width: usize) {
        if let Some(bucket) = width.checked_ilog2() {
            self.work.add_to_bucket(bucket as usize, width as u64);
        }
    }

    /// Logs that `revisions` of the logged revisions ran on the parallel path.
    #[inline]
    pub fn ran_in_parallel(&mut self, revisions: usize) {
        self.work.parallel_revisions += revisions as u64;
    }

    #[inline(always)]
    fn mark(&mut self, cell: usize, step: u32) {
        let before = self.marks[cell];
        self.marks[cell] = before.wrapping_add(step) | 1;
        self.touched[self.len] = cell;
        self.len += usize::from(before == 0);
    }

    /// The cells touched since the last [`clear`](Self::clear), each once.
    #[doc(hidden)]
    #[inline(always)]
    pub fn touched(&self) -> &[usize] {
        &self.touched[..self.len]
    }

    /// The revisions from `cell` since the last [`clear`](Self::clear).
    #[doc(hidden)]
    pub fn revisions_of(&self, cell: usize) -> u32 {
        self.marks[cell] / 2
    }

    /// The counts since the wave was made.
    #[doc(hidden)]
    pub fn work(&self) -> &Work {
        &self.work
    }

    /// Forgets the touched cells.
    #[doc(hidden)]
    #[inline(always)]
    pub fn clear(&mut self) {
        for &cell in &self.touched[..self.len] {
            self.marks[cell] = 0;
        }
        self.len = 0;
    }
}
