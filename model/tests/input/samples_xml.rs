use std::fs;

use wfclab_model::input::{Input, Settings};
use wfclab_model::{Heuristic, bits};

use crate::support::{COAST, Folder, assert_refused, assert_same, png, settings};

#[test]
fn every_attribute_is_read() {
    let folder = Folder::new();
    let common = r#"size="9" height="7" periodic=" TRUE " heuristic="MRV" screenshots="3" seed="-2" limit="5""#;
    let expected = settings(|it| {
        (it.size, it.periodic, it.heuristic) = (Some([9, 7, 1]), Some(true), Some(Heuristic::Mrv));
        (it.count, it.seed, it.limit) = (Some(3), Some(u64::MAX - 1), Some(5));
    });
    let own = r#"N=" 2" symmetry="4" periodicInput="false" ground="True""#;
    let model = folder.entry(&format!("<overlapping name=' Étang ' {common} {own}/>")).unwrap();
    let own = settings(|it| {
        (it.n, it.symmetry, it.periodic_input, it.ground) =
            (Some(2), Some(4), Some(false), Some(true));
    });
    assert_eq!((model.settings(), model.warnings().len()), (&own.patch(0).or(&expected), 0));

    let own = r#"subset="Open sea" blackBackground="true" textOutput="True""#;
    let model = folder.entry(&format!("<simpletiled name='Coast' {common} {own}/>")).unwrap();
    let own = settings(|it| {
        (it.subset, it.black_background, it.text_output) =
            (Some("Open sea".into()), Some(true), Some(true));
    });
    assert_eq!((model.settings(), model.warnings().len()), (&own.or(&expected), 0));
}

#[test]
fn defaults_follow_the_format_and_overrides_beat_the_file() {
    let folder = Folder::new();
    let model = folder.entry("<overlapping name='Étang' limit='-1'/>").unwrap();
    let Settings { n, symmetry, periodic_input, count, limit, .. } = *model.settings();
    assert_eq!(
        (n, symmetry, periodic_input, count, limit),
        (Some(3), Some(8), Some(true), Some(2), None)
    );
    assert_eq!((model.size(), model.periodic()), ([48, 48, 1], false));
    let model = folder.entry("<simpletiled name='Coast' width='5' periodic='true'/>").unwrap();
    assert_eq!(model.size(), [5, 24, 1]);

    let input = Input::open(folder.path("samples.xml")).unwrap();
    let model = input.entries()[0].load(&settings(|it| it.periodic = Some(false))).unwrap();
    assert_eq!((model.size(), model.periodic()), ([5, 24, 1], false));
}

#[test]
fn a_bad_entry_keeps_its_index_and_stops_no_other() {
    let folder = Folder::new();
    let xml = "\n<samples>
        <overlapping name='Étang' N='two'/>
        <!-- not an entry -->
        <overlaping name='Étang'/>
        <overlapping name='Lost'/>
        <overlapping/>
        <overlapping name='Étang' N='0'/>
        <simpletiled name='Coast' subset='Open see'/>
        <simpletiled name='Lost'/>
        <simpletiled name='Coast'/>
    </samples>";
    folder.write("samples.xml", xml);
    let errors: [&[&str]; 7] = [
        &["samples.xml: line 3: overlapping \"Étang\": N=\"two\" must be a whole number"],
        &["line 5", "did you mean \"overlapping\"?"],
        &["line 6", "no picture samples/Lost.png"],
        &["line 7", "needs a \"name\""],
        &["line 8", "N is 0"],
        &[
            "samples.xml: line 9",
            "Coast.xml has no subset \"Open see\"",
            "did you mean \"Open sea\"?",
        ],
        &["line 10", "no tilesets/Lost.xml"],
    ];
    for (index, parts) in errors.iter().enumerate() {
        assert_refused(folder.load("samples.xml", index), parts);
    }
    assert_eq!(folder.load("samples.xml", 7).unwrap().rules().patterns(), 6);
    assert_refused(folder.load("samples.xml", 8), &["no entry 8", "has 8"]);
}

#[test]
fn a_misspelt_attribute_is_a_warning_with_the_right_one() {
    let model = Folder::new().entry("<overlapping name='Étang' symetry='1' n='2'/>").unwrap();
    let [warning] = model.warnings() else { panic!("{:?}", model.warnings()) };
    assert!(
        warning.contains("samples.xml: line 2") && warning.ends_with("did you mean \"symmetry\"?")
    );
    assert_eq!((model.settings().symmetry, model.settings().n), (Some(8), Some(2)));
}

#[test]
fn files_are_found_whatever_their_letter_case_or_accents() {
    let folder = Folder::new();
    let clean = [0, 1].map(|entry| folder.load("samples.xml", entry).unwrap());
    for (from, to) in [
        ("samples/Étang.png", "samples/e\u{301}TANG.PNG"),
        ("samples", "Samples"),
        ("tilesets/Coast/côte.png", "tilesets/Coast/CÔTE.png"),
        ("tilesets/Coast", "tilesets/COAST"),
        ("tilesets/Coast.xml", "tilesets/coast.XML"),
    ] {
        fs::rename(folder.path(from), folder.path(to)).unwrap();
    }
    for (entry, clean) in clean.iter().enumerate() {
        assert_same(&folder.load("", entry).unwrap(), clean, "renamed");
    }
}

#[test]
fn the_older_dialect_is_read() {
    let folder = Folder::new();
    let clean = folder.load("tilesets/Coast.xml", 0).unwrap();
    fs::rename(folder.path("tilesets/Coast"), folder.path("samples/Old Coast")).unwrap();
    folder.write("samples/Old Coast/data.xml", COAST.replace("<set>", "<set size='2'>"));
    let model = folder.entry("<simpletiled name='Old Coast' black='True'/>").unwrap();
    assert_eq!((model.rules(), model.settings().black_background), (clean.rules(), Some(true)));
    for path in ["samples/Old Coast/data.xml", "samples/Old Coast"] {
        let model = folder.load(path, 0).unwrap();
        assert_same(&model, &clean, path);
        assert_eq!(model.name(), "Old Coast");
    }

    folder.write("samples/Four Rows.png", png("a b c d"));
    let grounded =
        |ground| folder.entry(&format!("<overlapping name='Four Rows' N='1' ground='{ground}'/>"));
    for (ground, expected) in [(0, vec![0, 1, 2, 3]), (2, vec![2]), (-1, vec![3]), (-4, vec![0])] {
        let problem = grounded(ground).unwrap().problem([1, 2, 1], true).unwrap();
        assert_eq!(bits::ones(problem.domain(1)).collect::<Vec<_>>(), expected);
    }
    assert_refused(grounded(4), &["line 2", "ground is pattern 4, but there are 4"]);
}

#[test]
fn a_name_gives_a_file_stem_that_leads_into_no_other_folder() {
    let folder = Folder::new();
    for (name, stem) in [
        ("../../etc/x", "etc_x"),
        ("C:\\a\\b", "C__a_b"),
        ("..", "output"),
        ("/", "output"),
        ("Simple Étang-2", "Simple Étang-2"),
    ] {
        let path =
            folder.write("samples.xml", format!("<samples><overlapping name='{name}'/></samples>"));
        let input = Input::open(path).unwrap();
        assert_eq!((input.entries()[0].name(), &input.entries()[0].file_stem()[..]), (name, stem));
    }
}

#[test]
fn numbers_mean_what_they_do_in_the_original() {
    let folder = Folder::new();
    let load =
        |attributes: &str| folder.entry(&format!("<overlapping name='Étang' {attributes}/>"));
    assert_same(&load("ground='1'").unwrap(), &load("ground='True'").unwrap(), "ground");
    assert_same(&load("seed='-1' limit='0'").unwrap(), &load("").unwrap(), "seed and limit");
    let said = load("seed='0' limit='1'").unwrap();
    assert_eq!((said.settings().seed, said.settings().limit), (Some(0), Some(1)));
}

#[test]
fn a_doctype_with_no_entities_is_read() {
    let folder = Folder::new();
    let clean = folder.load("samples.xml", 0).unwrap();
    folder.write("samples.xml", format!("<!DOCTYPE samples>{}", crate::support::SAMPLES));
    assert_same(&folder.load("samples.xml", 0).unwrap(), &clean, "doctype");
}
