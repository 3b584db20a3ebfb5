//! Warnings about a model's rules.

use rustc_hash::FxHashSet;

use super::Model;
use crate::files::text::quote;
use crate::formats::pictures::cut;
use crate::learn::numbered;
use crate::looks::Values;
use crate::opening::settings::Kind;
use crate::{Direction, Grid, Message, Output, Setting, advice, message};

/// Dead sides beyond this many patterns are only counted.
const MOST_NAMED: usize = 50;

/// Pixel art seldom has this many colours.
const SMOOTHED_COLOURS: usize = 48;

impl Model {
    /// What in the rules is likely to disappoint, a line each: patterns that nothing can stand
    /// next to, a picture that looks smoothed or made of tiles, patterns that are nearly all
    /// unique, and a level that seems to be seen from the side.
    pub fn findings(&self) -> Vec<String> {
        self.finding_messages().iter().map(Message::to_string).collect()
    }

    /// [`Self::findings`], for a front end to word.
    #[doc(hidden)]
    pub fn finding_messages(&self) -> Vec<Message> {
        // What a level has at its edges is meant for there.
        self.found(if self.looks.is_level() { 0 } else { MOST_NAMED })
    }

    /// The few [findings](Self::findings) that someone who only wants an output should hear. Dead
    /// sides are usual at the edge of an example, so they count only for tiles.
    pub fn main_findings(&self) -> Vec<String> {
        self.main_finding_messages().iter().map(Message::to_string).collect()
    }

    /// [`Self::main_findings`], for a front end to word.
    #[doc(hidden)]
    pub fn main_finding_messages(&self) -> Vec<Message> {
        let has_tiles =
            matches!(self.kind(), Kind::Tiled | Kind::TileFolder | Kind::Sockets | Kind::Atlas);
        self.found(usize::from(has_tiles))
    }

    fn found(&self, most_dead: usize) -> Vec<Message> {
        let patterns = self.rules().patterns();
        let mut dead =
            (0..patterns).filter(|_| most_dead > 0).filter_map(|pattern| self.dead_sides(pattern));
        let mut findings = Vec::from_iter(dead.by_ref().take(most_dead).map(Message::from));
        if let more @ 1.. = dead.count() {
            findings
                .push(message!("{more} more patterns have a side that nothing can stand next to"));
        }
        let colours = if let Values::Colours(all) = &self.looks.values { &all[..] } else { &[] };
        // Colours that were meant to differ do so by more than a few levels.
        let shades = FxHashSet::from_iter(colours.iter().map(|it| it.map(|level| level / 16)));
        if colours.len() >= SMOOTHED_COLOURS && colours.len() >= 3 * shades.len() {
            let count = colours.len();
            findings.push(message!(
"the picture looks smoothed or compressed, with {count} colours of which most are nearly \
                 alike, so outputs will be flat or copies; reduce it to a few flat colours, with no \
                 dithering"
            ));
        }
        let whole = self.sample().filter(|_| self.kind() == Kind::Overlapping);
        findings.extend(whole.and_then(cut::advice));
        // An example's weights count how often each pattern was met.
        let unique = self.weights().iter().filter(|&&weight| weight == 1.0).count();
        let advice = match (self.looks.is_level(), colours.len()) {
            (true, _) => message![
                "level or fail; draw a larger one",
                advice![", or use ", Setting::adjacent]
            ],
            (_, 0) => "picture or fail; use fewer colours or smaller patterns".into(),
            (_, colours) => message!(
                "picture or fail; it has {colours} colours, so use fewer, or smaller patterns"
            ),
        };
        let is_example = self.sample().is_some() || self.looks.is_level();
        if is_example
            && self.settings().adjacent != Some(true)
            && (patterns > 1 || self.looks.is_level())
            && patterns as f64 >= 0.9 * self.weight_sum()
        {
            findings.push(message!(
"nearly all patterns are unique ({unique} of {patterns} occur once), so outputs will copy the ", advice
            ));
        }
        findings.extend(self.side_view());
        findings.iter().map(|finding| message![self.name(), ": ", finding]).collect()
    }

    /// What comes of a level that looks like a side view, if nobody has said whether it is one.
    fn side_view(&self) -> Option<Message> {
        let rule_set = &self.rule_set;
        let is_guessed = rule_set.guesses.is_side_view && !rule_set.is_side_view;
        // Heights steer patches, and an output that wraps has no bottom.
        if !is_guessed || rule_set.defaults.patch == 0 || self.periodic() {
            return None;
        }
        let [width, height, _] = self.size();
        let sites = Grid::new(width, height).ok()?;
        let outcome = match self.settings.at.is_none() && rule_set.keeps_heights(sites) {
            true => message![
                ", so outputs keep its ground below",
                advice!["; ", Setting::ground, "=false turns that off"]
            ],
            false => advice!["; if it is, ", Setting::ground, " keeps its ground below"],
        };
        Some(message!["the level seems to be seen from the side", outcome])
    }

    /// Whether `output` shows one value all over, though the model has others.
    pub fn is_flat(&self, output: &Output) -> bool {
        let mut values = self.looks.legend.read(output.grid(), |cell| output.pattern(cell));
        let first = values.next().flatten();
        first.is_some() && self.looks.legend.values() > 1 && values.all(|it| it == first)
    }

    fn dead_sides(&self, pattern: usize) -> Option<String> {
        let on_floor = self.rule_set.pins.floor.binary_search(&pattern).is_ok();
        let dead = |&side: &Direction| {
            self.rules().neighbours(pattern, side).is_empty()
                && !(on_floor && side == Direction::Under)
        };
        let sides = self.rules().directions().iter().copied().filter(dead);
        let sockets =
            sides.clone().filter_map(|side| self.looks.voxels()?.socket_text(pattern, side));
        let sockets = match numbered(sockets).0.join(" or ") {
            none if none.is_empty() => none,
            sockets => format!("; no tile meets the socket {sockets}"),
        };
        let sides: Vec<&str> = sides.map(|side| self.side_name(side)).collect();
        let name = &self.pattern_names()[pattern];
        let what = match self.sample() {
            Some(_) => format!("pattern {name}"),
            None => format!("tile {}", quote(name)),
        };
        (!sides.is_empty()).then(|| {
            let sides = sides.join(" or ");
            format!(
                "nothing can stand next to {what} on its {sides} side, so it fits only at a border{sockets}"
            )
        })
    }
}
