//! The legend that a user sees: a card per value, with its name, its share and its classes.

use std::borrow::Cow;

use super::census::{Census, CountedValue, percentage};
use super::contact_sheet::heaviest;
use super::page::{FAINT_INK, INK, LETTER, PAPER, Page, WHITE};
use super::{Looks, Painting};
use crate::Error;
use crate::files::picture::Picture;
use crate::memory::check_memory;

/// A larger model shows its commonest values.
const MOST_CARDS: usize = 4096;
/// The letters in a card's line. A name and the classes may each take two lines.
const LINE: std::ops::RangeInclusive<usize> = 6..=24;

const GAP: u32 = 4;
const PORTRAIT: u32 = 48;
const TEXT: u32 = PORTRAIT + 2 + 2 * GAP;
const HEADING: u32 = LETTER + 4 * GAP;

impl Looks {
    pub(crate) fn value_sheet(&self, census: &Census) -> Result<Picture, Error> {
        let Census { whole, values, names } = census;
        let shares = Vec::from_iter(values.iter().map(|it| it.share));
        let shown = heaviest(&shares, (0..values.len()).collect(), MOST_CARDS);
        let texts = |value: &CountedValue| {
            let most = 2 * LINE.end() + 1;
            let start = |text: &str| Vec::from_iter(text.chars().take(most));
            let labels = value.labels.iter().take(most).map(|&it| &names[it].name[..]);
            [start(&value.name), start(&Vec::from_iter(labels).join(", "))]
        };
        let longest = shown.iter().flat_map(|&it| texts(&values[it])).map(|it| it.len()).max();
        let line = longest.unwrap_or(0).clamp(*LINE.start(), *LINE.end());

        let part = match shown.len() {
            all if all == values.len() => String::new(),
            some => format!(" (the first {some})"),
        };
        let heading =
            format!("{}: {} values{part}, by share of the {whole}", self.title, values.len());
        let card @ [width, height] = [TEXT + line as u32 * LETTER + GAP, TEXT];
        let [across, down] = [width + GAP, height + GAP];
        let columns = (shown.len() as u32 * down / across).isqrt().max(720 / across);
        let rows = (shown.len() as u32).div_ceil(columns);
        let size = [GAP + columns * across, HEADING + rows * down];
        check_memory(u64::from(size[0]) * u64::from(size[1]) * 4)?;
        let mut page = Page::new(size, PAPER);
        page.text([2 * GAP, 2 * GAP], &heading, INK);
        for (at, &value) in (0..).zip(&shown) {
            let counted = &values[value];
            let mut card = Page::new(card, WHITE);
            let picture = match &self.painting {
                Painting::Sprites(painter) => Cow::Owned(painter.portrait(value)),
                _ => self.value_picture(value),
            };
            card.put([GAP, GAP], &self.framed(value, &picture, PORTRAIT)?);
            let [name, labels] = texts(counted).map(|it| two_lines(&it, line));
            let lines = (name.into_iter().map(|it| (it, INK))).chain(
                [percentage(counted.share)].into_iter().chain(labels).map(|it| (it, FAINT_INK)),
            );
            for (top, (text, ink)) in (GAP + 1..).step_by(LETTER as usize + 2).zip(lines) {
                card.text([TEXT, top], &text, ink);
            }
            page.put([GAP + at % columns * across, HEADING + at / columns * down], &card.0);
        }
        Ok(page.0)
    }
}

/// Breaks after a comma or a plus if it can, and ends in dots if there is more than fits.
fn two_lines(letters: &[char], line: usize) -> Vec<String> {
    if letters.len() <= line {
        return vec![letters.iter().collect()];
    }
    let mark = letters[..line].iter().rposition(|it| [',', '+'].contains(it));
    let (first, rest) = letters.split_at(mark.map_or(line, |at| at + 1));
    let rest = rest.strip_prefix(&[' ']).unwrap_or(rest);
    let second = if rest.len() <= line { rest } else { &[&rest[..line - 3], &['.'; 3]].concat() };
    vec![first.iter().collect(), second.iter().collect()]
}
