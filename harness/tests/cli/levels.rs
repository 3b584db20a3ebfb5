//! Pictures of levels, sprite sheets, and other people's maps.

use crate::scratch::Scratch;

#[test]
fn a_picture_of_a_level_gives_the_levels_rules() {
    let scratch = Scratch::new();
    let level = scratch.run("inspect crypt --example crypt.png --json").exits(0).json();
    let picture =
        scratch.run("inspect crypt.png --grid 8 --n 3 --symmetry 8 --json").exits(0).json();
    for fact in ["name", "patterns", "weight_sum", "pairs"] {
        assert_eq!(picture[0][fact], level[0][fact]);
    }
    scratch.run("generate crypt.png --limit 0").tells(&["use --grid 8"]);
    for file in ["a.tmx", "a.tmj", "a.csv", "a.png"] {
        scratch
            .run(&format!("generate crypt.png --grid 8 --size 20 --seed 1 --out {file}"))
            .exits(0);
        scratch.run(&format!("verify crypt.png {file} --grid 8")).exits(0);
    }
    scratch.run("inspect a.tmx --example b.png").exits(0);
    assert_eq!(scratch.picture("a.png"), scratch.picture("b.png"));
    scratch.run("inspect rooms --example no.png").refuses(&["not learned from"]);
}

#[test]
fn enlarged_pixel_art_is_told_its_grid() {
    let scratch = Scratch::new();
    scratch.run("inspect maze --example maze.png").exits(0);
    let maze = scratch.picture("maze.png");
    scratch.draw("big.png", [maze.width() * 5, maze.height() * 5], |x, y| maze[(x / 5, y / 5)].0);
    scratch.run("generate big.png --limit 0").tells(&["--grid 5"]);
}

#[test]
fn a_sprite_sheet_is_matched_by_its_edges() {
    let scratch = Scratch::with("roads");
    for flags in ["tight.png --atlas 16", "spaced.png --atlas 16 --margin 1 --spacing 1"] {
        let facts = &scratch.run(&format!("inspect {flags} --json")).exits(0).json()[0];
        assert_eq!((&facts["patterns"], &facts["pairs"]), (&16.into(), &[128, 128].into()));
    }
}

#[test]
#[ignore = "needs the levels"]
fn real_levels_come_out_as_maps_that_verify() {
    let scratch = Scratch::new();
    scratch.copy(std::env::var_os("WFCLAB_LEVELS").expect("$WFCLAB_LEVELS").as_ref(), "");
    let maps = scratch.list("encodings").into_iter().filter(|it| it.ends_with(".tmx"));
    let maps = maps.map(|it| format!("encodings/{it} --adjacent")).chain(
        [
            "grass/map.tmx",
            "hex/hexagonal-mini.tmx --adjacent",
            "wang/wangblob.tsx",
            "pill-mortal/pillMortal_flat_tilemap.json",
        ]
        .map(String::from),
    );
    for input in maps {
        let size = if input.contains("flipped") { 2 } else { 16 };
        for file in ["out/a.tmx", "out/a.tmj"] {
            scratch.run(&format!("generate {input} --size {size} --seed 1 --out {file}")).exits(0);
            scratch.run(&format!("verify {input} {file}")).exits(0);
        }
    }
    scratch.run("generate voxels/columns.vox --seed 1 --out a.vox").exits(0);
    scratch.run("verify voxels/columns.vox a.vox").exits(0);
    scratch
        .run("generate metroidvania/2bmmv_flat_tilemap.json --size 128 --seed 1 --out a.csv")
        .exits(0);

    let facts = |input: &str| {
        let facts = &scratch.run(&format!("inspect pill-mortal/{input} --json")).json()[0];
        ["patterns", "weight_sum", "pairs"].map(|it| facts[it].clone())
    };
    assert_eq!(facts("pill_mortal_map0.png --grid 8"), facts("pillMortal_flat_tilemap.json"));
}
