//! The built-in pictures, a letter a pixel.

use crate::input::Picture;

/// A picture as rows of letters, and the colour of each letter as `0xRRGGBB`.
pub(super) struct Art {
    pub(super) palette: &'static [(u8, u32)],
    pub(super) rows: &'static str,
}

impl Art {
    pub(super) fn draw(&self) -> Picture {
        let mut colours = [0; 256];
        self.palette
            .iter()
            .for_each(|&(letter, rgb)| colours[usize::from(letter)] = rgb << 8 | 0xFF);
        let rows: Vec<&[u8]> = self.rows.split_whitespace().map(str::as_bytes).collect();
        Picture::from_fn(rows[0].len() as u32, rows.len() as u32, |x, y| {
            colours[usize::from(rows[y as usize][x as usize])].to_be_bytes().into()
        })
    }
}

pub(super) const MAZE: Art = Art {
    palette: &[(b'.', 0xF4EBD9), (b'#', 0x22384F), (b'o', 0xE4572E)],
    rows: "
        ....
        .###
        .#o#
        .###",
};
