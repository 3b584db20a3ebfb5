use std::path::PathBuf;

use wfclab_model::Axis;
use wfclab_model::input::{Input, Model, Settings, encode_png};

use crate::support::{is_valid, solve};

fn folder() -> PathBuf {
    std::env::var_os("WFCLAB_SAMPLES")
        .expect("WFCLAB_SAMPLES must name the standard samples")
        .into()
}

fn models() -> Vec<Model> {
    let input = Input::open(folder().join("samples.xml")).unwrap();
    input.entries().iter().map(|entry| entry.load(&Settings::default()).unwrap()).collect()
}

#[test]
#[ignore = "needs the standard samples"]
fn every_entry_agrees_with_the_original_program() {
    let facts = include_str!("../fixtures/facts.tsv");
    let models = models();
    assert_eq!((models.len(), facts.lines().count()), (88, 89));
    for (index, (model, expected)) in models.iter().zip(facts.lines().skip(1)).enumerate() {
        let (name, rules, sum) = (model.name(), model.rules(), model.weight_sum());
        let (patterns, right, below) =
            (rules.patterns(), rules.pairs(Axis::X), rules.pairs(Axis::Y));
        assert_eq!(format!("{index}\t{name}\t{patterns}\t{sum}\t{right}\t{below}"), expected);
        assert_eq!(model.warnings(), [""; 0]);
    }
}

#[test]
#[ignore = "needs the standard samples"]
fn ground_is_the_last_pattern_and_its_soil_is_the_bottom_edge() {
    let grounded: Vec<_> =
        models().into_iter().filter(|it| it.settings().ground == Some(true)).collect();
    assert_eq!(grounded.len(), 5);
    for model in &grounded {
        let last = model.rules().patterns() - 1;
        let soil = model.pattern_pictures()[last][(0, 0)];
        for periodic in [true, false] {
            let problem = model.problem([40, 32, 1], periodic).unwrap();
            let output = solve(&problem, 0).unwrap_or_else(|| panic!("{model:?}"));
            let width = problem.grid().size()[0];
            for cell in 0..problem.grid().cells() {
                assert_eq!(output.pattern(cell) == Some(last), cell / width == 31);
            }
            let picture = model.render(&output).unwrap();
            assert!((0..40).all(|x| picture[(x, 31)] == soil), "{}", model.name());
        }
    }
}

#[test]
#[ignore = "needs the standard samples"]
fn a_picture_of_each_tile_set_reads_back_as_valid() {
    for model in &models()[25..44] {
        let output = solve(&model.problem([6, 6, 1], model.periodic()).unwrap(), 0).unwrap();
        let png = encode_png(&model.render(&output).unwrap()).unwrap();
        assert!(is_valid(model, png), "{}", model.name());
    }
}
