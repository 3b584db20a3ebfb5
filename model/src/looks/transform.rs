//! Resizing, turning and mirroring pictures.

use image::imageops;

use super::colours::Mean;
use crate::files::picture::Picture;

/// Each new pixel is the mean of the area that it covers, so enlarged pixel art stays sharp and
/// transparent pixels lend no colour to their neighbours.
pub(crate) fn resized(picture: &Picture, [width, height]: [u32; 2]) -> Picture {
    if picture.dimensions() == (width, height) {
        return picture.clone();
    }
    let (columns, rows) = (shares(picture.width(), width), shares(picture.height(), height));
    Picture::from_fn(width, height, |x, y| {
        let mut mean = Mean::default();
        for &(row, down) in &rows[y as usize] {
            for &(column, across) in &columns[x as usize] {
                mean.add(picture[(column, row)].0, across * down);
            }
        }
        mean.colour().into()
    })
}

/// For each of `new` pixels along an axis: those of the `old` that it covers, and by how much.
fn shares(old: u32, new: u32) -> Vec<Vec<(u32, u32)>> {
    let (old, new) = (u64::from(old), u64::from(new));
    let covered = |at: u64| {
        let (start, end) = (at * old, (at + 1) * old);
        let share = |it: u64| (it as u32, (end.min((it + 1) * new) - start.max(it * new)) as u32);
        (start / new..end.div_ceil(new)).map(share).collect()
    };
    (0..new).map(covered).collect()
}

/// `picture` after `k` quarter turns anticlockwise, and from 4 on a mirror after that.
pub(crate) fn transformed(picture: &Picture, k: usize) -> Picture {
    let mut turned = match k % 4 {
        0 => picture.clone(),
        1 => imageops::rotate270(picture),
        2 => imageops::rotate180(picture),
        _ => imageops::rotate90(picture),
    };
    if k >= 4 {
        imageops::flip_horizontal_in_place(&mut turned);
    }
    turned
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shrinking_averages_and_enlarging_repeats() {
        let pair = Picture::from_raw(2, 1, vec![200, 0, 0, 255, 0, 90, 0, 0]).unwrap();
        assert_eq!(resized(&pair, [1, 1]).into_raw(), [200, 0, 0, 128]);
        assert_eq!(resized(&pair, [4, 1])[(1, 0)].0, [200, 0, 0, 255]);
    }
}
