//! How often the N×N pattern at each pixel of a sample occurs in it.

use rustc_hash::FxHashMap;

use super::Looks;
use super::page::{FAINT_INK, INK, LETTER, Page, WHITE, framed};
use crate::files::limits::{HEAT_MAP_N, HEAT_MAP_PIXELS};
use crate::files::picture::{self, CLEAR, Picture, Pixel, pixels};
use crate::{Error, bail, ensure};

/// From the rarest to the commonest, ever lighter.
const RAMP: [[u8; 3]; 5] =
    [[20, 14, 60], [108, 30, 122], [200, 62, 88], [246, 146, 48], [252, 244, 170]];

const MARGIN: u32 = 16;
/// Small samples are enlarged to about this side.
const PANEL: u32 = 448;
const LEGEND: [u32; 2] = [256, 12];

impl Looks {
    pub(crate) fn heat_map(
        &self,
        sample: &Picture,
        n: usize,
        wraps: bool,
    ) -> Result<Picture, Error> {
        let counts = frequencies(sample, n, wraps)?;
        let most = counts.iter().copied().max().unwrap_or(0);
        // On a logarithmic scale, or the background would hide every other difference.
        let share = |count: u32| f64::from(count).ln() / f64::from(most.max(2)).ln();
        let (width, height) = sample.dimensions();
        let map = Picture::from_fn(width, height, |x, y| match counts[(y * width + x) as usize] {
            0 => CLEAR.into(),
            count => ramp(share(count)).into(),
        });

        let scale = (PANEL / width.max(height)).max(1);
        let size = [width * scale, height * scale];
        let (column, top) = (size[0].max(LEGEND[0] + 12 * LETTER) + MARGIN, 2 * MARGIN);
        let bar = top + size[1] + MARGIN;
        let mut page = Page::new([2 * column + MARGIN, bar + LEGEND[1] + 2 * MARGIN], WHITE);
        let name: String = self.title.chars().take((column / LETTER) as usize - 2).collect();
        page.text([MARGIN, MARGIN], &name, INK);
        page.put([MARGIN, top], &framed(sample, size));
        let left = MARGIN + column;
        page.text([left, MARGIN], &format!("How often the {n}x{n} pattern here occurs"), INK);
        page.put([left, top], &framed(&map, size));
        let shade = |x, _| ramp(f64::from(x) / f64::from(LEGEND[0] - 1)).into();
        page.put([left, bar], &Picture::from_fn(LEGEND[0], LEGEND[1], shade));
        page.text([left + LEGEND[0] + LETTER, bar + 2], "log scale", FAINT_INK);
        let (highest, below) = (format!("{} times", most.max(2)), bar + LEGEND[1] + 4);
        page.text([left, below], "once", INK);
        page.text([left + LEGEND[0] - highest.len() as u32 * LETTER, below], &highest, INK);
        Ok(page.0)
    }
}

/// The count for each pixel, or 0 where the pattern would cross an edge that does not wrap.
fn frequencies(sample: &Picture, n: usize, wraps: bool) -> Result<Vec<u32>, Error> {
    ensure!(
        (1..=HEAT_MAP_N).contains(&n),
        "a heat map's N is {n}, and must be from 1 to {HEAT_MAP_N}"
    );
    let size = [sample.width(), sample.height()];
    picture::check_size("for a heat map, a picture", size.map(u64::from), HEAT_MAP_PIXELS)?;
    let [width, height] = size.map(|it| it as usize);
    if !wraps && n > width.min(height) {
        bail!("a picture of {width}x{height} holds no pattern of {n}x{n}");
    }
    // Equal runs of N pixels get equal numbers; then so do equal stacks of N such runs.
    let number_runs = |values: &[u32], [right, down]: [usize; 2]| {
        let mut number_of = FxHashMap::default();
        let number = |at: usize| {
            let mut run = [0; HEAT_MAP_N];
            for (step, value) in run[..n].iter_mut().enumerate() {
                let (x, y) = (at % width + step * right, at / width + step * down);
                *value = values[y % height * width + x % width];
            }
            let next = number_of.len() as u32;
            *number_of.entry(run).or_insert(next)
        };
        (0..values.len()).map(number).collect::<Vec<u32>>()
    };
    let colours: Vec<u32> = pixels(sample).iter().map(|&it| u32::from_le_bytes(it)).collect();
    let numbers = number_runs(&number_runs(&colours, [1, 0]), [0, 1]);
    let fits = |&at: &usize| wraps || at % width + n <= width && at / width + n <= height;
    let mut counts = vec![0; numbers.len()];
    (0..numbers.len()).filter(fits).for_each(|at| counts[numbers[at] as usize] += 1);
    Ok((0..numbers.len())
        .map(|at| if fits(&at) { counts[numbers[at] as usize] } else { 0 })
        .collect())
}

fn ramp(share: f64) -> Pixel {
    let place = share * (RAMP.len() - 1) as f64;
    let index = (place as usize).min(RAMP.len() - 2);
    let blend = |channel: usize| {
        let [from, to] = [index, index + 1].map(|it| f64::from(RAMP[it][channel]));
        (from + (to - from) * (place - index as f64)).round() as u8
    };
    [blend(0), blend(1), blend(2), 255]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_are_counted_with_and_without_wrapping() {
        let dot = Picture::from_fn(4, 3, |x, y| [u8::from((x, y) == (0, 0)), 0, 0, 255].into());
        let counts = |n, wraps| frequencies(&dot, n, wraps).unwrap();
        assert_eq!(counts(1, true), [1, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11]);
        assert_eq!(counts(2, true), [1, 8, 8, 1, 8, 8, 8, 8, 1, 8, 8, 1]);
        assert_eq!(counts(2, false), [1, 5, 5, 0, 5, 5, 5, 0, 0, 0, 0, 0]);
        assert_eq!(counts(8, true), [1; 12]);
        for (n, wraps) in [(0, true), (9, true), (4, false)] {
            assert!(frequencies(&dot, n, wraps).is_err());
        }
    }
}
