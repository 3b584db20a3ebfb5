use std::path::PathBuf;

use wfclab_model::input::{Input, Kind, Model, Reading, Settings};
use wfclab_model::{Output, check};

use crate::support::solve;

/// Each set, with the file of its solution if it has one.
fn sets() -> Vec<(Model, Option<PathBuf>)> {
    let folder =
        std::env::var_os("WFCLAB_HARD_SETS").expect("WFCLAB_HARD_SETS must name the hard sets");
    let set = |found: std::io::Result<std::fs::DirEntry>| {
        let files =
            found.unwrap().path().join("data").read_dir().unwrap().map(|it| it.unwrap().path());
        let json = files.filter(|it| it.extension().is_some_and(|it| it == "json"));
        let (rules, mut solution): (Vec<_>, Vec<_>) = json.partition(|it| {
            Input::open(it).is_ok_and(|it| it.entries()[0].kind() == Kind::RuleFile)
        });
        let model =
            Input::open(&rules[0]).unwrap().entries()[0].load(&Settings::default()).unwrap();
        (model, solution.pop())
    };
    std::fs::read_dir(folder).unwrap().map(set).collect()
}

#[test]
#[ignore = "needs the hard sets"]
fn the_sets_own_solutions_pass_and_corrupted_ones_fail() {
    let solved: Vec<_> =
        sets().into_iter().filter_map(|(model, file)| Some((model, file?))).collect();
    assert_eq!(solved.len(), 10);
    for (model, file) in solved {
        assert_eq!(model.warnings(), [""; 0]);
        let Reading::Exact(problem, output) = model.read_output(&file).unwrap() else {
            panic!("{file:?}")
        };
        assert_eq!(check(&problem, &output), Ok(()), "{file:?}");
        let (grid, rules) = (output.grid(), model.rules());
        for cell in [0, grid.cells() / 3, grid.cells() - 2] {
            let next = output.pattern(cell + 1).unwrap() as u32;
            let misfit = (1..rules.patterns())
                .find(|&it| !rules.neighbours(it, rules.directions()[0]).contains(&next));
            let pattern = |at| if at == cell { misfit } else { output.pattern(at) };
            let corrupted = Output::new(grid, (0..grid.cells()).filter_map(pattern)).unwrap();
            assert!(check(&problem, &corrupted).is_err(), "{file:?}, cell {cell}");
        }
    }
}

#[test]
#[ignore = "needs the hard sets"]
fn the_default_search_solves_every_set() {
    for (model, _) in sets() {
        let size = if model.size()[2] > 1 { [16; 3] } else { [64, 64, 1] };
        assert!(solve(&model.problem(size, false).unwrap(), 1).is_some(), "{model:?}");
    }
}
