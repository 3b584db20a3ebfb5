//! The contact sheet: a card per pattern, with its weight, its edges and its neighbours.

use image::imageops;

use super::Looks;
use super::page::{ALARM, FAINT_INK, INK, LETTER, PAPER, Page, WHITE, fitted, framed};
use crate::files::picture::Picture;
use crate::{Axis, Direction, Error, Stagger};

/// A larger model shows its heaviest patterns.
const MOST_CARDS: usize = 512;
const MOST_NEIGHBOURS: usize = 8;

const GAP: u32 = 8;
const PORTRAIT: u32 = 84;
const THUMBNAIL: u32 = 28;
/// The step from one thumbnail to the next, across and down.
const PITCH: u32 = THUMBNAIL + 4;
/// Where the columns of a card start: a side's name, its edge, its neighbours, and the rest's count.
const NAMES: u32 = PORTRAIT + 2 * GAP;
const EDGES: u32 = NAMES + 7 * LETTER;
const NEIGHBOURS: u32 = EDGES + PITCH + GAP;
const REST: u32 = NEIGHBOURS + MOST_NEIGHBOURS as u32 * PITCH;
const HEADING: u32 = LETTER + 2 * GAP;

impl Looks {
    /// What a user calls a pattern's side.
    pub(crate) fn side_name(&self, stagger: Option<Stagger>, side: Direction) -> &'static str {
        let names: &[&str] = match (stagger.map(Stagger::axis), self.voxels().map(|it| it.y_up)) {
            (Some(Axis::Y), _) => &["E", "W", "SE", "NW", "SW", "NE"],
            (Some(_), _) => &["SE", "NW", "S", "N", "NE", "SW"],
            (None, Some(true)) => &["right", "left", "top", "bottom", "front", "back"],
            (None, Some(false)) => &["right", "left", "front", "back", "top", "bottom"],
            (None, None) => &["right", "left", "bottom", "top"],
        };
        names[side as usize]
    }

    pub(crate) fn contact_sheet(&self, stagger: Option<Stagger>) -> Result<Picture, Error> {
        let count = self.rules.patterns();
        let mut shown = heaviest(&self.weights, (0..count).collect(), MOST_CARDS);
        shown.sort_unstable();
        let mut thumbnails = vec![None; count];
        let cards = shown.iter().map(|&pattern| self.card(pattern, stagger, &mut thumbnails));
        let cards = cards.collect::<Result<Vec<_>, _>>()?;

        let (width, height) = (cards[0].width() + GAP, cards[0].height() + GAP);
        let columns = (cards.len() as u32).div_ceil(4).isqrt().clamp(2, 6);
        let rows = (cards.len() as u32).div_ceil(columns);
        let mut page = Page::new([GAP + columns * width, 2 * HEADING - GAP + rows * height], PAPER);
        let part = match shown.len() {
            all if all == count => String::new(),
            some => format!(", of which the {some} heaviest are shown"),
        };
        page.text([GAP, GAP], &format!("{}: {count} patterns{part}", self.title), INK);
        let key = "Beside each side: its edge, then what may stand there, heaviest first.";
        page.text([GAP, HEADING], key, FAINT_INK);
        for (at, card) in (0..).zip(&cards) {
            page.put([GAP + at % columns * width, 2 * HEADING - GAP + at / columns * height], card);
        }
        Ok(page.0)
    }

    fn card(
        &self,
        pattern: usize,
        stagger: Option<Stagger>,
        thumbnails: &mut [Option<Picture>],
    ) -> Result<Picture, Error> {
        let sides = self.rules.directions();
        let size = [REST + 6 * LETTER, HEADING + sides.len() as u32 * PITCH + GAP / 2];
        let mut card = Page::new(size, WHITE);
        let name: String = self.names[pattern].chars().take(36).collect();
        card.text([GAP, GAP], &name, INK);
        let after_name = GAP + (name.chars().count() as u32 + 2) * LETTER;
        card.text([after_name, GAP], &format!("weight {}", self.weights[pattern]), FAINT_INK);
        card.put([GAP, HEADING], &self.portrait(pattern, PORTRAIT)?);

        for (top, &side) in (HEADING..).step_by(PITCH as usize).zip(sides) {
            let baseline = top + (PITCH - LETTER) / 2;
            card.text([NAMES, baseline], self.side_name(stagger, side), INK);
            let edge = self.edge(pattern, side);
            let size = fitted(&edge, THUMBNAIL).map(|it| it.max(GAP));
            let [left, down] = size.map(|it| (THUMBNAIL - it) / 2);
            card.put([EDGES + left, top + down], &framed(&edge, size));

            let all = self.rules.neighbours(pattern, side);
            let shown = heaviest(
                &self.weights,
                all.iter().map(|&it| it as usize).collect(),
                MOST_NEIGHBOURS,
            );
            for (left, &other) in (NEIGHBOURS..).step_by(PITCH as usize).zip(&shown) {
                let thumbnail = match &mut thumbnails[other] {
                    Some(drawn) => drawn,
                    empty => empty.insert(self.portrait(other, THUMBNAIL)?),
                };
                card.put([left, top], thumbnail);
            }
            if all.is_empty() {
                card.text([NEIGHBOURS, baseline], "nothing fits", ALARM);
            } else if let rest @ 1.. = all.len() - shown.len() {
                card.text([REST, baseline], &format!("+{rest}"), FAINT_INK);
            }
        }
        Ok(card.0)
    }

    fn portrait(&self, pattern: usize, side: u32) -> Result<Picture, Error> {
        self.framed(self.legend.value(pattern, 0), &self.pictures[pattern], side)
    }

    /// `flat` in a frame, or else the voxels of `value`.
    pub(super) fn framed(&self, value: usize, flat: &Picture, side: u32) -> Result<Picture, Error> {
        let in_3d = self.voxels().map(|voxels| voxels.portrait(value, side)).transpose()?;
        let picture = in_3d.as_ref().unwrap_or(flat);
        Ok(framed(picture, fitted(picture, side)))
    }

    /// A socket, the strip that overlapping neighbours share, or else the outermost pixels.
    fn edge(&self, pattern: usize, side: Direction) -> Picture {
        if self.rules.axes().len() == 3 {
            let socket = self.voxels().and_then(|voxels| voxels.socket(pattern, side));
            return socket.unwrap_or_else(|| self.pictures[pattern].clone());
        }
        let (picture, axis) = (&self.pictures[pattern], side.axis() as usize);
        let (mut corner, mut size) = ([0; 2], <[u32; 2]>::from(picture.dimensions()));
        let depth = (size[axis] - self.step[axis]).max(1);
        if side == side.axis().forward() {
            corner[axis] = size[axis] - depth;
        }
        size[axis] = depth;
        imageops::crop_imm(picture, corner[0], corner[1], size[0], size[1]).to_image()
    }
}

/// The `most` heaviest of some places in `weights`, from the heaviest.
pub(super) fn heaviest(weights: &[f64], mut places: Vec<usize>, most: usize) -> Vec<usize> {
    places.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    places.truncate(most);
    places
}
