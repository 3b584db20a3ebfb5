//! Warnings about a model's rules.

use rustc_hash::FxHashSet;

use super::level::cut_picture;
use super::text::quote;
use super::{Kind, Model};
use crate::{Axis, Direction, Output};

/// Dead sides beyond this many patterns are only counted.
const MOST_NAMED: usize = 50;

/// Pixel art seldom has this many colours.
const SMOOTHED_COLOURS: usize = 48;

impl Model {
    /// What in the rules is likely to disappoint, a line each: patterns that nothing can stand
    /// next to, a picture that looks smoothed or made of tiles, and patterns that are nearly all
    /// unique.
    pub fn findings(&self) -> Vec<String> {
        // What a level has at its edges is meant for there.
        self.found(if self.patterns.level.is_some() { 0 } else { MOST_NAMED })
    }

    /// The few [findings](Self::findings) that someone who only wants an output should hear. Dead
    /// sides are usual at the edge of an example, so they count only for tiles.
    pub fn main_findings(&self) -> Vec<String> {
        let has_tiles =
            matches!(self.kind(), Kind::Tiled | Kind::TileFolder | Kind::Sockets | Kind::Atlas);
        self.found(usize::from(has_tiles))
    }

    fn found(&self, most_dead: usize) -> Vec<String> {
        let patterns = self.rules().patterns();
        let mut dead =
            (0..patterns).filter(|_| most_dead > 0).filter_map(|pattern| self.dead_sides(pattern));
        let mut findings: Vec<String> = dead.by_ref().take(most_dead).collect();
        if let more @ 1.. = dead.count() {
            findings
                .push(format!("{more} more patterns have a side that nothing can stand next to"));
        }
        let colours = &self.patterns.colours;
        // Colours that were meant to differ do so by more than a few levels.
        let shades = FxHashSet::from_iter(colours.iter().map(|it| it.map(|level| level / 16)));
        if colours.len() >= SMOOTHED_COLOURS && colours.len() >= 3 * shades.len() {
            findings.push(format!(
                "the picture looks smoothed or compressed, with {} colours of which most are nearly \
                 alike, so outputs will be flat or copies; reduce it to a few flat colours, with no \
                 dithering",
                colours.len()
            ));
        }
        let whole = self.sample().filter(|_| self.kind() == Kind::Overlapping);
        findings.extend(whole.and_then(cut_picture::advice));
        // An example's weights count how often each pattern was met.
        let unique = self.weights().iter().filter(|&&weight| weight == 1.0).count();
        let advice = match (&self.patterns.level, colours.len()) {
            (Some(_), _) => "level or fail; draw a larger one, or use --adjacent".into(),
            (_, 0) => "picture or fail; use fewer colours or smaller patterns".into(),
            (_, colours) => format!(
                "picture or fail; it has {colours} colours, so use fewer, or smaller patterns"
            ),
        };
        let is_example = self.sample().is_some() || self.patterns.level.is_some();
        if is_example
            && self.settings().adjacent != Some(true)
            && (patterns > 1 || self.patterns.level.is_some())
            && patterns as f64 >= 0.9 * self.weight_sum()
        {
            findings.push(format!(
                "nearly all patterns are unique ({unique} of {patterns} occur once), so outputs will copy the {advice}"
            ));
        }
        findings.iter().map(|finding| format!("{}: {finding}", self.name())).collect()
    }

    /// Whether `output` shows one value all over, though the model has others.
    pub fn is_flat(&self, output: &Output) -> bool {
        let mut values = self.legend().read(output.grid(), |cell| output.pattern(cell));
        let first = values.next().flatten();
        first.is_some() && self.legend().values() > 1 && values.all(|it| it == first)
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
