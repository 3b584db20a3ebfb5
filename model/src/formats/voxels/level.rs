//! One model or several as a level, whose values are places in a palette; and an output read back.

use super::read::{Voxels, colour};
use crate::files::picture::Picture;
use crate::formats::level::{Level, NamedGrid};
use crate::formats::pooled::Pooled;
use crate::looks::Painting;
use crate::looks::colours::{FLAT_SIDE, flat};
use crate::looks::voxels::{Colour, Materials, VoxelLooks, VoxelTiles};
use crate::{Error, ErrorKind};

const AIR: u8 = 0;

/// Models in the palette of the first, whose unused places take the colours that it lacks.
pub(crate) struct Models {
    palette: Vec<Colour>,
    materials: Materials,
    pub(crate) places: Pooled<u8>,
}

/// One of the `used` places that has the colour `wanted`, and `usual` if that will do.
fn place_of(palette: &[Colour], used: &[u8], wanted: Option<Colour>, usual: u8) -> Option<u8> {
    let alike = used.iter().copied().filter(|&place| colour(palette, place) == wanted);
    alike.min_by_key(|&place| place != usual)
}

impl Models {
    pub(crate) fn of(file: &Voxels) -> Self {
        let places = Pooled::new(file.grid, file.indices.iter().copied());
        Self { palette: file.palette.clone(), materials: file.materials.clone(), places }
    }

    pub(crate) fn add(&mut self, mut other: Self) -> Result<(), Error> {
        let mut used = self.places.values.clone();
        for place in &mut other.places.values {
            let Some(wanted) = colour(&other.palette, *place) else { continue };
            let free = || [*place].into_iter().chain(1..=u8::MAX).find(|it| !used.contains(it));
            let full = || ErrorKind::TooLarge.because("with it, the models use over 255 colours");
            let known = place_of(&self.palette, &used, Some(wanted), *place);
            let material = other.materials.remove(&*place);
            *place = known.or_else(free).ok_or_else(full)?;
            if known.is_none() {
                self.materials.remove(&*place);
                self.materials.extend(material.map(|it| (*place, it)));
            }
            self.palette[usize::from(*place) - 1] = wanted;
            used.push(*place);
        }
        self.places.add(other.places);
        Ok(())
    }

    pub(crate) fn level(self) -> Result<Level, Error> {
        let (cells, places) = named(self.places, u8::to_string)?;
        let picture = |&place: &u8| match colour(&self.palette, place) {
            Some(colour) => flat(&colour),
            None => Picture::new(FLAT_SIDE, FLAT_SIDE),
        };
        let level = Level::new(cells, places.iter().map(picture).collect());
        let tiles = VoxelTiles::single(self.palette, [&places[..], &[AIR]].concat());
        let looks = VoxelLooks { materials: self.materials, ..VoxelLooks::new(tiles) };
        Ok(Level { painting: Painting::Voxels(looks), ..level })
    }

    /// An output of a level that has these `names` for these `tiles`. A colour that the level lacks
    /// goes by its place.
    pub(crate) fn read_back(
        self,
        names: &[String],
        tiles: &VoxelTiles,
    ) -> Result<NamedGrid, Error> {
        let used = tiles.voxels();
        let name = |&theirs: &u8| {
            let wanted = colour(&self.palette, theirs);
            let ours = place_of(tiles.palette(), used, wanted, theirs).unwrap_or(theirs);
            let known = used.iter().zip(names).rfind(|&(&place, _)| place == ours);
            known.map_or_else(|| ours.to_string(), |(_, name)| name.clone())
        };
        Ok(named(self.places, name)?.0)
    }
}

fn named(places: Pooled<u8>, name: impl Fn(&u8) -> String) -> Result<(NamedGrid, Vec<u8>), Error> {
    let (cells, places) = NamedGrid::of(places, name)?;
    Ok((NamedGrid { empty: places.iter().position(|&it| it == AIR), ..cells }, places))
}
