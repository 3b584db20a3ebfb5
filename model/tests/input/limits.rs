use std::fs::File;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use wfclab_model::input::{Picture, decode_picture};

use crate::support::{Folder, assert_refused, coast, try_picture};

/// A PNG of a few dozen bytes that declares a square of `side`.
fn boastful_png(side: u32) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut writer = png::Encoder::new(&mut bytes, side, side).write_header().unwrap();
    writer.write_chunk(png::chunk::IDAT, &[0x78, 0x9C]).unwrap();
    drop(writer);
    bytes
}

#[test]
fn a_declared_size_is_refused_before_decoding() {
    for side in [4097, 100_000, 2_000_000_000] {
        assert_refused(decode_picture(&boastful_png(side)), &["4096x4096 would fit"]);
    }
    let pins = coast().pins_from_bytes("pins.png", &boastful_png(100_000));
    assert_refused(pins, &["100000x100000", "16384x16384 would fit"]);
}

#[test]
fn a_photograph_has_too_many_patterns_and_the_crop_it_is_offered_fits() {
    let noise = |side| {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        Picture::from_fn(side, side, |_, _| (random.next_u32() | 0xFF).to_be_bytes().into())
    };
    assert_refused(try_picture(noise(1000), |_| {}), &["over 65535 patterns", "90x90 would fit"]);
    assert_eq!(
        try_picture(noise(90), |it| it.n = Some(2)).unwrap().rules().patterns(),
        90 * 90 * 8
    );
}

#[test]
fn a_large_sample_and_a_large_n_are_refused_together() {
    let refused = try_picture(Picture::new(600, 600), |it| it.n = Some(32));
    assert_refused(refused, &["with N=32", "512x512 would fit"]);
}

#[test]
fn huge_outputs_are_refused() {
    let model = coast();
    assert_refused(model.problem([100_000, 100_000, 1], false), &["would fit"]);
    assert_refused(model.problem([usize::MAX; 3], true), &["would fit"]);
    let grid = model.grid([9000, 9000, 1], false).unwrap();
    assert_refused(model.picture_size(grid), &["18000x18000", "which is 8192x8192 tiles"]);
}

#[test]
fn huge_files_are_refused_unread() {
    let folder = Folder::new();
    let path = folder.path("huge.png");
    File::create(&path).unwrap().set_len(600 << 20).unwrap();
    assert_refused(folder.load("huge.png", 0), &["huge.png", "64 MiB would fit"]);
    assert_refused(coast().read_pins(path), &["huge.png", "512 MiB would fit"]);
    assert_refused(folder.tile_set(vec![b' '; 17 << 20]), &["Coast.xml", "16 MiB would fit"]);
}

#[test]
fn hostile_xml_is_refused() {
    let folder = Folder::new();
    let nested = format!("<set>{}{}</set>", "<a>".repeat(100_000), "</a>".repeat(100_000));
    assert_refused(folder.tile_set(nested), &["line 1", "nest over the limit of 32"]);

    let entities: String = (1..10)
        .map(|it| format!("<!ENTITY e{it} '{}'>", format!("&e{};", it - 1).repeat(10)))
        .collect();
    let laughs = format!("\n<!DOCTYPE set [<!ENTITY e0 'ha'>{entities}]><set>&e9;</set>");
    assert_refused(folder.tile_set(laughs), &["line 2", "entities is not read"]);

    let attributes: String = (0..100_000).map(|it| format!(" a{it}=''")).collect();
    assert_refused(folder.tile_set(format!("<set{attributes}/>")), &["over 256 attributes"]);

    let tiles: String = (0..8200).map(|it| format!("<tile name='t{it}' symmetry='F'/>")).collect();
    let crowded = folder.tile_set(format!("<set><tiles>{tiles}</tiles></set>"));
    assert_refused(crowded, &["tile \"t8191\"", "limit of 65535 patterns"]);
}
