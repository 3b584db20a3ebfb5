//! A folder of tile pictures, with no rules written.

use std::path::{Path, PathBuf};

use image::ImageFormat;

use super::likeness::Likeness;
use super::matching::{Origin, allow_matches};
use super::{Matching, check_tiles};
use crate::files::picture::{self, Picture};
use crate::files::text::{quote, tidy};
use crate::files::{limits, paths};
use crate::looks::transform::{resized, transformed};
use crate::looks::{Looks, Values};
use crate::order::{grouped, sort_by_key};
use crate::{Error, ErrorKind, Message, Rules, bail, message};

/// A picture this many times as wide or as high as the tiles is a preview or a sheet of them.
const PREVIEW_RATIO: u32 = 3;

pub(crate) struct Tile {
    pub(crate) name: String,
    pub(crate) weight: f64,
    pub(crate) picture: Picture,
}

pub(crate) fn open(folder: &Path) -> Result<(Vec<Tile>, Vec<Message>), Error> {
    let paths = folder.read_dir().and_then(|it| it.map(|file| Ok(file?.path())).collect());
    let mut paths: Vec<PathBuf> =
        paths.map_err(|cause| ErrorKind::Io.because(format!("cannot be read: {cause}")))?;
    // A link that leads nowhere stays, to be reported.
    paths.retain(|path| path.is_file() || !path.exists());
    tiles(&paths, &|file| picture::read(&paths[file]))
}

/// Those of `files` that are tiles, and any warnings. `read` takes a place in `files`.
pub(crate) fn tiles(
    files: &[PathBuf],
    read: &dyn Fn(usize) -> Result<Picture, Error>,
) -> Result<(Vec<Tile>, Vec<Message>), Error> {
    let mut files = Vec::from_iter(files.iter().cloned().zip(0..));
    sort_by_key(&mut files, |(path, _)| (paths::stem(path), path.clone()));
    let (mut found, mut warnings, mut pixels) = (Vec::new(), Vec::new(), 0);
    for (path, source) in files {
        match ImageFormat::from_path(&path) {
            _ if paths::stem(&path).starts_with('.') => {}
            Ok(ImageFormat::Png | ImageFormat::Bmp | ImageFormat::Gif) => {
                let picture = read(source).map_err(|error| error.in_file(&path))?;
                pixels += picture::pixels(&picture).len() as u64;
                found.push((path, picture));
            }
            Ok(_) => warnings.push(message![
                path.display(),
                ": left out; if it is a tile, save it as PNG, BMP or GIF"
            ]),
            Err(_) => {}
        }
        if pixels > limits::PATTERN_PIXELS || found.len() > limits::MATCHED_TILES {
            bail!(
                TooLarge,
                "too many pictures: up to {} would fit, with {} pixels in all",
                limits::MATCHED_TILES,
                limits::PATTERN_PIXELS
            );
        }
    }
    Ok((tiles_of_one_size(found, &mut warnings)?, warnings))
}

/// The pictures of the commonest size, under distinct names.
fn tiles_of_one_size(
    found: Vec<(PathBuf, Picture)>,
    warnings: &mut Vec<Message>,
) -> Result<Vec<Tile>, Error> {
    let sizes = grouped(found.iter().map(|(_, picture)| (picture.dimensions(), ())));
    let counts = sizes.iter().map(|(size, pictures)| (*size, pictures.len()));
    let Some(((width, height), count)) = counts.rev().max_by_key(|&(_, count)| count) else {
        bail!("this folder holds no PNG, BMP or GIF tiles, and no samples.xml");
    };
    let mut tiles: Vec<Tile> = Vec::new();
    for (path, picture) in found {
        let (name, (own_width, own_height)) = (tidy(&paths::stem(&path)), picture.dimensions());
        let misfit = format!("is {own_width}x{own_height}, and the other tiles {width}x{height}");
        if count > 1 && (own_width / width).max(own_height / height) >= PREVIEW_RATIO {
            warnings.push(message![path.display(), ": left out, since it {misfit}"]);
        } else if (own_width, own_height) != (width, height) {
            return Err(Error::new(format!("tile {} {misfit}", quote(&name))).in_file(path));
        } else if tiles.iter().any(|tile| tile.name == name) {
            let cause = format!("there is already a tile {}; rename one", quote(&name));
            return Err(Error::new(cause).in_file(path));
        } else {
            tiles.push(Tile { name, weight: 1.0, picture });
        }
    }
    Ok(tiles)
}

/// The patterns of one or more tiles of one size. Every file is a pattern; a variant is one
/// only if it looks new.
pub(crate) fn build(tiles: &[Tile], matching: &mut Matching) -> Result<Looks, Error> {
    let tolerance = matching.asked_tolerance()?;
    let size @ [width, height] = tiles[0].picture.dimensions().into();
    if matching.rotations && width != height {
        bail!("tiles of {width}x{height} cannot be turned, only flipped");
    }
    let mut names: Vec<String> = tiles.iter().map(|tile| format!("{} 0", tile.name)).collect();
    let mut weights: Vec<f64> = tiles.iter().map(|tile| tile.weight).collect();
    let mut pictures: Vec<Picture> = tiles.iter().map(|tile| tile.picture.clone()).collect();
    let mut aliases: Vec<_> = tiles.iter().map(|tile| tile.name.clone()).zip(0..).collect();
    let added = matching.variants();
    let mut looks: Vec<Likeness> =
        pictures.iter().filter(|_| !added.is_empty()).map(Likeness::new).collect();
    for (tile, &k) in tiles.iter().flat_map(|tile| added.iter().map(move |k| (tile, k))) {
        let (name, picture) = (format!("{} {k}", tile.name), transformed(&tile.picture, k));
        let look = Likeness::new(&picture);
        if let Some(same) = looks.iter().position(|other| other.resembles(&look)) {
            aliases.push((name, same));
            continue;
        }
        check_tiles(names.len() + 1, size)?;
        names.push(name);
        weights.push(tile.weight);
        pictures.push(picture);
        looks.push(look);
    }

    let drawn = matching.tile_size.map(|it| drawn_size(size, it, names.len())).transpose()?;
    let mut rules = Rules::builder(&weights);
    let found = allow_matches(&mut rules, &pictures, Origin::Files, tolerance);
    matching.tolerance.get_or_insert(found.into());
    if let Some(drawn) = drawn {
        pictures.iter_mut().for_each(|picture| *picture = resized(picture, drawn));
    }
    let tiles = Looks::of_tiles(rules.build()?, weights, names, pictures);
    Ok(Looks { values: Values::Tiles { aliases }, ..tiles })
}

/// The size of a tile that is drawn `wanted` pixels wide.
fn drawn_size([width, height]: [u32; 2], wanted: u32, tiles: usize) -> Result<[u32; 2], Error> {
    let tall = (u64::from(wanted) * u64::from(height) + u64::from(width) / 2) / u64::from(width);
    let size = [wanted.into(), tall.max(wanted.min(1).into())];
    picture::check_size("a drawn tile", size, limits::PATTERN_PIXELS / tiles as u64)?;
    Ok(size.map(|side| side as u32))
}
