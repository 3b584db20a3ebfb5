//! The study's parallel sweeps: `sweep`, with each pass split among threads.
//!
//! A thread scans only its own share of the changed marks, but bans wherever a neighbour lies, so
//! nothing is special about the border between two shares. On a layered grid the rows of all
//! layers count as one list.
//!
//! With fewer rows than threads, some threads get none. After each pass the calling thread alone copies
//! the bans into the wave.

mod pass;
mod split;

use std::sync::Arc;

use wfclab_model::{Contradiction, Prepared, Propagator, Strategy, Wave};

use crate::team::{Job, Team};
use pass::Board;
use split::{Schedule, Split};

/// `sweep` on rayon, with one block of rows per thread, as OpenMP's static schedule gives.
pub fn rows_static() -> Strategy {
    let about = "sweep with a block of rows per thread, as OpenMP's static schedule";
    sweep("rows-static", about, Item::Row, Schedule::Blocks, Threads::Rayon)
}

/// `sweep` on rayon, with shrinking runs of rows taken on demand, as OpenMP's guided schedule gives.
pub fn rows_guided() -> Strategy {
    let about = "sweep with shrinking runs of rows on demand, as OpenMP's guided schedule";
    sweep("rows-guided", about, Item::Row, Schedule::Guided, Threads::Rayon)
}

/// Like [`rows_static`], but a block may start and end within a row.
pub fn cells_static() -> Strategy {
    let about = "sweep with a block of cells per thread, as OpenMP's static schedule";
    sweep("cells-static", about, Item::Cell, Schedule::Blocks, Threads::Rayon)
}

/// Like [`rows_guided`], but runs shrink down to single cells.
pub fn cells_guided() -> Strategy {
    let about = "sweep with shrinking runs of cells on demand, as OpenMP's guided schedule";
    sweep("cells-guided", about, Item::Cell, Schedule::Guided, Threads::Rayon)
}

/// `sweep` on a fixed team with a barrier per pass, whose threads take rows in turn.
pub fn threads_interleaved() -> Strategy {
    let about = "sweep on a fixed team of threads that take rows in turn";
    sweep("threads-interleaved", about, Item::Row, Schedule::Interleaved, Threads::Team)
}

/// `sweep` on a fixed team with a barrier per pass, and one block of rows per thread.
pub fn threads_blocked() -> Strategy {
    let about = "sweep on a fixed team of threads with a block of rows each";
    sweep("threads-blocked", about, Item::Row, Schedule::Blocks, Threads::Team)
}

/// The least that a thread is given.
#[derive(Clone, Copy)]
enum Item {
    Row,
    Cell,
}

#[derive(Clone, Copy, PartialEq)]
enum Threads {
    Rayon,
    Team,
}

fn sweep(
    name: &'static str,
    about: &'static str,
    item: Item,
    schedule: Schedule,
    threads: Threads,
) -> Strategy {
    let strategy = Strategy::with_tables(name, about, move |_, parts| {
        let team = (threads == Threads::Team && parts > 1).then(|| Team::start(parts));
        Ok(Box::new(Crew { item, schedule, parts: parts.max(1), team: team.transpose()? }))
    })
    .keeping_to_the_limit()
    // Flags, a mark and neighbours, and the notes of a pass that narrows every cell.
    .with_cell_bytes(|rules| rules.patterns() + 33 + rules.directions().len() * rules.words() * 24);
    if threads == Threads::Team { strategy.with_own_threads() } else { strategy.parallel() }
}

struct Crew {
    item: Item,
    schedule: Schedule,
    parts: usize,
    team: Option<Team>,
}

impl Crew {
    /// Runs every part of a pass, and waits for them all.
    fn run(&self, pass: &Job) {
        match &self.team {
            Some(team) => team.run(pass),
            None if self.parts == 1 => pass(0),
            None => rayon::in_place_scope(|scope| {
                (1..self.parts).for_each(|part| scope.spawn(move |_| pass(part)));
                pass(0);
            }),
        }
    }
}

impl Prepared for Crew {
    fn propagator<'a>(&'a self, wave: &Wave) -> Box<dyn Propagator + 'a> {
        let item_cells = match self.item {
            Item::Row => wave.grid().size()[0],
            Item::Cell => 1,
        };
        let split = Split::new(self.schedule, wave.cells(), item_cells, self.parts);
        let board = Arc::new(Board::new(wave, split, self.parts));
        let shared = Arc::clone(&board);
        Box::new(ParSweep { crew: self, board, pass: Arc::new(move |part| shared.sweep(part)) })
    }
}

struct ParSweep<'a> {
    crew: &'a Crew,
    board: Arc<Board>,
    pass: Job,
}

impl Propagator for ParSweep<'_> {
    fn propagate(&mut self, wave: &mut Wave, changed: &[usize]) -> Result<(), Contradiction> {
        self.restore(wave, changed);
        self.board.limit.store(wave.limit(), std::sync::atomic::Ordering::Relaxed);
        changed.iter().for_each(|&cell| self.board.mark(cell));
        // A pass clears every mark made before it, so one that bans nothing leaves none.
        let mut marked = !changed.is_empty();
        while marked {
            self.crew.run(&self.pass);
            marked = self.board.gather(wave)?;
        }
        Ok(())
    }

    fn restore(&mut self, wave: &Wave, cells: &[usize]) {
        cells.iter().for_each(|&cell| self.board.load(wave, cell));
    }
}
