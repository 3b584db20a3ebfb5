use wfclab_model::{Contradiction, Direction, Grid, Output, Wave, bits};

use crate::grid::small_grids;
use crate::{assert_refused, cycle};

#[test]
fn a_new_wave_is_full_and_knows_the_grids_neighbours() {
    let rules = cycle(130);
    for grid in small_grids() {
        let mut wave = Wave::new(&rules, grid);
        for cell in 0..grid.cells() {
            assert_eq!(wave.domain(cell), rules.full_domain());
            assert!(
                Direction::ALL
                    .iter()
                    .all(|&it| wave.neighbour(cell, it) == grid.neighbour(cell, it))
            );
        }
        let raw = wave.raw();
        assert_eq!(raw.domains[grid.cells() * rules.words()..], vec![0; rules.words()]);
        assert!(raw.neighbours.iter().all(|&it| it as usize <= grid.cells()));
    }
}

#[test]
fn narrowing_reports_and_logs_only_real_changes() {
    let mut wave = Wave::new(&cycle(70), Grid::new(3, 1).unwrap());
    assert_eq!(wave.restrict(0, &[!0, !0]), Ok(false));
    assert_eq!(wave.restrict(2, &[1, 1]), Ok(true));
    assert_eq!([wave.ban(2, 5), wave.ban(2, 0)], [Ok(false), Ok(true)]);
    assert!(bits::ones(wave.domain(2)).eq([64]));
    assert_eq!(wave.ban(2, 64), Err(Contradiction));
    assert_eq!(wave.restrict(1, &[0, 0]), Err(Contradiction));
    assert_eq!(wave.log().touched(), [2, 1]);
}

#[test]
fn an_output_is_complete_only_with_one_pattern_in_every_cell() {
    let grid = Grid::new(2, 1).unwrap();
    let output = |last: [u64; 2]| {
        let mut wave = Wave::new(&cycle(70), grid);
        wave.restrict(0, &[4, 0]).unwrap();
        let _ = wave.restrict(1, &last);
        let copy = Output::from_wave(&wave);
        assert_eq!(copy, Output::from(wave));
        copy
    };
    assert_eq!(output([0, 2]), Output::new(grid, [2, 65]).unwrap());
    for open in [[1, 1], [3, 0], [0, 0]].map(output) {
        assert_eq!((open.is_complete(), open.pattern(0), open.pattern(1)), (false, Some(2), None));
    }
    assert_refused(Output::new(grid, [0]), "do not fill");
    assert_refused(Output::new(grid, [0, 1 << 16]), "65536");
}
