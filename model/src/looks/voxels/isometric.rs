//! An isometric picture of a scene, seen from above its front right corner and lit from the left.

use image::Rgba;

use super::scene::Scene;
use crate::files::picture::Picture;

/// The step from a voxel to the air before each face that shows, and that face's brightness in
/// hundredths when lit and when in shadow: the top, the front and the right.
const FACES: [([usize; 3], [u32; 2]); 3] =
    [([0, 0, 1], [100, 68]), ([0, 1, 0], [90, 70]), ([1, 0, 0], [58, 58])];

/// A quarter of a voxel's width and height in pixels, and the picture's size. A small scene is
/// enlarged, up to `room` pixels.
pub(crate) fn layout([width, depth, height]: [usize; 3], room: usize) -> (usize, [usize; 2]) {
    let size = [2 * (width + depth), width + depth + 2 * height];
    let unit = (room / size[0].max(size[1])).clamp(1, 8);
    (unit, size.map(|it| it * unit))
}

/// Paints the voxels from the back to the front, on a transparent background.
pub(crate) fn draw(scene: &Scene, room: usize) -> Picture {
    let [width, depth, height] = scene.size();
    let (unit, size) = layout(scene.size(), room);
    let mut picture = Picture::new(size[0] as u32, size[1] as u32);
    let (sprite, shadows) = (sprite(unit), Shadows::new(scene));
    // Each layer has a rim of air on the right and in front.
    let stride = width + 1;
    let layer = |z: usize| {
        let mut layer = vec![0; stride * (depth + 1)];
        for (y, row) in layer.chunks_mut(stride).enumerate().take(depth).filter(|_| z < height) {
            row.iter_mut().zip(scene.row(0, y, z)).for_each(|(slot, index)| *slot = index);
        }
        layer
    };
    let mut above = layer(0);
    for z in 0..height {
        let here = std::mem::replace(&mut above, layer(z + 1));
        for (at, &index) in here.iter().enumerate().filter(|&(_, &index)| index != 0) {
            if above[at] != 0 && here[at + 1] != 0 && here[at + stride] != 0 {
                continue;
            }
            let (x, y) = (at % stride, at / stride);
            let shades = FACES.map(|([right, front, up], brightness)| {
                let shade = brightness[usize::from(shadows.cover([x + right, y + front, z + up]))];
                let colour = scene.palette()[usize::from(index) - 1];
                let [red, green, blue] = colour.map(|it| (u32::from(it) * shade / 100) as u8);
                Rgba([red, green, blue, 255])
            });
            let left = 2 * unit * (x + depth - 1 - y);
            let top = unit * (x + y + 2 * (height - 1 - z));
            for &(column, row, face) in &sprite {
                picture.put_pixel((left + column) as u32, (top + row) as u32, shades[face]);
            }
        }
    }
    picture
}

/// The pixels of one voxel's hexagon: column, row and place in [`FACES`].
fn sprite(unit: usize) -> Vec<(usize, usize, usize)> {
    let pixel = |at: usize| {
        let (column, row) = (at % (4 * unit), at / (4 * unit));
        // In quarter pixels, which no edge of the hexagon passes through.
        let (drop, down) = ((2 * column + 1).abs_diff(4 * unit), 4 * row + 2);
        let side = if column < 2 * unit { 1 } else { 2 };
        let face = if down + drop < 8 * unit { 0 } else { side };
        (down > drop && down + drop < 16 * unit).then_some((column, row, face))
    };
    (0..16 * unit * unit).filter_map(pixel).collect()
}

/// For each ray of sunlight, which falls one voxel to the right for two down: the height above
/// the first voxel that it meets.
struct Shadows {
    rays_per_row: usize,
    heights: Vec<u32>,
}

impl Shadows {
    fn new(scene: &Scene) -> Self {
        let [width, depth, height] = scene.size();
        let rays_per_row = width + height / 2 + 1;
        let mut heights = vec![0; rays_per_row * (depth + 1)];
        for (y, z) in (0..height).flat_map(|z| (0..depth).map(move |y| (y, z))) {
            let rays = heights[y * rays_per_row + z / 2..].iter_mut().zip(scene.row(0, y, z));
            rays.filter(|(_, index)| *index != 0).for_each(|(ray, _)| *ray = z as u32 + 1);
        }
        Self { rays_per_row, heights }
    }

    fn cover(&self, [x, y, z]: [usize; 3]) -> bool {
        self.heights[y * self.rays_per_row + x + z / 2] as usize > z
    }
}
