use wfclab_model::{Grid, Problem, Rules, bits};

use crate::{assert_refused, cycle};

#[test]
fn pins_and_bans_on_a_cell_all_apply_and_touch_no_other() {
    let mut problem = Problem::new(&cycle(70), Grid::new(5, 1).unwrap()).unwrap();
    problem.pin([1, 2, 4], &[3, 64, 69]).unwrap();
    problem.ban([2, 2, 4], &[64]).unwrap();
    problem.pin_at([4, 0, 0], &[64]).unwrap();
    problem.ban([3], &[]).unwrap();
    let domains = [0, 1, 2, 3, 4].map(|cell| Vec::from_iter(bits::ones(problem.domain(cell))));
    let all = Vec::from_iter(0..70);
    assert_eq!(domains, [all.clone(), vec![3, 64, 69], vec![3, 69], all, vec![]]);
    assert!(problem.pinned_cells().eq([1, 2, 4]));
}

#[test]
fn mistakes_are_named() {
    let mut problem = Problem::new(&cycle(3), Grid::new(2, 2).unwrap()).unwrap();
    assert_refused(problem.pin([4], &[0]), "cell 4");
    assert_refused(problem.pin_at([2, 0, 0], &[0]), "outside");
    assert_refused(problem.ban([0], &[3]), "no pattern 3");
    assert_eq!(problem.pinned_cells().count(), 0);
    let flat = Rules::builder(&[1.0]).build().unwrap();
    assert_refused(Problem::new(&flat, Grid::new_3d(2, 2, 2).unwrap()), "2D");
}
