//! Tile folders, hybrid models and socket sets, from input to verified output.

use wfclab_model::input::{Input, Model, Picture, Settings, TextFormat, encode_png};
use wfclab_model::{Direction, Output};

use crate::support::{POND, is_valid, overlapping, png, settings, solve};

fn built_in(name: &str, change: impl FnOnce(&mut Settings)) -> Model {
    Input::open(name).unwrap().entries()[0].load(&settings(change)).unwrap()
}

fn solved(model: &Model, size: [usize; 3], seed: u64) -> Output {
    solve(&model.problem(size, model.periodic()).unwrap(), seed).unwrap()
}

#[test]
fn outputs_verify_as_text_and_flat_ones_as_pictures() {
    let hybrid = |cut, overlap| {
        overlapping("...... .##... .##... ...... ....o. ......", |it| {
            (it.cut, it.overlap, it.periodic_input) = (Some(cut), Some(overlap), Some(true));
        })
    };
    let small = built_in("canals", |it| (it.tile_size, it.periodic) = (Some(8), Some(true)));
    for (model, side) in [(small, 48), (hybrid(2, 0), 12), (hybrid(3, 1), 13)] {
        let output = solved(&model, [6, 6, 1], 1);
        let picture = model.render(&output).unwrap();
        assert_eq!(picture.dimensions(), (side, side));
        assert!(is_valid(&model, encode_png(&picture).unwrap()), "{model:?}");
        assert!(is_valid(&model, model.to_text(&output, TextFormat::Grid).unwrap()));
    }
    let octants = built_in("octants", |_| {});
    let text = octants.to_text(&solved(&octants, [5, 4, 3], 1), TextFormat::Grid).unwrap();
    assert!(is_valid(&octants, text));
    assert!(is_valid(&octants, "flat\n\nempty\n"));
    assert!(!is_valid(&octants, "flat\n\nfull\n"));
    assert!(!is_valid(&octants, "empty\n\nempty\n"), "there is no floor");
}

#[test]
fn octants_builds_on_the_floor_and_nothing_hangs_in_the_air() {
    let model = built_in("octants", |_| {});
    for seed in 0..4 {
        let output = solved(&model, model.size(), seed);
        let patterns = (0..output.grid().cells()).filter_map(|cell| output.pattern(cell));
        assert!(patterns.clone().all(|pattern| model.weights()[pattern] > 0.0));
        let sky = patterns.filter(|&it| model.pattern_names()[it] == "empty 0").count();
        assert!((20..85).contains(&(100 * sky / output.grid().cells())), "{sky} cells of sky");

        let file = dot_vox::load_bytes(&model.to_vox(&output).unwrap()).unwrap();
        let mut columns = vec![(0, 0); 256 * 256];
        for voxel in &file.models[0].voxels {
            let (count, height) = &mut columns[usize::from(voxel.x) * 256 + usize::from(voxel.y)];
            (*count, *height) = (*count + 1, (voxel.z + 1).max(*height));
        }
        assert!(columns.iter().all(|(count, height)| count == height));
        assert_eq!(columns.iter().filter(|it| it.0 >= 3).count(), (16 * 7) * (16 * 7));
    }
}

#[test]
fn tiles_of_any_small_shape_are_matched() {
    for (width, height) in [(1, 1), (1, 9), (30, 1), (2, 70), (13, 25)] {
        let tile = |grey| {
            encode_png(&Picture::from_fn(width, height, |x, y| {
                [grey, (x % 2 * 9) as u8, (y % 2 * 9) as u8, 255].into()
            }))
            .unwrap()
        };
        let input = Input::from_tiles("a", [("a.png", tile(0)), ("b.png", tile(200))]).unwrap();
        let model = input.entries()[0].load(&settings(|it| it.tolerance = Some(9.0))).unwrap();
        assert_eq!(model.rules().neighbours(1, Direction::Down), [1], "{width}x{height}");
    }
}

#[test]
fn every_kind_has_a_sheet_and_pictures_have_a_heat_map() {
    let sockets =
        built_in(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/sockets-v1.toml"), |_| {});
    let picture = overlapping(POND, |_| {});
    let one_tile = Input::from_tiles("a", [("a.png", png("#"))]).unwrap();
    let one_tile = one_tile.entries()[0].load(&Settings::default()).unwrap();
    assert!([&picture, &sockets].iter().all(|it| sheet_area(it) > sheet_area(&one_tile)));
    assert_ne!(picture.heat_map(1).unwrap(), picture.heat_map(8).unwrap());
    assert!(sockets.heat_map(3).unwrap_err().to_string().contains("needs a picture"));
    assert_eq!([picture.findings(), built_in("octants", |_| {}).findings()], [[""; 0]; 2]);
}

#[test]
#[ignore = "slow: CI runs it"]
fn a_large_socket_set_has_a_sheet() {
    assert!(sheet_area(&built_in("octants", |_| {})) > sheet_area(&overlapping(POND, |_| {})));
}

fn sheet_area(model: &Model) -> usize {
    model.contact_sheet().unwrap().len()
}
