//! The account that a propagator gives of its work.

/// Counts of propagation work. They depend on the strategy, and on timing when it uses threads.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Times that a cell's neighbours were revised from its domain.
    pub revisions: u64,
    /// How many of those ran on the parallel path.
    pub parallel_revisions: u64,
    /// For strategies that keep track: entry `k` counts the revisions made while 2^k to
    /// 2^(k+1) − 1 cells waited. `frontier` estimates them from a sample.
    pub revisions_by_width: Vec<u64>,
    /// Of the parallel revisions, those that the busiest thread of each round made. It stays 0 unless
    /// the strategy calls [`WorkLog::ran_on_threads`].
    pub busiest_revisions: u64,
    /// What the strategy [counted](WorkLog::count) for itself, by name.
    pub counters: Vec<(&'static str, u64)>,
}

/// Adds to the counter of this `name`, which may be new.
pub fn add_count(counters: &mut Vec<(&'static str, u64)>, name: &'static str, more: u64) {
    match counters.iter_mut().find(|(known, _)| *known == name) {
        Some((_, count)) => *count = count.saturating_add(more),
        None => counters.push((name, more)),
    }
}

impl std::ops::AddAssign<&Work> for Work {
    fn add_assign(&mut self, other: &Work) {
        self.revisions += other.revisions;
        self.parallel_revisions += other.parallel_revisions;
        self.busiest_revisions += other.busiest_revisions;
        other.counters.iter().for_each(|&(name, more)| add_count(&mut self.counters, name, more));
        let (ours, theirs) = (&mut self.revisions_by_width, &other.revisions_by_width);
        ours.resize(ours.len().max(theirs.len()), 0);
        ours.iter_mut().zip(theirs).for_each(|(ours, theirs)| *ours += theirs);
    }
}

/// [`Work`] while it is being counted.
#[derive(Debug, Default)]
struct Counts {
    revisions: u64,
    parallel_revisions: u64,
    busiest_revisions: u64,
    by_width: [u64; 32],
    counters: Vec<(&'static str, u64)>,
}

/// The cells that the current propagation has touched, and the running counts.
///
/// The search learns what changed from here, so every narrowed cell must be logged, also when the
/// propagation ends in a contradiction. [`Wave`](crate::Wave)'s own methods see to that.
#[derive(Debug)]
pub struct WorkLog {
    /// Per cell: 0 while untouched, then 1 + twice its revisions.
    marks: Vec<u32>,
    journal: Journal,
}

/// A [`WorkLog`] but for its marks. Threads that each hold some of the marks keep a journal each.
#[derive(Debug)]
pub struct Journal {
    /// The first `len` are the touched cells. A spare slot lets a push be unconditional.
    touched: Vec<usize>,
    len: usize,
    work: Counts,
}

impl WorkLog {
    pub(super) fn new(cells: usize) -> Self {
        Self { marks: vec![0; cells], journal: Journal::new(cells) }
    }

    /// Logs that `cell` was narrowed.
    #[inline(always)]
    pub fn touch(&mut self, cell: usize) {
        self.open().touch(cell);
    }

    /// Logs one revision from `cell`, and touches it.
    #[inline(always)]
    pub fn revision(&mut self, cell: usize) {
        self.open().revision(cell);
    }

    /// Counts revisions whose cells the search has taken in already.
    #[doc(hidden)]
    pub fn add_revisions(&mut self, revisions: u64) {
        self.journal.work.revisions += revisions;
    }

    /// The log with its counts in registers, for a hot loop.
    #[doc(hidden)]
    #[inline(always)]
    pub fn open(&mut self) -> OpenLog<'_> {
        self.journal.open(&mut self.marks)
    }

    /// The marks, and the rest.
    #[doc(hidden)]
    #[inline(always)]
    pub fn halves(&mut self) -> (&mut [u32], &mut Journal) {
        (&mut self.marks, &mut self.journal)
    }

    /// Logs that `revisions` of the logged revisions ran on the parallel path.
    #[inline]
    pub fn ran_in_parallel(&mut self, revisions: usize) {
        self.journal.work.parallel_revisions += revisions as u64;
    }

    /// Like [`ran_in_parallel`](Self::ran_in_parallel), for one round of work that threads shared,
    /// given the `revisions` of each. A report then has the busiest thread's share too.
    pub fn ran_on_threads(&mut self, revisions: impl IntoIterator<Item = usize>) {
        let (all, most) =
            revisions.into_iter().fold((0, 0), |(all, most), it| (all + it, it.max(most)));
        self.ran_in_parallel(all);
        self.journal.work.busiest_revisions += most as u64;
    }

    /// Adds to a counter of the strategy's own, such as `steals`. A benchmark records each one.
    pub fn count(&mut self, name: &'static str, more: u64) {
        add_count(&mut self.journal.work.counters, name, more);
    }

    /// The cells touched since the search last took them in, each once.
    #[inline(always)]
    pub fn touched(&self) -> &[usize] {
        self.journal.touched()
    }

    /// The revisions from `cell` in that time.
    pub fn revisions_of(&self, cell: usize) -> u32 {
        self.marks[cell] / 2
    }

    /// The counts since the wave was made.
    pub fn work(&self) -> Work {
        let Counts { revisions, parallel_revisions, busiest_revisions, by_width, .. } =
            self.journal.work;
        let used = by_width.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
        let (revisions_by_width, counters) =
            (by_width[..used].to_vec(), self.journal.work.counters.clone());
        Work { revisions, parallel_revisions, revisions_by_width, busiest_revisions, counters }
    }

    /// Forgets the touched cells, passing each to `visit`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn clear(&mut self, mut visit: impl FnMut(usize)) {
        let marks = &mut self.marks[..];
        for &cell in self.journal.touched() {
            marks[cell] = 0;
            visit(cell);
        }
        self.journal.len = 0;
    }
}

impl Journal {
    /// A journal for so many `cells`.
    pub fn new(cells: usize) -> Self {
        Self { touched: vec![0; cells + 1], len: 0, work: Counts::default() }
    }

    /// The log that it makes with these `marks`.
    #[inline(always)]
    pub fn open<'a>(&'a mut self, marks: &'a mut [u32]) -> OpenLog<'a> {
        let Self { touched, len, work } = self;
        OpenLog { marks, touched, len: *len, revisions: 0, home: (len, work) }
    }

    /// See [`WorkLog::touched`].
    #[inline(always)]
    pub fn touched(&self) -> &[usize] {
        &self.touched[..self.len]
    }

    /// The revisions that it has counted.
    pub fn revisions(&self) -> u64 {
        self.work.revisions
    }

    /// Where the next touched cells go, for others to write.
    pub fn room(&mut self) -> &mut [usize] {
        &mut self.touched[self.len..]
    }

    /// Takes in so many `cells` that were written into the [room](Self::room).
    pub fn grow(&mut self, cells: usize) {
        self.len += cells;
    }

    /// Takes over the counts of revisions in `other`, and leaves that empty.
    pub fn take_counts(&mut self, other: &mut Self) {
        let Counts { revisions, by_width, .. } = std::mem::take(&mut other.work);
        self.work.revisions += revisions;
        self.work.by_width.iter_mut().zip(by_width).for_each(|(ours, theirs)| *ours += theirs);
        other.len = 0;
    }
}

/// A [`WorkLog`] being written. Dropping it stores its counts.
#[derive(Debug)]
pub struct OpenLog<'a> {
    marks: &'a mut [u32],
    touched: &'a mut [usize],
    len: usize,
    revisions: u64,
    home: (&'a mut usize, &'a mut Counts),
}

impl OpenLog<'_> {
    /// See [`WorkLog::touch`].
    #[inline(always)]
    pub fn touch(&mut self, cell: usize) {
        self.mark(cell, 0);
    }

    /// See [`WorkLog::revision`].
    #[inline(always)]
    pub fn revision(&mut self, cell: usize) {
        self.mark(cell, 2);
        self.revisions += 1;
    }

    /// Logs that `width` cells waited when a revision began, which stands for so many `revisions`.
    #[inline(always)]
    pub fn waited(&mut self, width: usize, revisions: u64) {
        self.home.1.by_width[(width as u32 | 1).ilog2() as usize] += revisions;
    }

    #[inline(always)]
    fn mark(&mut self, cell: usize, step: u32) {
        let before = self.marks[cell];
        self.marks[cell] = before.wrapping_add(step) | 1;
        self.touched[self.len] = cell;
        self.len += usize::from(before == 0);
    }
}

impl Drop for OpenLog<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.home.0 = self.len;
        self.home.1.revisions += self.revisions;
    }
}
