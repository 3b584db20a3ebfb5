//! Writes `.vox` files.

use crate::files::limits::OUTPUT_VOXELS;
use crate::looks::voxels::{Materials, Scene};
use crate::memory::check_memory;
use crate::{Error, ErrorKind, Grid, Message, Setting, advice, message};

/// The longest side of one model; a larger scene is cut into several.
const MODEL_SIDE: usize = 256;

/// Refuses a grid of tiles of `side` voxels that is too large to write.
pub(crate) fn check_size(grid: Grid, side: usize) -> Result<(), Error> {
    if grid.cells().saturating_mul(side.pow(3)) <= OUTPUT_VOXELS {
        return Ok(());
    }
    let fits = (1..).take_while(|it| (it * side).pow(3) <= OUTPUT_VOXELS).count();
    Err(ErrorKind::TooLarge.because(format!(
        "{grid} tiles are over the .vox limit of {OUTPUT_VOXELS} voxels; \
         {fits}x{fits}x{fits} would fit, and so would a text grid"
    )))
}

/// A warning, if voxels of this size would lie outside MagicaVoxel's world.
pub(crate) fn warning([x, y, z]: [usize; 3]) -> Option<Message> {
    const EDGE: usize = 1000;
    (x.max(y) > 2 * EDGE || z > EDGE).then(|| {
        message![
            "at {x}x{y}x{z}, voxels lie beyond ±{EDGE}, where MagicaVoxel's world is reported to end",
            advice!["; use a smaller ", Setting::size, " if it is to be opened there"],
        ]
    })
}

/// The scene as a file.
pub(crate) fn write(scene: &Scene, materials: &Materials) -> Result<Vec<u8>, Error> {
    let size = scene.size();
    // Four bytes a voxel, in a vector that doubles.
    let rows = (0..size[2]).flat_map(|z| (0..size[1]).map(move |y| scene.row(0, y, z)));
    let filled: usize = rows.map(|row| row.filter(|&index| index != 0).count()).sum();
    check_memory(8 * filled as u64)?;
    let mut file = Writer(b"VOX ".to_vec());
    file.numbers(&[150]);
    file.chunk(b"MAIN", |_| {});
    let starts = |axis: usize| (0..size[axis]).step_by(MODEL_SIDE);
    let mut centres = Vec::new();
    for start in
        starts(2).flat_map(|z| starts(1).flat_map(move |y| starts(0).map(move |x| [x, y, z])))
    {
        let part = [0, 1, 2].map(|axis| MODEL_SIDE.min(size[axis] - start[axis]));
        file.model(scene, start, part);
        // A model is placed by its middle; the scene stands on the origin.
        let origin = [size[0] / 2, size[1] / 2, 0];
        centres.push([0, 1, 2].map(|it| (start[it] + part[it] / 2) as i64 - origin[it] as i64));
    }
    file.placements(&centres);
    file.chunk(b"RGBA", |file| {
        let colour = |index: usize| scene.palette().get(index).copied().unwrap_or_default();
        (0..256).map(colour).for_each(|[red, green, blue]| file.0.extend([red, green, blue, 255]));
    });
    for (&place, (name, content)) in materials {
        file.chunk(name, |file| {
            file.numbers(&[place.into()]);
            file.0.extend(content);
        });
    }
    file.fill_in(16, file.0.len() - 20);
    Ok(file.0)
}

struct Writer(Vec<u8>);

impl Writer {
    fn numbers(&mut self, numbers: &[i32]) {
        numbers.iter().for_each(|number| self.0.extend_from_slice(&number.to_le_bytes()));
    }

    fn fill_in(&mut self, at: usize, number: usize) {
        self.0[at..at + 4].copy_from_slice(&(number as u32).to_le_bytes());
    }

    fn chunk(&mut self, name: &[u8; 4], content: impl FnOnce(&mut Self)) {
        self.0.extend(name);
        self.numbers(&[0, 0]);
        let start = self.0.len();
        content(self);
        self.fill_in(start - 8, self.0.len() - start);
    }

    fn model(&mut self, scene: &Scene, start: [usize; 3], size: [usize; 3]) {
        self.chunk(b"SIZE", |file| file.numbers(&size.map(|it| it as i32)));
        self.chunk(b"XYZI", |file| {
            let count_at = file.0.len();
            file.numbers(&[0]);
            for (y, z) in (0..size[2]).flat_map(|z| (0..size[1]).map(move |y| (y, z))) {
                let row = scene.row(start[0], scene.size()[1] - 1 - start[1] - y, start[2] + z);
                for (x, index) in row.take(size[0]).enumerate().filter(|&(_, index)| index != 0) {
                    file.0.extend([x as u8, y as u8, z as u8, index]);
                }
            }
            file.fill_in(count_at, (file.0.len() - count_at) / 4 - 1);
        });
    }

    /// The scene graph: a transform over a group, over a transform and a shape per model.
    fn placements(&mut self, centres: &[[i64; 3]]) {
        let node = |model: usize| 2 + 2 * model as i32;
        // Node, no attributes, child, reserved, layer, one frame, and that frame's attribute count.
        self.chunk(b"nTRN", |file| file.numbers(&[0, 0, 1, -1, -1, 1, 0]));
        self.chunk(b"nGRP", |file| {
            file.numbers(&[1, 0, centres.len() as i32]);
            (0..centres.len()).for_each(|model| file.numbers(&[node(model)]));
        });
        for (model, [x, y, z]) in centres.iter().enumerate() {
            self.chunk(b"nTRN", |file| {
                file.numbers(&[node(model), 0, node(model) + 1, -1, 0, 1, 1]);
                for text in ["_t", &format!("{x} {y} {z}")] {
                    file.numbers(&[text.len() as i32]);
                    file.0.extend(text.bytes());
                }
            });
            self.chunk(b"nSHP", |file| file.numbers(&[node(model) + 1, 0, 1, model as i32, 0]));
        }
    }
}
