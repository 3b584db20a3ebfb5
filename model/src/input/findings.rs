//! Warnings about a model's rules.

use super::Model;
use super::text::quote;
use crate::Direction;

/// Dead sides beyond this many patterns are only counted.
const MOST_NAMED: usize = 50;

impl Model {
    /// What in the rules is likely to disappoint, a line each: patterns that nothing can stand
    /// next to, and a picture whose patterns are nearly all unique.
    pub fn findings(&self) -> Vec<String> {
        let patterns = self.rules().patterns();
        let mut dead = (0..patterns).filter_map(|pattern| self.dead_sides(pattern));
        let mut findings: Vec<String> = dead.by_ref().take(MOST_NAMED).collect();
        if let more @ 1.. = dead.count() {
            findings
                .push(format!("{more} more patterns have a side that nothing can stand next to"));
        }
        // A picture's weights count how often each pattern was met.
        let unique = self.weights().iter().filter(|&&weight| weight == 1.0).count();
        if self.sample().is_some() && patterns > 1 && patterns as f64 >= 0.9 * self.weight_sum() {
            findings.push(format!(
                "nearly all patterns are unique ({unique} of {patterns} occur once), so outputs will \
                 copy the picture or fail; use fewer colours or smaller patterns"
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

    pub(crate) fn side_name(&self, side: Direction) -> &'static str {
        let names: &[&str] = match &self.patterns.solid {
            Some(solid) if solid.is_y_up() => &["right", "left", "top", "bottom", "front", "back"],
            Some(_) => &["right", "left", "front", "back", "top", "bottom"],
            None => &["right", "left", "bottom", "top"],
        };
        names[side as usize]
    }
}
