//! Tells a designer why a hole cannot be filled, and what to do.

use wfclab_model::internal::{HOLE, Sketch};

use super::holes::Holes;
use crate::{Direction, Grid, Ruleset};

const SIDES: [&str; 6] =
    ["on its right", "on its left", "below it", "above it", "over it", "under it"];

/// The least widening that is suggested. Only what must give way does, so it may be ample.
const GENEROUS_RINGS: usize = 16;

/// The first value at a hole's rim that no example continues into the hole.
#[derive(Debug)]
pub(super) struct Blame {
    dead_end: Option<String>,
    is_learned: bool,
}

impl Blame {
    pub(super) fn new<T>(
        ruleset: &Ruleset<T>,
        sketch: &Sketch,
        sites: Grid,
        holes: &Holes,
    ) -> Self {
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
                let (name, place) = (name_of(ruleset, value), sites.describe(site));
                Some(format!("{name} at {place} is never seen with a neighbour {side}"))
            })
        });
        Self { dead_end, is_learned: examples.is_some() }
    }

    /// Why the kept value at `site` cannot stay, and what to do.
    pub(super) fn at(&self, site: usize, sites: Grid, holes: &Holes) -> String {
        let place = sites.describe(site);
        let Some(distance) = holes.distance(site) else {
            return format!("the map breaks the rules at {place}");
        };
        let cause = match &self.dead_end {
            Some(dead_end) => dead_end.clone(),
            None if self.is_learned => format!(
                "what is kept near {place} is seen nowhere with anything that fits the rest"
            ),
            None => format!("nothing fits what is kept near {place}"),
        };
        let rings = GENEROUS_RINGS.max(2 * distance);
        let more = if self.is_learned { ", and `Settings::also` adds an example" } else { "" };
        format!("{cause}; `Request::widen` {rings} lets the cells nearby give way{more}")
    }
}

#[cfg_attr(not(feature = "io"), expect(unused_variables))]
fn name_of<T>(ruleset: &Ruleset<T>, value: usize) -> String {
    #[cfg(feature = "io")]
    if let Ok(model) = ruleset.model() {
        return format!("{:?}", model.value_names()[value]);
    }
    "the value".into()
}
