use std::io::Cursor;

use image::{DynamicImage, ImageFormat};
use wfclab_model::input::{Input, Picture, decode_picture};

use crate::support::{Folder, POND, assert_refused, draw, letters, png};

pub(crate) fn encode(picture: &DynamicImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// `#?x` in two bits a pixel, where `?` is a transparent red.
pub(crate) fn palette_png() -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 3, 1);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_depth(png::BitDepth::Two);
    encoder.set_palette(&b"###\xFF\0\0xxx"[..]);
    encoder.set_trns(&[255, 0][..]);
    encoder.write_header().unwrap().write_image_data(&[0b0001_1000]).unwrap();
    bytes
}

#[test]
fn every_format_gives_the_same_pixels() {
    let clean = DynamicImage::from(draw(POND));
    let forms: [(DynamicImage, _); 9] = [
        (clean.to_rgb8().into(), ImageFormat::Png),
        (clean.to_luma8().into(), ImageFormat::Png),
        (clean.to_luma_alpha8().into(), ImageFormat::Png),
        (clean.to_luma16().into(), ImageFormat::Png),
        (clean.to_rgba16().into(), ImageFormat::Png),
        (clean.to_rgb8().into(), ImageFormat::Bmp),
        (clean.to_luma8().into(), ImageFormat::Bmp),
        (clean.clone(), ImageFormat::Bmp),
        (clean.clone(), ImageFormat::Gif),
    ];
    for (form, format) in forms {
        let bytes = encode(&form, format);
        assert_eq!(decode_picture(&bytes).unwrap(), draw(POND), "{:?} as {format:?}", form.color());
        for length in 0..bytes.len() {
            // A file may lose its end mark and still hold every pixel.
            let cut = decode_picture(&bytes[..length]);
            assert!(cut.ok().is_none_or(|it| it == draw(POND)), "{format:?} cut to {length}");
        }
    }
    assert_eq!(decode_picture(&palette_png()).unwrap(), draw("#?x"));
}

#[test]
fn fully_transparent_pixels_are_one_colour() {
    let ghosts = Picture::from_fn(3, 1, |x, _| [x as u8 * 90, 7, 7, x as u8 / 2].into());
    let decoded = decode_picture(&encode(&ghosts.into(), ImageFormat::Png)).unwrap();
    assert_eq!(decoded.as_raw(), &[0, 0, 0, 0, 0, 0, 0, 0, 180, 7, 7, 1]);
}

#[test]
fn the_contents_tell_the_format_and_not_the_extension() {
    let folder = Folder::new();
    for name in ["pond.bmp", "pond", "pond.dat"] {
        folder.write(name, png(POND));
        assert_eq!(letters(folder.load(name, 0).unwrap().sample().unwrap()), POND);
    }
}

#[test]
fn broken_and_foreign_files_are_named() {
    let folder = Folder::new();
    let whole = png(POND);
    for (name, bytes, cause) in [
        ("cut.png", &whole[..whole.len() / 2], "damaged or cut short"),
        ("empty.png", b"", "empty"),
        ("empty.xml", b"", "empty"),
        ("page.png", b"<html></html>", "not a PNG, BMP or GIF"),
        ("photo.jpg", b"\xFF\xD8\xFF\xE0\0\x10JFIF\0", "a JPEG blurs its colours"),
        ("photo.webp", b"RIFF\0\0\0\0WEBP", "WEBP is not read; save it as PNG"),
        ("notes.md", b"some words\nand more", "not a picture"),
        ("page.xml", b"<html></html>", "line 1: the root is <html>"),
    ] {
        folder.write(name, bytes);
        assert_refused(folder.load(name, 0), &[name, cause]);
    }
    assert_refused(Input::from_picture_bytes("upload", &whole[..40]), &["upload: ", "cut short"]);
}

#[test]
fn only_a_bitmap_with_no_alpha_anywhere_is_opaque() {
    let mut clear = draw("#x");
    clear.pixels_mut().for_each(|it| it[3] = 0);
    let read = |picture: Picture, format| {
        letters(&decode_picture(&encode(&picture.into(), format)).unwrap())
    };
    assert_eq!(read(clear.clone(), ImageFormat::Bmp), "#x");
    assert_eq!(read(clear, ImageFormat::Png), "??");
    assert_eq!(read(draw("#?"), ImageFormat::Bmp), "#?");
}
