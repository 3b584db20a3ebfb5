mod files;
mod voxels;

use std::path::Path;

use rustc_hash::FxHashSet;

use super::octants;
use crate::input::{Input, Model, Settings};
use crate::{Axis, Direction, Error};

const VERSION_1: &str = include_str!("../../../tests/fixtures/sockets-v1.toml");

fn open(name_or_path: impl AsRef<Path>) -> Result<Model, Error> {
    Input::open(name_or_path)?.entry(0)?.load(&Settings::default())
}

/// The model of `set.toml`, in a folder with some other files.
fn load(set: impl AsRef<[u8]>, others: &[(&str, &[u8])]) -> Result<Model, Error> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in others.iter().chain(&[("set.toml", set.as_ref())]) {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    open(folder.path().join("set.toml"))
}

/// A tile whose net is painted at `dots`, which count from the top left of the whole net.
fn tile(name: &str, keys: &str, dots: &[(usize, usize)]) -> String {
    let row = |y: usize| {
        let columns = if y / 7 == 1 { 0..28 } else { 7..14 };
        columns.map(|x| if dots.contains(&(x, y)) { '#' } else { '.' }).collect::<String>() + "\n"
    };
    format!(
        "[[tile]]\nname = {name:?}\n{keys}\nnet = '''\n{}'''\n",
        (0..21).map(row).collect::<String>()
    )
}

fn pattern(model: &Model, name: &str) -> usize {
    model.pattern_names().iter().position(|it| it == name).unwrap()
}

fn pairs(model: &Model) -> [usize; 3] {
    Axis::ALL.map(|axis| model.rules().pairs(axis))
}

#[test]
fn octants_has_53_shapes_besides_empty_and_full() {
    let tiles = octants::tiles();
    assert_eq!(tiles.iter().map(|tile| &tile.name).collect::<FxHashSet<_>>().len(), 53 + 2);
    assert_eq!(tiles.len(), octants::TRIM.patterns);
    assert_eq!(pairs(&open("octants").unwrap()), [4096; 3]);
}

#[test]
fn octant_sockets_meet_exactly_when_the_voxels_do() {
    let (tiles, model) = (octants::tiles(), open("octants").unwrap());
    for axis in Axis::ALL {
        let slice = |tile: usize, depth: usize| -> Vec<bool> {
            let voxel = |at: usize| {
                let mut place = [depth, at % 7, at / 7];
                place.rotate_right(axis as usize);
                tiles[tile].block.get(place).is_some()
            };
            (0..49).map(voxel).collect()
        };
        let near: Vec<_> = (0..256).map(|tile| slice(tile, 0)).collect();
        for tile in 0..256 {
            let far = slice(tile, 6);
            let touching: Vec<u32> = (0..256).filter(|&it| near[it as usize] == far).collect();
            assert_eq!(model.rules().neighbours(tile, axis.forward()), touching);
        }
    }
}

#[test]
fn a_filled_octant_paints_a_corner_and_two_fill_the_gutter() {
    let model = open("octants").unwrap();
    let painted = |name| {
        let sockets = model.looks.voxels().unwrap().sockets[pattern(&model, name)];
        sockets[Direction::Under as usize].count_ones()
    };
    let names = ["empty 0", "shape-01 0", "shape-03 0", "shape-06 0", "shape-07 0", "flat 0"];
    assert_eq!(names.map(painted), [0, 9, 21, 18, 33, 49]);
}

#[test]
fn the_floor_is_pinned_unless_the_ground_is_off() {
    let pinned = |ground| {
        let model = Input::open("octants").unwrap().entries()[0]
            .load(&Settings { ground, ..Settings::default() });
        model.unwrap().problem([3, 2, 4], false).unwrap().pinned_cells().collect::<Vec<_>>()
    };
    assert_eq!(pinned(None), [0, 1, 2, 3, 4, 5]);
    assert_eq!(pinned(Some(false)), []);
}

#[test]
fn a_lopsided_socket_meets_its_mirror_and_not_itself() {
    let set = |keys| load(format!("version = 1\n{}", tile("a", keys, &[(14, 9)])), &[]).unwrap();
    assert_eq!(set("").rules().neighbours(0, Direction::Right), []);
    let mirrored = set("mirror = true");
    assert_eq!(
        mirrored.rules().neighbours(0, Direction::Right),
        [pattern(&mirrored, "a 4") as u32]
    );
}

#[test]
fn top_and_bottom_must_agree_in_rotation() {
    // Both dots are at the front left corner, where the top and the bottom touch the front.
    let model = load(format!("version = 1\n{}", tile("a", "", &[(7, 6), (7, 14)])), &[]).unwrap();
    for turn in 0..4 {
        assert_eq!(model.rules().neighbours(turn, Direction::Over), [turn as u32]);
    }
}
