//! Seeded damage to each kind of file: a reader may accept or refuse it, but never panics.

use image::ImageFormat;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use wfclab_model::draw::Format;
use wfclab_model::input::{Input, Model, Settings, TextFormat};
use wfclab_model::{Error, Output};

use crate::levels::{self, FIELDS, YARD};
use crate::pictures::{encode, palette_png};
use crate::rule_files::{SHORE, TOWER, load};
use crate::support::{COAST, Folder, POND, SAMPLES, coast, draw, overlapping, png};
use crate::{also, sets, tiled, tiled_sets, uploads};

const SPLICES: &str =
    "0|-1|99999999999999999999|4294967296|\"|<|/>|&|,|;|\n|\0| 7|é|?|../|NaN|\u{FEFF}";

macro_rules! briefly_and_at_length {
    ($($files:ident)+) => {$(
        mod $files {
            #[test]
            fn briefly() {
                super::$files(40);
            }

            /// `WFCLAB_MUTATIONS` asks for a longer run.
            #[test]
            #[ignore = "slow: CI runs it"]
            fn at_length() {
                super::$files(std::env::var("WFCLAB_MUTATIONS").map_or(400, |it| it.parse().unwrap()));
            }
        }
    )+};
}

briefly_and_at_length! {
    xml_files pictures pins_and_outputs socket_sets rule_files_and_their_solutions tile_folders
    tiled_maps_and_wang_sets maps_that_outputs_are_written_over names_and_pictures_of_tiled_tiles
    plain_levels_and_voxels further_examples uploaded_files
}

/// Feeds `read` damaged copies of `clean`, of which it must accept some and refuse some. A short
/// run goes on until it has done both.
fn survive(rounds: u64, clean: &[u8], read: impl Fn(&[u8]) -> Result<(), Error>) {
    let splices: Vec<&str> = SPLICES.split('|').collect();
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..rounds.max(400) {
        if seed >= rounds && accepted > 0 && refused > 0 {
            break;
        }
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut below = |bound: usize| random.next_u32() as usize % bound;
        let mut bytes = clean.to_vec();
        for _ in 0..=below(3) {
            let start = below(bytes.len() + 1);
            let span = start..bytes.len().min(start + below(4));
            match below(8) {
                0 => bytes.truncate(start),
                1 => drop(bytes.splice(start..start, clean[below(clean.len())..].to_vec())),
                2..=4 => drop(bytes.splice(span, splices[below(splices.len())].bytes())),
                _ => bytes[span].iter_mut().for_each(|byte| *byte ^= 1 << below(8)),
            }
        }
        if let Err(error) = read(&bytes) {
            assert!(!error.to_string().contains('\n'), "seed {seed}: {error}");
            refused += 1;
        } else {
            accepted += 1;
        }
    }
    assert!(accepted > 0 && refused > 0, "{accepted} accepted, {refused} refused");
}

/// Loads each entry, and draws and writes a grid of its last pattern.
fn exercise(input: Result<Input, Error>) -> Result<(), Error> {
    for entry in input?.entries() {
        let model = entry.load(&Settings::default())?;
        model.picture_size(model.grid(model.size(), model.periodic())?)?;
        let grid = model.problem([3, 3, 1], true)?.grid();
        let output = Output::new(grid, [model.rules().patterns() - 1; 9])?;
        model.render(&output)?;
        model.to_text(&output, TextFormat::Csv)?;
    }
    Ok(())
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn xml_files(rounds: u64) {
    for (file, text) in [("samples.xml", SAMPLES), ("tilesets/Coast.xml", COAST)] {
        let folder = Folder::new();
        for clean in [text.into(), utf16(text)] {
            survive(rounds, &clean, |bytes| exercise(Input::open(folder.write(file, bytes))));
        }
    }
}

fn pictures(rounds: u64) {
    let others = [ImageFormat::Bmp, ImageFormat::Gif].map(|it| encode(&draw(POND).into(), it));
    for clean in [png(POND), palette_png()].into_iter().chain(others) {
        survive(rounds, &clean, |bytes| exercise(Input::from_picture_bytes("a", bytes)));
    }
}

fn pins_and_outputs(rounds: u64) {
    let bitmap = |rows| encode(&draw(rows).into(), ImageFormat::Bmp);
    let grounded = overlapping(POND, |it| it.ground = Some(true));
    let cases: [(Model, Vec<u8>); 4] = [
        (coast(), "sea 0, ?, \n\"côte 1\", dry land 0, \n".into()),
        (coast(), bitmap("~~~# ~~~# ??## ??##")),
        (overlapping(POND, |_| {}), "0,1,?\n?,2,3\n".into()),
        (grounded, bitmap(".?.. .#?. ..?. ....")),
    ];
    for (model, clean) in cases {
        survive(rounds, &clean, |bytes| {
            let output = model.output_from_bytes("a", bytes);
            model.pins_from_bytes("a", bytes).and(output).map(drop)
        });
    }
}

fn socket_sets(rounds: u64) {
    const PIPES: &str = include_str!("../fixtures/sockets-v1.toml");
    const ONE_TILE: &str = "version = 1\nsize = [2, 2, 2]\n[[tile]]\nname = \"é\"\nweight = 2.5\n\
        colour = \"#102030\"\nfloor = true\nnet = \"net.png\"\nvoxels = \"pipe.vox\"\n";
    let folder = Folder::new();
    let open = |set: &[u8]| Input::open(folder.write("set.toml", set));
    let pipes = open(PIPES.as_bytes()).unwrap().entries()[0].load(&Settings::default()).unwrap();
    let pipe = Output::new(pipes.grid([1; 3], false).unwrap(), [1]).unwrap();
    let voxels = pipes.to_vox(&pipe).unwrap();
    folder.write("net.png", png(&format!("{} ", ".".repeat(28)).repeat(21)));
    folder.write("pipe.vox", &voxels);
    for set in [PIPES, ONE_TILE] {
        survive(rounds, set.as_bytes(), |bytes| exercise(open(bytes)));
    }
    survive(rounds, &voxels, |bytes| {
        folder.write("pipe.vox", bytes);
        exercise(open(ONE_TILE.as_bytes()))
    });
}

fn rule_files_and_their_solutions(rounds: u64) {
    let folder = Folder::new();
    folder.write("sheet.png", png("ab ab"));
    let sheet = r#""tileset": {"image": "sheet.png", "tilewidth": 1, "tileheight": 2}, "size""#;
    for clean in [SHORE.replace("\"size\"", sheet), TOWER.into()] {
        survive(rounds, clean.as_bytes(), |bytes| {
            exercise(Input::open(folder.write("set.json", bytes)))
        });
    }
    let map = r#"{"layers": [{"width": 2, "height": 2, "data": [1, 1, 1, 1]}]}"#;
    for (rules, clean) in [(SHORE, map), (TOWER, r#"{"size": [1, 2, 2], "patch": [-1, 0, -1, 0]}"#)]
    {
        let model = load(rules).unwrap();
        survive(rounds, clean.as_bytes(), |bytes| model.output_from_bytes("a", bytes).map(drop));
    }
}

fn tile_folders(rounds: u64) {
    let bitmap = encode(&draw(POND).into(), ImageFormat::Bmp);
    survive(rounds, &bitmap, |bytes| exercise(Input::from_tiles("a", [("a.bmp", bytes)])));
}

/// Loads a level, and writes a grid of its last pattern in every format that it has.
fn exercise_level(folder: &Folder, name: &str, bytes: &[u8]) -> Result<(), Error> {
    let model = Input::open(folder.write(name, bytes))?.entry(0)?.load(&Settings::default())?;
    save_all(folder, &model)
}

fn save_all(folder: &Folder, model: &Model) -> Result<(), Error> {
    let grid = model.problem([4, 4, 1 + usize::from(model.is_layered())], false)?.grid();
    let output = Output::new(grid, vec![model.rules().patterns() - 1; grid.cells()])?;
    for &format in Format::ALL.iter().filter(|&&it| model.check_format(it, grid).is_ok()) {
        let path = folder.path("out").with_extension(format.extension());
        model.save(&output, &path, 1)?;
    }
    Ok(())
}

fn tiled_maps_and_wang_sets(rounds: u64) {
    let (folder, forms) = (tiled::folder(), tiled::forms());
    let hexagons =
        forms[0].replace("\"orthogonal\"", "\"hexagonal\" hexsidelength=\"1\" staggeraxis=\"x\"");
    let others = [hexagons, tiled::JSON_MAP.into(), tiled::wang_set()];
    for clean in forms[3..7].iter().chain(&others) {
        survive(rounds, clean.as_bytes(), |bytes| exercise_level(&folder, "a.tmx", bytes));
    }
    folder.write("a.tmx", &forms[0]);
    let model = folder.load("a.tmx", 0).unwrap();
    survive(rounds, forms[0].as_bytes(), |bytes| {
        model.pins_from_bytes(folder.path("b.tmx"), bytes).map(drop)
    });
}

fn maps_that_outputs_are_written_over(rounds: u64) {
    let (folder, forms) = (tiled::folder(), tiled::forms());
    folder.write("a.tmx", &forms[0]);
    let write_over = |bytes: &[u8]| {
        let mut model = folder.load("a.tmx", 0)?;
        model.keep_from(folder.path("base"), bytes)?;
        let grid = model.grid([4, 3, 1], false)?;
        let output = Output::new(grid, vec![model.rules().patterns() - 1; grid.cells()])?;
        ["b.tmx", "b.tmj"].iter().try_for_each(|name| model.save(&output, &folder.path(name), 1))
    };
    for form in [&forms[0], &forms[6]] {
        let xml = form.replace("</map>", tiled::FURNITURE).into_bytes();
        write_over(&xml).unwrap();
        let json = std::fs::read(folder.path("b.tmj")).unwrap();
        [xml, json].iter().for_each(|clean| survive(rounds, clean, write_over));
    }
}

fn names_and_pictures_of_tiled_tiles(rounds: u64) {
    let folder = tiled::folder();
    let grid = r#"<grid orientation="isometric" width="4" height="2"/><wangsets>"#;
    let diamonds = tiled::wang_set().replace("<wangsets>", grid);
    let collection = tiled_sets::row(2, tiled_sets::COLLECTION, &[&[1, 2, 3]]);
    let open = |name, bytes: &[u8]| {
        Input::open(folder.write(name, bytes))?.entry(0)?.load(&Settings::default().adjacent(true))
    };
    for clean in [sets::named_map(), sets::NAMED_JSON.into(), diamonds, collection] {
        survive(rounds, clean.as_bytes(), |bytes| open("a.tmx", bytes)?.value_sheet().map(drop));
    }
    let model = open("a.tmx", sets::named_map().as_bytes()).unwrap();
    survive(rounds, b"!1..3&!collides,property:exits:\"up,down\"&#616161", |bytes| {
        model.select(&String::from_utf8_lossy(bytes)).map(drop)
    });
    let map = tiled_sets::row(8, &tiled_sets::sheet("sheet.jpg", 8), &[&[1, 2]]);
    survive(rounds, &tiled_sets::jpeg(), |bytes| {
        folder.write("sheet.jpg", bytes);
        let model = open("a.tmx", map.as_bytes())?;
        model.warnings().first().map_or(Ok(()), |it| Err(Error::new(it)))
    });
}

fn plain_levels_and_voxels(rounds: u64) {
    let folder = Folder::new();
    exercise_level(&folder, "a.txt", levels::TOWER.as_bytes()).unwrap();
    let voxels = std::fs::read(folder.path("out.vox")).unwrap();
    let texts = [("a.txt", YARD), ("a.csv", FIELDS), ("a.txt", levels::TOWER)];
    let models = [voxels, levels::scene(["0", "1", "0"], &[2, 4])].map(|it| ("a.vox", it));
    for (name, clean) in texts.map(|it| (it.0, it.1.into())).into_iter().chain(models) {
        survive(rounds, &clean, |bytes| exercise_level(&folder, name, bytes));
    }
    for (name, clean) in [("a.csv", levels::AWKWARD), ("a.txt", levels::SKY)] {
        survive(rounds, clean.as_bytes(), |bytes| {
            let settings = Settings::default().keep_blank(true);
            save_all(&folder, &Input::from_bytes(name, bytes)?.entry(0)?.load(&settings)?)
        });
    }
    folder.write("a.csv", FIELDS);
    let model = folder.load("a.csv", 0).unwrap();
    survive(rounds, b"sea|-1,?,!sea\n?,\"a,b\",?\n", |bytes| {
        model.pins_from_bytes("a.csv", bytes).map(drop)
    });
}

fn further_examples(rounds: u64) {
    let folder = also::maps();
    exercise_level(&folder, "a.txt", levels::TOWER.as_bytes()).unwrap();
    let voxels = std::fs::read(folder.path("out.vox")).unwrap();
    folder.write("a.txt", YARD);
    folder.write("a.vox", &voxels);
    let bitmap = encode(&draw(POND).into(), ImageFormat::Bmp);
    let cases = [
        ("first.tmx", "b.tmx", also::second_map().into_bytes()),
        ("a.txt", "b.txt", YARD.into()),
        ("a.vox", "b.vox", voxels),
        ("red.png", "b.bmp", bitmap),
    ];
    for (first, other, clean) in cases {
        survive(rounds, &clean, |bytes| {
            folder.write(other, bytes);
            save_all(&folder, &also::load(&folder, &[first, other], Settings::default())?)
        });
    }
}

fn uploaded_files(rounds: u64) {
    let files = uploads::level("../sets/a.tsx");
    for (damaged, (_, clean)) in files.iter().enumerate().take(2) {
        survive(rounds, clean, |bytes| {
            let mut files = files.clone();
            files[damaged].1 = bytes.to_vec();
            uploads::load(&files).0.map(drop)
        });
    }
}
