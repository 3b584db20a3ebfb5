//! Tiles, their turned and mirrored variants, and which may touch.

use crate::files::picture::Picture;
use crate::looks::transform::transformed;
use crate::looks::{Looks, Values};
use crate::{Axis, Error, Rules};

/// Which of a tile's eight turns and mirrors are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Symmetry {
    /// The variant that each becomes after a quarter turn anticlockwise.
    turned: &'static [usize],
    /// The variant that each becomes in a left-right mirror.
    mirrored: &'static [usize],
}

impl Symmetry {
    pub(crate) const X: Self = Self { turned: &[0], mirrored: &[0] };
    pub(crate) const I: Self = Self { turned: &[1, 0], mirrored: &[0, 1] };
    pub(crate) const DIAGONAL: Self = Self { turned: &[1, 0], mirrored: &[1, 0] };
    pub(crate) const L: Self = Self { turned: &[1, 2, 3, 0], mirrored: &[1, 0, 3, 2] };
    pub(crate) const T: Self = Self { turned: &[1, 2, 3, 0], mirrored: &[0, 3, 2, 1] };
    pub(crate) const F: Self =
        Self { turned: &[1, 2, 3, 0, 7, 4, 5, 6], mirrored: &[4, 5, 6, 7, 0, 1, 2, 3] };

    pub(crate) fn from_letter(letter: &str) -> Option<Self> {
        Some(match letter.to_ascii_uppercase().as_str() {
            "X" => Self::X,
            "I" => Self::I,
            "\\" => Self::DIAGONAL,
            "L" => Self::L,
            "T" => Self::T,
            "F" => Self::F,
            _ => return None,
        })
    }

    pub(crate) fn variants(self) -> usize {
        self.turned.len()
    }

    /// Whether each turn and mirror of the first of `variants` has the edges of the variant that it is
    /// said to be. Texture and a line that is a little off are forgiven.
    pub(crate) fn is_shown_by(self, variants: &[Picture]) -> bool {
        let edges = |picture: &Picture| {
            let (width, height) = picture.dimensions();
            let column = |x| Vec::from_iter((0..height).map(|y| picture[(x, y)].0));
            let row = |y| Vec::from_iter((0..width).map(|x| picture[(x, y)].0));
            [column(0), column(width - 1), row(0), row(height - 1)]
        };
        let agree = |(a, b): (Vec<[u8; 4]>, Vec<[u8; 4]>)| {
            let is_like =
                |at: usize, other: &[u8; 4]| (0..4).all(|it| a[at][it].abs_diff(other[it]) <= 48);
            let near =
                |at: usize| &b[at.saturating_sub(a.len() / 8)..b.len().min(at + a.len() / 8 + 1)];
            16 * (0..a.len()).filter(|&at| !near(at).iter().any(|it| is_like(at, it))).count()
                <= a.len()
        };
        let is_square = variants[0].width() == variants[0].height();
        (1..8).filter(|k| is_square || k % 2 == 0).all(|k| {
            edges(&transformed(&variants[0], k))
                .into_iter()
                .zip(edges(&variants[self.apply(0, k)]))
                .all(agree)
        })
    }

    /// What `variant` becomes after `k` turns, or for `k` from 4 to 7, `k − 4` turns and a mirror.
    fn apply(self, variant: usize, k: usize) -> usize {
        let turned = (0..k % 4).fold(variant, |variant, _| self.turned[variant]);
        if k < 4 { turned } else { self.mirrored[turned] }
    }
}

/// Collects tiles and then the pairs of them that may touch.
#[derive(Default)]
pub(crate) struct TileSet {
    weights: Vec<f64>,
    names: Vec<String>,
    aliases: Vec<(String, usize)>,
    pictures: Vec<Picture>,
    /// What each pattern becomes under each `k` of [`Symmetry::apply`].
    images: Vec<[usize; 8]>,
    /// Along x and along y, the patterns that may follow each.
    after: [Vec<Vec<u32>>; 2],
}

impl TileSet {
    /// Adds a pattern per variant, given a picture of each. Returns the patterns `NAME 0` to `NAME 7`.
    pub(crate) fn add(
        &mut self,
        name: &str,
        symmetry: Symmetry,
        weight: f64,
        pictures: Vec<Picture>,
    ) -> [usize; 8] {
        let first = self.names.len();
        for variant in 0..symmetry.variants() {
            self.weights.push(weight);
            self.names.push(format!("{name} {variant}"));
            self.images.push(std::array::from_fn(|k| first + symmetry.apply(variant, k)));
        }
        self.pictures.extend(pictures);
        self.after.iter_mut().for_each(|lists| lists.resize(self.names.len(), Vec::new()));
        let images = self.images[first];
        self.aliases.push((name.to_owned(), first));
        self.aliases.extend((symmetry.variants()..8).map(|k| (format!("{name} {k}"), images[k])));
        images
    }

    /// Allows `left` beside `right`, and the images of that pair under the square's symmetries.
    pub(crate) fn allow(&mut self, left: usize, right: usize) {
        // A quarter turn anticlockwise puts what was on the right on top.
        let (left, right) = (self.images[left], self.images[right]);
        for k in 0..8 {
            let (first, second) =
                if matches!(k, 0 | 3 | 6 | 7) { (left, right) } else { (right, left) };
            self.after[k % 2][first[k]].push(second[k] as u32);
        }
    }

    /// Allows `top` above `bottom`, just as they are.
    pub(crate) fn allow_upright(&mut self, top: usize, bottom: usize) {
        self.after[Axis::Y as usize][top].push(bottom as u32);
    }

    pub(crate) fn finish(self) -> Result<Looks, Error> {
        let mut builder = Rules::builder(&self.weights);
        for (axis, after) in Axis::ALL.into_iter().zip(self.after) {
            builder.allow_listed(axis, after);
        }
        let tiles = Looks::of_tiles(builder.build()?, self.weights, self.names, self.pictures);
        Ok(Looks { values: Values::Tiles { aliases: self.aliases }, ..tiles })
    }
}
