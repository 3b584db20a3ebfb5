//! Socket sets.

mod files;
mod voxels;

use std::path::Path;

use wfclab_model::input::{Input, Model, Settings};
use wfclab_model::{Axis, Direction, Error};

const VERSION_1: &str = include_str!("../fixtures/sockets-v1.toml");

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
fn the_floor_is_pinned_unless_the_ground_is_off() {
    let pinned = |settings| {
        let model = Input::open("octants").unwrap().entries()[0].load(&settings);
        model.unwrap().problem([3, 2, 4], false).unwrap().pinned_cells().collect::<Vec<_>>()
    };
    assert_eq!(pinned(Settings::default()), [0, 1, 2, 3, 4, 5]);
    assert_eq!(pinned(Settings::default().ground(false)), []);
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
