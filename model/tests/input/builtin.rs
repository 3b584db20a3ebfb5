use wfclab_model::input::{Input, Kind, Model, Settings, TextFormat, encode_png, samples};

use crate::support::{assert_refused, is_valid, settings, solve};

fn flat_models() -> impl Iterator<Item = Model> {
    let entries = samples().map(|sample| sample.entry());
    let flat = entries.filter(|entry| matches!(entry.kind(), Kind::Overlapping | Kind::Tiled));
    flat.map(|entry| entry.load(&Settings::default()).unwrap())
}

#[test]
fn each_solves_at_its_own_size_and_reads_back() {
    for model in flat_models() {
        assert_eq!(model.warnings(), [""; 0]);
        let problem = model.problem(model.size(), model.periodic()).unwrap();
        let output = solve(&problem, 1).unwrap_or_else(|| panic!("{model:?}"));
        let picture = model.render(&output).unwrap();
        assert_eq!(picture.dimensions(), model.picture_size(problem.grid()).unwrap().into());
        assert!(is_valid(&model, encode_png(&picture).unwrap()), "{}", model.name());
        assert!(is_valid(&model, model.to_text(&output, TextFormat::Csv).unwrap()));
    }
}

#[test]
fn the_pictures_span_the_real_range_and_one_has_ground() {
    let pictures: Vec<Model> = flat_models().filter(|it| it.kind() == Kind::Overlapping).collect();
    let counts = pictures.iter().map(|model| model.rules().patterns());
    assert!(counts.clone().min() <= Some(16) && counts.max() > Some(400));
    assert!(pictures.iter().any(|model| model.settings().ground == Some(true)));
}

#[test]
fn a_misspelt_name_gets_a_suggestion() {
    assert_refused(Input::open("circels"), &["circels: no such file", "did you mean \"circles\"?"]);
}

#[test]
fn a_setting_of_another_kind_of_model_is_a_warning() {
    let overrides = settings(|it| (it.n, it.count) = (Some(2), Some(5)));
    let model = Input::open("rooms").unwrap().entries()[0].load(&overrides).unwrap();
    assert_eq!(model.warnings(), ["rooms: `Settings::n` does not apply to tiled models; ignored"]);
    assert_eq!((model.settings().n, model.settings().count), (None, Some(5)));
}
