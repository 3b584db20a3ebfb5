//! Text files as editors and spreadsheets save them give what the clean files give.

use wfclab_model::internal::decode_text;

use crate::support::{COAST, Folder, SAMPLES, assert_refused, assert_same, coast};

/// `text`, which has no letter beyond Latin-1, saved in each way.
fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{FEFF}{text}");
    vec![
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", latin1(text)),
        ("CR LF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("blank lines and spaces", format!("\n \n{}\n", text.replace('\n', " \t\n\n")).into()),
        ("no last line end", text.trim_end().into()),
        ("decomposed accents", text.replace('ô', "o\u{302}").replace('É', "E\u{301}").into()),
    ]
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|letter| letter as u8).collect()
}

#[test]
fn xml_files() {
    for (file, text) in [("samples.xml", SAMPLES), ("tilesets/Coast.xml", COAST)] {
        let folder = Folder::new();
        let clean = folder.load(file, 0).unwrap();
        let declared =
            |encoding| format!("<?xml version=\"1.0\" encoding=\"{encoding}\"?>\n{text}");
        let mut forms = savings(text);
        forms.extend(savings(&declared("utf-8")));
        forms.push(("declared Latin-1", latin1(&declared("ISO-8859-1"))));
        forms.push(("UTF-8 that claims UTF-16", declared("utf-16").into()));
        forms.push((
            "padded values",
            text.replace("=\"", " = \" ").replace("\"/", "\u{A0}\"/").into(),
        ));
        for (what, bytes) in forms {
            folder.write(file, bytes);
            assert_same(&folder.load(file, 0).expect(what), &clean, what);
        }
    }
}

#[test]
fn pins_grids() {
    let (model, text) = (coast(), "sea 0, ?, \ncôte 1, dry land 0, \n");
    let domains = |bytes: &[u8]| {
        let problem = model.pins_from_bytes("pins.txt", bytes).unwrap();
        (problem.grid().size(), [0, 1, 2, 3].map(|cell| problem.domain(cell)[0]))
    };
    let typed = [
        "sea,?\ncôte 1,dry land",
        "sep=;\nsea 0;?;;\ncôte 1;dry land 0;;\n;;;\n",
        "sea 0\t?\ncôte 1\tdry land 0",
        "\"sea 0\", \"?\"\n\"côte 1\",\"dry land 0\",\" \"",
        "  sea   3 ,?\n côte\u{A0}7 , dry  land",
        "Sea 0, ?\nCÔTE 1, Dry Land",
    ];
    for (what, bytes) in savings(text).into_iter().chain(typed.map(|it| (it, it.into()))) {
        assert_eq!(domains(&bytes), ([2, 2, 1], [1, 0b11_1111, 1 << 2, 1 << 5]), "{what}");
    }
}

#[test]
fn a_declared_code_page_is_used_and_a_guessed_one_is_owned_up_to() {
    let declared =
        decode_text(b"<?xml version='1.0' encoding='windows-1251'?>\xEB\xE5\xF1").unwrap();
    assert!(declared.text.ends_with("лес") && declared.warning.is_none());
    let model = Folder::new().tile_set(latin1(COAST)).unwrap();
    assert!(model.warnings()[0].contains("Coast.xml: line 4: not UTF-8, so read as Windows-1252"));
    assert_refused(decode_text(b"<?xml version='1.0' encoding='elvish'?>\xEB"), &["\"elvish\""]);
    assert_refused(decode_text(b"\xEF\xBB\xBFa\n\xEB"), &["line 2: not valid UTF-8"]);
}
