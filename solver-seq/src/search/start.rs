//! The start of a search and of each attempt: pins, the first propagation, and the root.

use wfclab_model::{Contradiction, Heuristic, bits};

use super::Search;
use super::glance::Glance;
use crate::cpu::Cpu;
use crate::window::{Role, Window};
use crate::{Event, Recovery, Status, root};

impl Search<'_> {
    /// Brings the wave to the root, and begins the first attempt, or ends the search.
    pub(super) fn start(&mut self) -> Result<(), Status> {
        self.apply_pins().map_err(|_| Status::Unsatisfiable)?;
        if self.options.only_propagates() {
            self.observe_start();
            let is_open = |cell| bits::count(self.wave.domain(cell)) > 1;
            let any_open = (0..self.wave.cells()).any(is_open);
            return Err(if any_open { Status::Partial } else { Status::Solved });
        }
        if !self.wave.log().touched().is_empty() {
            self.root = self.wave.domains().to_vec();
        }
        self.apply_limit();
        // A later attempt decides the margin anew.
        if let Some(window) = self.window.filter(|_| self.before.attempts == 0) {
            self.keep_margin(window)?;
        }
        self.begin_attempt();
        Ok(())
    }

    fn apply_pins(&mut self) -> Result<(), Contradiction> {
        if let Some(window) = self.window {
            for (cell, (&outer, &role)) in window.cells.iter().zip(&window.roles).enumerate() {
                if let Role::Frozen(pattern) = role {
                    self.collapse(cell, pattern.into())?;
                } else if self.problem.is_pinned(outer) {
                    self.wave.restrict(cell, self.problem.domain(outer))?;
                }
            }
            for (cell, allowed) in &window.narrowed {
                self.wave.restrict(*cell, allowed)?;
            }
        } else {
            root::pin(&mut self.wave, self.problem)?;
        }
        root::propagate_pins(self.solver, &mut self.wave, &mut *self.propagator)
    }

    /// Gives a window's kept cells their patterns. Where earlier regions left cells that cannot
    /// all stay, each one stays unless it contradicts those before it.
    fn keep_margin(&mut self, window: &Window) -> Result<(), Status> {
        let kept = window.roles.iter().enumerate().filter_map(|(cell, role)| match *role {
            Role::Kept(pattern) => Some((cell, usize::from(pattern))),
            _ => None,
        });
        let mut kept: Vec<(usize, usize)> = kept.collect();
        self.attempt.at_root = kept.is_empty();
        self.wave.log_mut().clear(drop);
        if self.impose(&kept).is_ok() {
            return Ok(());
        }
        self.undo_to_root();
        self.stable = self.wave.domains().to_vec();
        if let Some(focus) = window.focus {
            let gap = |cell| {
                window.grid.position(cell).into_iter().zip(focus).map(|(a, b)| a.abs_diff(b).pow(2))
            };
            kept.sort_by_cached_key(|&(cell, _)| std::cmp::Reverse(gap(cell).sum::<usize>()));
        }
        for (cell, pattern) in kept {
            let domain = self.wave.domain(cell);
            if !bits::contains(domain, pattern) || bits::count(domain) == 1 {
                continue;
            }
            if self.hooks.is_cancelled() {
                return Err(Status::Cancelled);
            }
            match self.impose(&[(cell, pattern)]) {
                Ok(()) => self.commit_cold(None),
                Err(Contradiction) => self.undo_to_stable(),
            }
        }
        Ok(())
    }

    pub(super) fn impose(&mut self, patterns: &[(usize, usize)]) -> Result<(), Contradiction> {
        patterns.iter().try_for_each(|&(cell, pattern)| self.collapse(cell, pattern))?;
        let changed = self.wave.log().touched().to_vec();
        self.propagator.propagate(&mut self.wave, &changed)
    }

    fn collapse(&mut self, cell: usize, pattern: usize) -> Result<(), Contradiction> {
        let words = self.solver.rules.words();
        let raw = self.wave.raw();
        let domain = &mut raw.domains[cell * words..][..words];
        if !bits::contains(domain, pattern) {
            return Err(Contradiction);
        }
        domain.fill(0);
        bits::insert(domain, pattern);
        raw.log.touch(cell);
        Ok(())
    }

    /// Takes the wave as it stands as the start of an attempt.
    pub(super) fn begin_attempt(&mut self) {
        let is_slow_to_rank = self.solver.entropy.is_slow(self.attempt.heuristic);
        let glance = self.attempt.glance.as_ref().filter(|_| is_slow_to_rank);
        self.backlog.reset(glance.map(Glance::narrow));
        self.stable.clear();
        self.follower.iter_mut().for_each(|follower| follower.begin(&self.wave));
        if self.options.recovery != Recovery::Restart || self.follower.is_some() {
            self.stable.extend_from_slice(self.wave.domains());
        }
        let (wave, entropy, heuristic) = (&self.wave, &self.solver.entropy, self.attempt.heuristic);
        let shuffle = (heuristic != Heuristic::Scanline).then_some(&mut self.random);
        let (chooser, follower, window) = (&mut self.chooser, &self.follower, self.window);
        let arrange = |order: &mut [u32]| match (follower, window) {
            (Some(follower), _) => follower.arrange(wave.grid(), order),
            (None, Some(window)) => window.mirror(order),
            (None, None) => {}
        };
        // Most cells start as the one before them does, and with no pins all do.
        let (words, domains) = (wave.rules().words(), wave.domains());
        let mut last = (wave.domain(0), entropy.level(heuristic, wave.domain(0)));
        let is_even = domains[words..] == domains[..domains.len() - words];
        Cpu::detect().run(
            #[inline(always)]
            || {
                chooser.reset(
                    shuffle,
                    arrange,
                    #[inline(always)]
                    |cell| {
                        if is_even {
                            return last.1;
                        }
                        let domain = &domains[cell * words..][..words];
                        if domain.iter().zip(last.0).fold(0, |any, (a, b)| any | (a ^ b)) != 0 {
                            last = (domain, entropy.level(heuristic, domain));
                        }
                        last.1
                    },
                )
            },
        );
        self.observe_start();
        self.wave.log_mut().clear(drop);
    }

    fn observe_start(&self) {
        if self.hooks.on_step.is_some() {
            self.observe(Event::Start, &Vec::from_iter(0..self.wave.cells()));
        }
    }
}
