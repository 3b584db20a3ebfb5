//! The C library makes the command line's maps. `crossing.rs` holds it to that for each kind of input.

#![allow(unsafe_code, reason = "these tests call the C interface")]

use std::ffi::{CStr, CString, c_int};
use std::path::Path;
use std::ptr::{null, null_mut};

use wfclab_c::*;

use crate::scratch::Scratch;

fn c(text: impl AsRef<Path>) -> CString {
    CString::new(text.as_ref().to_str().unwrap()).unwrap()
}

#[track_caller]
fn ok(code: c_int) {
    // SAFETY: the library's message ends in a zero.
    assert_eq!(code, WFCLAB_OK, "{:?}", unsafe { CStr::from_ptr(wfclab_last_error()) });
}

/// Opens `input` by the first recipe, solves it by the second, and saves the map as `out`.
pub(crate) fn generate(input: &Path, [first, second]: [&str; 2], seed: u64, out: &Path) {
    let (mut model, mut map) = (null_mut(), null_mut());
    // SAFETY: each text outlives its call, and each handle is freed once.
    unsafe {
        ok(wfclab_open(c(input).as_ptr(), null(), 0, c(first).as_ptr(), &raw mut model));
        ok(wfclab_solve(model, c(second).as_ptr(), seed, null(), null(), 0, null(), &raw mut map));
        ok(wfclab_save(map, c(out).as_ptr()));
        wfclab_free(map.cast());
        wfclab_free(model.cast());
    }
}

fn csv(tiles: &[u32], width: usize) -> String {
    let line = |row: &[u32]| Vec::from_iter(row.iter().map(u32::to_string)).join(",") + "\n";
    tiles.chunks(width).map(line).collect()
}

#[test]
fn arrays_of_tiles_and_pins_make_what_their_files_do() {
    let scratch = Scratch::new();
    let level =
        Vec::from_iter((0..48).map(|at: u32| [7, 7, 300, 7, 12][(at * at / 7 % 5) as usize]));
    scratch.write("a.csv", csv(&level, 8));
    scratch.write("pins.csv", csv(&Vec::from_iter((0..90).map(|at| 12 * u32::from(at == 34))), 10));
    scratch
        .run("generate a.csv --adjacent --pins pins.csv --holes 0 --seed 4 --out o.csv")
        .exits(0);
    scratch
        .run("generate a.csv --adjacent --pins o.csv --redo 1,1,5x4 --seed 5 --out p.csv")
        .exits(0);

    let (mut model, mut map, mut rolled) = (null_mut(), null_mut(), null_mut());
    let (pin, mut tiles) = (WfclabPin { x: 4, y: 3, z: 0, layer: 0, number: 12 }, [0; 90]);
    // SAFETY: each array has its stated length, and each handle is freed once.
    unsafe {
        ok(wfclab_learn(8, 6, 1, level.as_ptr(), 48, c"--adjacent".as_ptr(), &raw mut model));
        ok(wfclab_solve(
            model,
            c"--size=10x9".as_ptr(),
            4,
            null(),
            &raw const pin,
            1,
            null(),
            &raw mut map,
        ));
        ok(wfclab_tiles(map, 0, tiles.as_mut_ptr(), 90));
        assert_eq!(csv(&tiles, 10), scratch.text("o.csv"));
        ok(wfclab_solve(
            model,
            c"--redo=1,1,5x4".as_ptr(),
            5,
            map,
            null(),
            0,
            null(),
            &raw mut rolled,
        ));
        ok(wfclab_tiles(rolled, 0, tiles.as_mut_ptr(), 90));
        assert_eq!(csv(&tiles, 10), scratch.text("p.csv"));
        [model.cast(), map.cast(), rolled.cast()].into_iter().for_each(|it| wfclab_free(it));
    }
}

#[test]
fn a_tiled_map_in_memory_gives_its_gids_by_its_own_recipe() {
    let scratch = Scratch::new();
    scratch.run("inspect crypt --example crypt.png").exits(0);
    scratch.run("generate crypt.png --grid 8 --seed 1 --out a.tmx").exits(0);
    scratch
        .run("generate a.tmx --size 14x9 --adjacent --seed 6 --out b.tmx --out b.csv --out b.png")
        .exits(0);

    let held = ["a.tmx", "crypt.png"].map(|name| (c(name), scratch.bytes(name)));
    let files = held.each_ref().map(|(path, bytes)| WfclabFile {
        path: path.as_ptr(),
        bytes: bytes.as_ptr(),
        length: bytes.len(),
    });
    let (recipe, picture) = (c(scratch.text("b.tmx")), scratch.picture("b.png").into_raw());
    let (mut model, mut map, mut tiles, mut pixels) =
        (null_mut(), null_mut(), [0; 126], vec![0; picture.len()]);
    // SAFETY: each array has its stated length, and each handle is freed once.
    unsafe {
        ok(wfclab_open(c"a.tmx".as_ptr(), files.as_ptr(), 2, recipe.as_ptr(), &raw mut model));
        ok(wfclab_solve(model, null(), 6, null(), null(), 0, null(), &raw mut map));
        ok(wfclab_tiles(map, 0, tiles.as_mut_ptr(), 126));
        ok(wfclab_pixels(map, pixels.as_mut_ptr(), pixels.len()));
        wfclab_free(map.cast());
        wfclab_free(model.cast());
    }
    assert_eq!(csv(&tiles, 14), scratch.text("b.csv"));
    assert!(pixels == picture);
}
