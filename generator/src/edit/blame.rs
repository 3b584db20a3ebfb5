//! Tells a designer why a hole cannot be filled, and what to do.

use wfclab_model::internal::{HOLE, Message, Setting, Sketch};
use wfclab_model::{advice, message};

use super::holes::Holes;
use crate::{Direction, Ruleset};

const SIDES: [&str; 6] =
    ["on its right", "on its left", "below it", "above it", "over it", "under it"];

/// The first value at a hole's rim that no example continues into the hole.
#[derive(Debug)]
pub(super) struct Blame {
    dead_end: Option<DeadEnd>,
    is_learned: bool,
    /// Whether more cells could be let change than are.
    can_widen: bool,
}

#[derive(Debug)]
struct DeadEnd {
    name: String,
    site: usize,
    side: &'static str,
}

impl Blame {
    pub(super) fn new(
        ruleset: &Ruleset<()>,
        sketch: &Sketch,
        holes: &Holes,
        can_widen: bool,
    ) -> Self {
        let sites = holes.sites;
        let examples = ruleset.data.examples.as_ref();
        // Turned patterns continue a value where the example itself does not.
        let plain =
            examples.filter(|it| it.learning.symmetry <= 1 && sketch.legend == *ruleset.legend());
        let dead_end = plain.and_then(|examples| {
            // Per value, a bit for each side on which it has a neighbour.
            let mut continued = vec![0_u8; sketch.legend.values()];
            for example in &examples.all {
                for (cell, &value) in
                    example.cells.iter().enumerate().filter(|(_, it)| **it != HOLE)
                {
                    let around = example.grid.neighbours(cell).into_iter().enumerate();
                    let drawn =
                        around.filter(|(_, near)| near.is_some_and(|it| example.cells[it] != HOLE));
                    continued[value as usize] |= drawn.map(|(side, _)| 1 << side).sum::<u8>();
                }
            }
            let is_open = |site| holes.ring(site).is_some();
            (0..sites.cells()).filter(|&site| !is_open(site)).find_map(|site| {
                let &[value] = sketch.set_at(site)? else { return None };
                let is_dead = |&side: &Direction| {
                    sites.neighbour(site, side).is_some_and(is_open)
                        && continued[value] >> side as usize & 1 == 0
                };
                let side = Direction::ALL.into_iter().find(is_dead)?;
                let side = if sites.stagger().is_some() {
                    "towards the hole"
                } else {
                    SIDES[side as usize]
                };
                Some(DeadEnd { name: name_of(ruleset, value), site, side })
            })
        });
        Self { dead_end, is_learned: examples.is_some(), can_widen }
    }

    /// The advice to widen, between `before` and `after`, if that could help.
    pub(super) fn widen(&self, before: &str, after: &str) -> Option<Message> {
        self.can_widen.then(|| advice![before, Setting::widen, " auto", after])
    }

    /// Why the kept value at `site` cannot stay, and what to do. `describe` places a site.
    pub(super) fn at(
        &self,
        site: usize,
        holes: &Holes,
        describe: impl Fn(usize) -> String,
    ) -> Message {
        let place = describe(site);
        if holes.distance(site).is_none() {
            return message!["the map breaks the rules at {place}"];
        }
        let cause = match &self.dead_end {
            Some(DeadEnd { name, site, side }) => {
                format!("{name} at {} is never seen with a neighbour {side}", describe(*site))
            }
            None if self.is_learned => format!(
                "what is kept near {place} is seen nowhere with anything that fits the rest"
            ),
            None => format!("nothing fits what is kept near {place}"),
        };
        let more = self.is_learned.then(|| advice!["; ", Setting::also, " adds an example"]);
        message![cause, self.widen("; ", " lets the cells nearby give way"), more]
    }
}

#[cfg_attr(not(feature = "io"), expect(unused_variables))]
fn name_of(ruleset: &Ruleset<()>, value: usize) -> String {
    #[cfg(feature = "io")]
    if let Ok(model) = ruleset.model() {
        return format!("{:?}", model.value_names()[value]);
    }
    "the value".into()
}
