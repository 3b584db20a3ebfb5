//! The line of pixels along one side of a tile, and how far two such lines differ.

use crate::files::picture::Pixel;

/// Longer edges are averaged down to this many samples.
const MAX_SAMPLES: usize = 64;

/// From this length on, an edge is a drawing that may be antialiased, and not pixel art.
pub(super) const FINE: usize = 24;

/// How far a feature may be out of place along the edge at no cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Slack {
    /// Pixels are compared in place.
    None,
    /// Features may all slip one pixel the same way, if they still touch. This forgives a
    /// diagonal line, but keeps a narrow road apart from a wide one.
    Slip,
    /// Each pixel may be any blend of the three that face it, and the whole edge of a drawing may
    /// be shifted a little besides.
    Blend,
}

/// One side of a tile, ready to compare.
#[derive(Clone, Debug)]
pub(super) struct Edge {
    samples: Vec<Pixel>,
    /// The lowest level of each channel beside each sample. The first and the last are repeated
    /// once for each sample that the edge may be shifted by.
    low: Vec<Pixel>,
    /// The highest, likewise.
    high: Vec<Pixel>,
}

impl Edge {
    pub(super) fn new(line: &[Pixel]) -> Self {
        let samples = smooth(line);
        let (last, shift) = (samples.len() - 1, samples.len() / FINE);
        let range = |padded: usize| {
            let at = padded.saturating_sub(shift).min(last);
            range_of(&samples[at.saturating_sub(1)..=last.min(at + 1)]).into()
        };
        let (low, high) = (0..=last + 2 * shift).map(range).unzip();
        Self { samples, low, high }
    }

    /// Pixels that are only to be compared with [`Slack::None`].
    pub(super) fn exact(samples: Vec<Pixel>) -> Self {
        Self { samples, low: Vec::new(), high: Vec::new() }
    }

    /// The difference in levels at the place where two edges of one length agree least. An
    /// average over the whole edge would lose a thin line in the noise of a textured background.
    pub(super) fn distance(&self, other: &Self, slack: Slack) -> u8 {
        let (a, b) = (&self.samples, &other.samples);
        match slack {
            Slack::None => excess(a.as_flattened(), b.as_flattened(), b.as_flattened()),
            Slack::Slip => slipped(a, b).min(slipped(b, a)),
            Slack::Blend => {
                let span = self.low.len() - a.len();
                let shifted = |by| self.outside(other, by).max(other.outside(self, span - by));
                (0..=span).map(shifted).fold(255, u8::min)
            }
        }
    }

    /// The furthest that a sample lies outside its range, of those from `start` on.
    fn outside(&self, other: &Self, start: usize) -> u8 {
        let [low, high] = [&other.low, &other.high].map(|it| it[start..].as_flattened());
        excess(self.samples.as_flattened(), low, high)
    }

    /// How much the texture alone makes this edge vary, given a parallel line further `inside`.
    /// Drawn features vary along the edge or away from it, and only in places; noise does both,
    /// nearly everywhere.
    pub(super) fn grain(&self, inside: &[Pixel]) -> u8 {
        let median = |others: &[Pixel]| {
            let mut all: Vec<u8> =
                self.samples.iter().zip(others).map(|(&a, &b)| difference(a, b)).collect();
            all.sort_unstable();
            all.get(all.len().saturating_sub(1) / 2).copied().unwrap_or(0)
        };
        let lag = self.samples.len().div_ceil(8);
        median(&self.samples[lag..]).min(median(&smooth(inside)))
    }
}

/// A drawing's edge is blurred a little, so that antialiased and hard lines look the same.
fn smooth(line: &[Pixel]) -> Vec<Pixel> {
    if line.len() < FINE {
        return line.to_vec();
    }
    let count = line.len().min(MAX_SAMPLES);
    // A tent four samples wide, in units that put the middle of each pixel and sample on an integer.
    let (pixel, sample) = (2 * count, 2 * line.len());
    let blur = |at: usize| {
        let middle = at * sample + sample / 2;
        let near = middle.saturating_sub(2 * sample) / pixel..(middle + 2 * sample) / pixel + 1;
        mean(near.filter(|&it| it < line.len()).map(|it| {
            (line[it], (2 * sample).saturating_sub(middle.abs_diff(it * pixel + pixel / 2)))
        }))
    };
    (0..count).map(blur).collect()
}

/// The distance when the features of `b` may lie one pixel further along than those of `a`. A
/// level may be explained by the next one that faces it, if the two edges agree there.
fn slipped(a: &[Pixel], b: &[Pixel]) -> u8 {
    let ends = difference(a[0], b[0]).max(difference(a[a.len() - 1], b[b.len() - 1]));
    let (a, b) = (a.as_flattened(), b.as_flattened());
    let outside = |level: u8, one: u8, other: u8| {
        one.min(other).saturating_sub(level) | level.saturating_sub(one.max(other))
    };
    let pairs = a.iter().zip(b).zip(a[4..].iter().zip(&b[4..]));
    pairs.fold(ends, |most, ((&a, &b), (&next_a, &next_b))| {
        let (here, next) = (a.abs_diff(b), next_a.abs_diff(next_b));
        let of_a = here.min(outside(a, b, next_b).max(next));
        most.max(of_a).max(next.min(outside(next_b, a, next_a).max(here)))
    })
}

/// Colour scaled by alpha, so that faint pixels differ faintly. Edges are made of these.
pub(super) fn premultiplied([red, green, blue, alpha]: [u8; 4]) -> Pixel {
    let scale = |level: u8| ((u32::from(level) * u32::from(alpha) + 127) / 255) as u8;
    [scale(red), scale(green), scale(blue), alpha]
}

/// The mean of some pixels, each with a weight.
fn mean(pixels: impl Iterator<Item = (Pixel, usize)>) -> Pixel {
    let (mut sums, mut total) = ([0; 4], 0);
    for (pixel, weight) in pixels {
        (0..4).for_each(|channel| sums[channel] += u64::from(pixel[channel]) * weight as u64);
        total += weight as u64;
    }
    sums.map(|sum| ((sum + total / 2) / total) as u8)
}

pub(super) fn range_of(pixels: &[Pixel]) -> [Pixel; 2] {
    pixels.iter().fold([[255; 4], [0; 4]], |[low, high], pixel| {
        [
            std::array::from_fn(|channel| low[channel].min(pixel[channel])),
            std::array::from_fn(|channel| high[channel].max(pixel[channel])),
        ]
    })
}

/// The furthest that a level lies outside its range.
pub(super) fn excess(levels: &[u8], low: &[u8], high: &[u8]) -> u8 {
    levels.iter().zip(low).zip(high).fold(0, |most, ((&level, &low), &high)| {
        most.max(low.saturating_sub(level) | level.saturating_sub(high))
    })
}

fn difference(a: Pixel, b: Pixel) -> u8 {
    (0..4).fold(0, |most, channel| most.max(a[channel].abs_diff(b[channel])))
}
