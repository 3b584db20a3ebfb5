use super::{VERSION_1, load, pairs, tile};
use wfclab_model::input::{Picture, encode_png};

#[test]
fn a_version_1_file_still_opens() {
    let model = load(VERSION_1, &[]).unwrap();
    assert_eq!((model.rules().patterns(), model.weight_sum()), (15, 72.0));
    assert_eq!(pairs(&model), [5 * 5 + 10 * 10, 5 * 5 + 10 * 10, 4 * 4 + 11 * 11]);
    assert_eq!(model.size(), [8, 6, 4]);
    assert_eq!([model.warnings(), &model.findings()], [[""; 0]; 2]);
}

#[test]
fn files_as_people_save_them_give_the_same_model() {
    let clean = load(VERSION_1, &[]).unwrap();
    let utf16 = format!("\u{FEFF}{VERSION_1}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = VERSION_1.chars().map(|it| it as u8).collect();
    let edits =
        [("\n", "\r\n"), ("\n", "\r"), ("\n", " \t\n"), ("é", "e\u{301}"), ("\"air", "\" air ")];
    let slips = [(" =", "\u{A0}="), ("true", "TRUE # yes"), ("= 1", "= '1'"), ("0.5", "'0.5'")];
    let edited =
        edits.into_iter().chain(slips).map(|(from, to)| VERSION_1.replace(from, to).into_bytes());
    for bytes in edited.chain([utf16, latin1]) {
        let model = load(bytes, &[]).unwrap();
        assert_eq!((model.rules(), model.pattern_names()), (clean.rules(), clean.pattern_names()));
    }
}

#[test]
fn a_picture_of_a_net_is_the_same_as_its_drawing_on_any_background() {
    let dots = [(7, 0), (9, 20), (1, 8), (10, 9), (15, 13), (27, 7)];
    let drawn = load(format!("version = 1\n{}", tile("a", "", &dots)), &[]).unwrap();
    let other = load(format!("version = 1\n{}", tile("a", "", &dots[1..])), &[]).unwrap();
    assert!(other.contact_sheet() != drawn.contact_sheet());
    for (paper, ink) in [([255; 4], [0, 0, 0, 255]), ([0; 4], [255; 4])] {
        let paint =
            |x, y| if dots.contains(&(x as usize, y as usize)) { ink } else { paper }.into();
        let net = encode_png(&Picture::from_fn(28, 21, paint)).unwrap();
        let set = "version = 1\n[[tile]]\nname = 'a'\nnet = 'Net.PNG'";
        let model = load(set, &[("net.png", &net)]).unwrap();
        assert!(model.contact_sheet() == drawn.contact_sheet() && model.rules() == drawn.rules());
    }
}

#[test]
fn tiles_add_to_octants_and_sets_pass_512_patterns() {
    let dots = |number: usize| {
        (0..7).filter(|bit| number >> bit & 1 == 1).map(|bit| (14 + bit, 9)).collect::<Vec<_>>()
    };
    let tiles: String = (1..128).map(|it| tile(&format!("t{it}"), "", &dots(it))).collect();
    let model = load(format!("version = 1\ninclude = 'octants'\n{tiles}"), &[]).unwrap();
    assert_eq!(model.rules().patterns(), 256 + 127 * 4);
    // Blank faces: 16 octant tiles, and three turns of each new tile or, on top, all four.
    let [side, top] = [3, 4].map(|turns| 15 * 16 * 16 + (16 + 127usize * turns).pow(2));
    assert_eq!(pairs(&model), [side + 127, side + 127, top]);
}

#[test]
fn a_mistake_names_the_file_the_line_and_the_tile() {
    let wrong_size = encode_png(&Picture::new(21, 28)).unwrap();
    let stray = encode_png(&Picture::from_fn(28, 21, |x, _| [255, 0, 0, x as u8].into())).unwrap();
    let others = [("tall.png", &wrong_size[..]), ("stray.png", &stray), ("bad.vox", b"VOX")];
    let with = |keys| format!("version = 1\n{}", tile("a", keys, &[]));
    let with_net = |net| format!("version = 1\n[[tile]]\nname = 'a'\n{net}");
    for (set, place, cause) in [
        (with("weight = -1"), r#"4: tile "a""#, r#"weight is "-1""#),
        (with("weight = nan"), r#"4: tile "a""#, r#"weight is "nan""#),
        (with("weight = '0,5'"), r#"4: tile "a""#, "must be a number"),
        (with("weight = 0,5"), r#"4: tile "a""#, r#""weight = 0,5" is not TOML"#),
        (with("turns = 'no'"), r#"4: tile "a""#, "true or false"),
        (with("colour = 'red'"), r#"4: tile "a""#, "#c86432"),
        (with("voxels = 'none.vox'"), r#"4: tile "a""#, r#"no file "none.vox""#),
        (with("voxels = 'bad.vox'"), r#"4: tile "a""#, "bad.vox: this is not a MagicaVoxel"),
        (with("") + &tile("a ", "", &[]), r#"29: tile "a""#, "already a tile"),
        (with("").replacen('.', "x", 1), r#"5: tile "a""#, "row 1 of the net holds 'x'"),
        (with("").replacen('.', "", 1), r#"5: tile "a""#, "row 1 of the net has 6 pixels, not 7"),
        (with_net(""), r#"2: tile "a""#, "no net"),
        (
            with_net("net = 'tall.png'"),
            r#"4: tile "a""#,
            "tall.png: a net is 28x21 pixels, not 21x28",
        ),
        (with_net("net = 'stray.png'"), r#"4: tile "a""#, "pixel (1, 0) is painted but on no face"),
        ("version = 1\n\n[[tile]]".into(), "3", "needs a name"),
        ("version = 1\n[tile]".into(), "2", "[[tile]]"),
        ("version = 1".into(), "1", "no [[tile]]"),
        ("\nversion = 2".into(), "2", "reads version 1 of socket sets, not 2"),
        ("".into(), "1", "starts with version = 1"),
        ("version = 1\ninclude = 'towers'".into(), "2", r#"must be "octants""#),
        ("version = 1\nsize = [4, 0, 4]".into(), "2", "three counts"),
        (format!("version = 1\na = {}", "[".repeat(100_000)), "2", "is not TOML"),
    ] {
        let error = load(set, &others).unwrap_err().to_string();
        let is_placed = error.contains(&format!("set.toml: line {place}: "));
        assert!(is_placed && error.contains(cause) && !error.contains('\n'), "{cause}: {error}");
    }
}

#[test]
fn a_misspelt_key_is_a_warning_with_a_hint() {
    let model = load(format!("version = 1\n{}", tile("a", "wieght = 2", &[])), &[]).unwrap();
    let [warning] = model.warnings() else { panic!("{:?}", model.warnings()) };
    assert!(
        warning.contains("set.toml: line 4: ") && warning.ends_with(r#"did you mean "weight"?"#)
    );
}
