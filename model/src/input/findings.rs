//! Warnings about a model's rules.

use super::Model;
use super::text::quote;
use crate::{Axis, Direction};

/// Dead sides beyond this many patterns are only counted.
const MOST_NAMED: usize = 50;

impl Model {
    /// What in the rules is likely to disappoint, a line each: patterns that nothing can stand
    /// next to, and a picture whose patterns are nearly all unique.
    pub fn findings(&self) -> Vec<String> {
        let patterns = self.rules().patterns();
        // What a level has at its edges is meant for there.
        let mut dead = (0..patterns)
            .filter(|_| self.patterns.level.is_none())
            .filter_map(|pattern| self.dead_sides(pattern));
        let mut findings: Vec<String> = dead.by_ref().take(MOST_NAMED).collect();
        if let more @ 1.. = dead.count() {
            findings
                .push(format!("{more} more patterns have a side that nothing can stand next to"));
        }
        // A picture's weights count how often each pattern was met.
        let unique = self.weights().iter().filter(|&&weight| weight == 1.0).count();
        if (self.sample().is_some() || self.patterns.level.is_some())
            && patterns > 1
            && patterns as f64 >= 0.9 * self.weight_sum()
        {
            let advice = match self.patterns.level {
                Some(_) => "level or fail; draw a larger one, or use --adjacent",
                None => "picture or fail; use fewer colours or smaller patterns",
            };
            findings.push(format!(
                "nearly all patterns are unique ({unique} of {patterns} occur once), so outputs will \
                 copy the {advice}"
            ));
        }
        findings.iter().map(|finding| format!("{}: {finding}", self.name())).collect()
    }

    fn dead_sides(&self, pattern: usize) -> Option<String> {
        let on_floor = self.patterns.solid.as_ref().is_some_and(|solid| solid.is_floor(pattern));
        let dead = |&side: &Direction| {
            self.rules().neighbours(pattern, side).is_empty()
                && !(on_floor && side == Direction::Under)
        };
        let sides = self.rules().directions().iter().copied().filter(dead);
        let sides: Vec<&str> = sides.map(|side| self.side_name(side)).collect();
        let name = &self.pattern_names()[pattern];
        let what = match self.sample() {
            Some(_) => format!("pattern {name}"),
            None => format!("tile {}", quote(name)),
        };
        (!sides.is_empty()).then(|| {
            let sides = sides.join(" or ");
            format!(
                "nothing can stand next to {what} on its {sides} side, so it fits only at a border"
            )
        })
    }

    /// What a user calls a pattern's side: `left`, `top`, or for a hexagon `SE`.
    pub fn side_name(&self, side: Direction) -> &'static str {
        let names: &[&str] = match &self.patterns.solid {
            _ if self.stagger().is_some_and(|it| it.axis() == Axis::Y) => {
                &["E", "W", "SE", "NW", "SW", "NE"]
            }
            _ if self.stagger().is_some() => &["SE", "NW", "S", "N", "NE", "SW"],
            Some(solid) if solid.is_y_up() => &["right", "left", "top", "bottom", "front", "back"],
            Some(_) => &["right", "left", "front", "back", "top", "bottom"],
            None => &["right", "left", "bottom", "top"],
        };
        names[side as usize]
    }
}
