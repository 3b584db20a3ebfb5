//! Files of other programs that are easy to misread, or to write back with a loss.

use serde_json::json;

use crate::scratch::{Scratch, holds};
use crate::tiled::{each, parsed};

fn with(fixture: &str) -> Scratch {
    Scratch::with(&format!("formats/{fixture}"))
}

/// Replaces the first `from` in a file.
#[track_caller]
fn edit(scratch: &Scratch, name: &str, from: &str, to: &str) {
    holds(&scratch.text(name), &[from]);
    scratch.write(name, scratch.text(name).replacen(from, to, 1));
}

#[test]
fn a_picture_inside_a_map_is_drawn_and_kept() {
    let scratch = with("embedded-sheet");
    let picture = |map: &str| {
        let ran = scratch.run(&format!("inspect {map} --adjacent --example a.png")).exits(0);
        assert!(!ran.err.contains("flat colours"), "{}", ran.err);
        scratch.picture("a.png")
    };
    let first = picture("emb.tmx");
    assert_eq!((first[(0, 0)].0, &first), ([200, 40, 40, 255], &picture("uri.tmx")));
    scratch.run("generate emb.tmx --adjacent --pins uri.tmx --out sub/b.tmj").exits(0);
    scratch.run("generate uri.tmx --adjacent --pins emb.tmx --out sub/c.tmj").exits(0);
    assert_eq!([picture("sub/b.tmj"), picture("sub/c.tmj")], [first.clone(), first]);

    edit(&scratch, "uri.tmx", "iVBOR", "!");
    let ran = scratch.run("generate uri.tmx --adjacent").exits(0);
    assert!(!ran.tells(&["line 3: image", "damaged", "flat colours"]).err.contains("AAAA"));
}
