//! AC-4 (Mohr and Henderson, 1986), the method of the original program and of fast-wfc: a count of
//! supports per cell, direction and pattern. A ban lowers counts, and a count of zero is a ban.
//!
//! Bans wait per cell and not one by one, so that a cell's counts are visited together.

use std::collections::VecDeque;

use wfclab_model::{Contradiction, Prepared, Propagator, Rules, Strategy, Wave, bits};

/// AC-4: a support count per cell, pattern and direction.
pub fn counters() -> Strategy {
    let about = "AC-4, as in fast-wfc: a support count per cell, pattern and direction";
    Strategy::with_tables("counters", about, |rules, _| Ok(Box::new(Tables::new(rules))))
        .keeping_to_the_limit()
        .with_cell_bytes(|rules| {
            rules.patterns() * rules.directions().len() * 2 + rules.words() * 8
        })
}

struct Tables {
    patterns: usize,
    /// Per direction and pattern, the range of `neighbours` that lists its neighbours.
    ranges: Vec<(u32, u32)>,
    neighbours: Vec<u16>,
    /// The counts of a cell that holds every pattern.
    full_counts: Vec<u16>,
    /// Whether none of `full_counts` is zero, so that such a cell bans nothing.
    full_is_stable: bool,
}

impl Tables {
    fn new(rules: &Rules) -> Self {
        let (mut ranges, mut neighbours, mut full_counts) = (Vec::new(), Vec::new(), Vec::new());
        for &direction in rules.directions() {
            let mut of_class = vec![None; rules.patterns()];
            for pattern in 0..rules.patterns() {
                ranges.push(*of_class[rules.edge_class(pattern, direction)].get_or_insert_with(
                    || {
                        let start = neighbours.len() as u32;
                        neighbours.extend(
                            rules.neighbours(pattern, direction).iter().map(|&it| it as u16),
                        );
                        (start, neighbours.len() as u32)
                    },
                ));
                full_counts.push(rules.neighbours(pattern, direction.opposite()).len() as u16);
            }
        }
        let full_is_stable = !full_counts.contains(&0);
        Self { patterns: rules.patterns(), ranges, neighbours, full_counts, full_is_stable }
    }

    #[inline]
    fn neighbours(&self, direction: usize, pattern: usize) -> &[u16] {
        let (start, end) = self.ranges[direction * self.patterns + pattern];
        &self.neighbours[start as usize..end as usize]
    }
}

impl Prepared for Tables {
    fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
        Box::new(Counters {
            tables: self,
            counts: self.full_counts.repeat(wave.cells()),
            counted: wave.domains().to_vec(),
            waiting: VecDeque::new(),
            is_waiting: vec![false; wave.cells()],
            patterns: Vec::new(),
        })
    }
}

struct Counters<'a> {
    tables: &'a Tables,
    /// Per cell, direction and pattern of the neighbour there: its supports in `counted`.
    counts: Vec<u16>,
    /// Per cell, the domain that its counts stand for; empty when they must be made anew.
    counted: Vec<u64>,
    waiting: VecDeque<usize>,
    is_waiting: Vec<bool>,
    /// Scratch: the patterns that one revision counts in or out.
    patterns: Vec<usize>,
}

impl Counters<'_> {
    fn push(&mut self, cell: usize) {
        if !std::mem::replace(&mut self.is_waiting[cell], true) {
            self.waiting.push_back(cell);
        }
    }

    fn revise(&mut self, wave: &mut Wave, cell: usize) -> Result<(), Contradiction> {
        wave.log_mut().revision(cell);
        let (tables, words) = (self.tables, wave.rules().words());
        let counted = &mut self.counted[cell * words..][..words];
        let anew = bits::is_empty(counted);
        self.patterns.clear();
        for (index, (before, &now)) in counted.iter_mut().zip(wave.domain(cell)).enumerate() {
            let word = if anew { now } else { *before & !now };
            self.patterns.extend(bits::ones_of_word(word).map(|bit| index * 64 + bit));
            *before = now;
        }
        for &direction in wave.rules().directions() {
            let Some(neighbour) = wave.neighbour(cell, direction) else { continue };
            let first = cell * tables.full_counts.len() + direction as usize * tables.patterns;
            let counts = &mut self.counts[first..][..tables.patterns];
            let lists = self.patterns.iter().map(|&it| tables.neighbours(direction as usize, it));
            let mut narrowed = false;
            if anew {
                counts.fill(0);
                lists.flatten().for_each(|&pattern| counts[usize::from(pattern)] += 1);
                for pattern in (0..tables.patterns).filter(|&it| counts[it] == 0) {
                    narrowed |= wave.ban(neighbour, pattern)?;
                }
            } else {
                for list in lists {
                    for pattern in list.iter().map(|&it| usize::from(it)) {
                        counts[pattern] -= 1;
                        if counts[pattern] == 0 {
                            narrowed |= wave.ban(neighbour, pattern)?;
                        }
                    }
                }
            }
            if narrowed {
                self.push(neighbour);
            }
        }
        Ok(())
    }
}

impl Propagator for Counters<'_> {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        changed.iter().for_each(|&cell| self.push(cell));
        let mut result = Ok(());
        while let Some(cell) = self.waiting.pop_front() {
            self.is_waiting[cell] = false;
            if result.is_ok() && wave.is_within_limit(cell) {
                result = self.revise(wave, cell);
            }
        }
        result
    }

    fn restore(&mut self, wave: &Wave, cells: &[usize]) {
        let (full, full_counts) = (wave.rules().full_domain(), &self.tables.full_counts);
        for &cell in cells {
            let counted = &mut self.counted[cell * full.len()..][..full.len()];
            if self.tables.full_is_stable && wave.domain(cell) == full {
                counted.copy_from_slice(full);
                self.counts[cell * full_counts.len()..][..full_counts.len()]
                    .copy_from_slice(full_counts);
            } else {
                counted.fill(0);
            }
        }
    }
}
