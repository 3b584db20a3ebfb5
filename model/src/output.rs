//! A grid of patterns, whole or partly decided.

use crate::{Error, Grid, Rules, Wave, bail, bits, ensure};

/// What a search leaves behind: one pattern per cell, or several in the cells still open.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Output {
    grid: Grid,
    cells: Cells,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Cells {
    Decided(Vec<u16>),
    Open { domains: Vec<u64>, words: usize },
}

impl Output {
    /// An output with one pattern per cell, in the grid's order.
    pub fn new(grid: Grid, patterns: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let mut largest = 0;
        let narrow = |pattern: usize| {
            largest = largest.max(pattern);
            pattern as u16
        };
        let patterns: Vec<u16> = patterns.into_iter().map(narrow).collect();
        ensure!(largest < Rules::MAX_PATTERNS, "no model has a pattern {largest}");
        if patterns.len() != grid.cells() {
            let found = patterns.len();
            bail!("{found} patterns do not fill a grid of {grid}");
        }
        Ok(Self { grid, cells: Cells::Decided(patterns) })
    }

    /// [`new`](Self::new) with no copy. There is a pattern per cell, and each is of some model.
    #[doc(hidden)]
    pub fn of_cells(grid: Grid, patterns: Vec<u16>) -> Self {
        assert_eq!(patterns.len(), grid.cells());
        Self { grid, cells: Cells::Decided(patterns) }
    }

    /// The patterns, if every cell holds one.
    #[doc(hidden)]
    pub fn cells_mut(&mut self) -> Option<&mut [u16]> {
        match &mut self.cells {
            Cells::Decided(patterns) => Some(patterns),
            Cells::Open { .. } => None,
        }
    }

    /// A partial output, from the patterns left in each cell.
    #[cfg(feature = "serde")]
    pub(crate) fn of_lists(grid: Grid, cells: &[Vec<usize>]) -> Result<Self, Error> {
        // The largest of each list goes through the checks of a whole output.
        let largest = || cells.iter().map(|list| list.iter().copied().max().unwrap_or(0));
        Self::new(grid, largest())?;
        let words = largest().max().unwrap_or(0) / 64 + 1;
        crate::memory::check_memory(8 * words as u64 * cells.len() as u64)?;
        let mut domains = vec![0; words * cells.len()];
        for (domain, list) in domains.chunks_mut(words).zip(cells) {
            list.iter().for_each(|&pattern| bits::insert(domain, pattern));
        }
        Ok(Self { grid, cells: Cells::Open { domains, words } })
    }

    /// A copy of a wave as it stands.
    pub fn from_wave(wave: &Wave) -> Self {
        let open = || Cells::Open { domains: wave.domains().to_vec(), words: wave.rules().words() };
        Self { grid: wave.grid(), cells: decided(wave).unwrap_or_else(open) }
    }

    /// The same with no copy, from a wave that is of no more use.
    #[doc(hidden)]
    pub fn taken_from(wave: &mut Wave) -> Self {
        let (grid, words) = (wave.grid(), wave.rules().words());
        let cells =
            decided(wave).unwrap_or_else(|| Cells::Open { domains: wave.take_domains(), words });
        Self { grid, cells }
    }

    /// The grid.
    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// Whether every cell holds exactly one pattern.
    pub fn is_complete(&self) -> bool {
        matches!(self.cells, Cells::Decided(_))
    }

    /// The pattern of `cell`, or `None` while it is open.
    #[inline]
    pub fn pattern(&self, cell: usize) -> Option<usize> {
        if let Cells::Decided(patterns) = &self.cells {
            return Some(patterns[cell].into());
        }
        let mut patterns = self.patterns(cell);
        patterns.next().filter(|_| patterns.next().is_none())
    }

    /// The patterns of a cell of a partial output, as a bitset.
    #[inline]
    pub(crate) fn open_domain(&self, cell: usize) -> Option<&[u64]> {
        match &self.cells {
            Cells::Decided(_) => None,
            Cells::Open { domains, words } => Some(&domains[cell * words..][..*words]),
        }
    }

    /// Whether the output is partial, and two cells hold the same patterns.
    #[inline]
    pub(crate) fn are_open_alike(&self, a: usize, b: usize) -> bool {
        self.open_domain(a).is_some_and(|it| Some(it) == self.open_domain(b))
    }

    /// The patterns left in `cell`, in ascending order.
    #[inline]
    pub fn patterns(&self, cell: usize) -> impl Iterator<Item = usize> + Clone + '_ {
        let (decided, domain) = match &self.cells {
            Cells::Decided(patterns) => (Some(patterns[cell].into()), &[][..]),
            Cells::Open { domains, words } => (None, &domains[cell * words..][..*words]),
        };
        decided.into_iter().chain(bits::ones(domain))
    }
}

/// Like [`Output::from_wave`], but open cells keep the wave's memory.
impl From<Wave> for Output {
    fn from(mut wave: Wave) -> Self {
        Self::taken_from(&mut wave)
    }
}

/// The pattern of every cell, if each holds exactly one.
fn decided(wave: &Wave) -> Option<Cells> {
    if wave.rules().words() == 1 {
        let words = wave.domains().iter();
        let misfits = words
            .clone()
            .fold(0, |any, &word| any | word & word.wrapping_sub(1) | u64::from(word == 0));
        return (misfits == 0)
            .then(|| Cells::Decided(words.map(|word| word.trailing_zeros() as u16).collect()));
    }
    let only_pattern = |domain: &[u64]| {
        let (mut pattern, mut occupied, mut extra) = (0, 0, 0);
        for (index, &word) in domain.iter().enumerate() {
            let bit = index * 64 + word.trailing_zeros() as usize;
            pattern += usize::from(word != 0) * bit;
            occupied += usize::from(word != 0);
            extra |= word & word.wrapping_sub(1);
        }
        (occupied == 1 && extra == 0).then_some(pattern as u16)
    };
    let mut patterns = Vec::with_capacity(wave.cells());
    patterns.extend(wave.domains().chunks_exact(wave.rules().words()).map_while(only_pattern));
    (patterns.len() == wave.cells()).then_some(Cells::Decided(patterns))
}
