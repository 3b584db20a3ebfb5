use wfclab_model::input::Picture;
use wfclab_model::{Direction, Output};
use wfclab_seq::{Options, Solver, Status};

use crate::support::{POND, assert_refused, draw, letters, overlapping, solve, try_picture};

#[test]
fn variants_are_numbered_in_the_formats_order() {
    let model = overlapping("ab cd", |it| (it.n, it.periodic_input) = (Some(2), Some(false)));
    let patterns: Vec<String> = model.pattern_pictures().iter().map(letters).collect();
    assert_eq!(patterns, ["ab cd", "ba dc", "bd ac", "db ca", "dc ba", "cd ab", "ca db", "ac bd"]);
}

#[test]
fn a_weight_is_how_often_a_pattern_was_met() {
    let model = overlapping("aab", |it| (it.n, it.symmetry) = (Some(2), Some(2)));
    let patterns: Vec<String> = model.pattern_pictures().iter().map(letters).collect();
    assert_eq!(patterns, ["aa aa", "ab ab", "ba ba"]);
    assert_eq!((model.weights(), model.weight_sum()), (&[2.0; 3][..], 6.0));
}

#[test]
fn neighbours_are_exactly_the_patterns_that_agree_where_they_overlap() {
    for n in 1..=4 {
        let model = overlapping("..#.a .###. ..#.. a....", |it| it.n = Some(n as usize));
        let pictures = model.pattern_pictures();
        for (direction, dx, dy) in [(Direction::Right, 1, 0), (Direction::Down, 0, 1)] {
            for (pattern, first) in pictures.iter().enumerate() {
                let agrees = |&other: &u32| {
                    let second = &pictures[other as usize];
                    (dx..n).all(|x| (dy..n).all(|y| first[(x, y)] == second[(x - dx, y - dy)]))
                };
                let expected: Vec<u32> = (0..pictures.len() as u32).filter(agrees).collect();
                assert_eq!(model.rules().neighbours(pattern, direction), expected);
            }
        }
    }
}

#[test]
fn sixteen_colours_give_the_picture_itself_and_nothing_larger() {
    let sample = "abcd efgh ijkl mnop";
    let model = overlapping(sample, |it| (it.symmetry, it.periodic_input) = (Some(1), Some(false)));
    let output = solve(&model.problem([4, 4, 1], false).unwrap(), 0).unwrap();
    assert_eq!(letters(&model.render(&output).unwrap()), sample);
    assert_eq!(solve(&model.problem([5, 5, 1], false).unwrap(), 0), None);
}

#[test]
fn hundreds_of_colours_stay_apart_in_a_sample_that_is_not_square() {
    let sample = Picture::from_fn(30, 20, |x, y| [x as u8, y as u8, 0, 255].into());
    let model =
        try_picture(sample.clone(), |it| (it.symmetry, it.periodic_input) = (Some(1), Some(false)))
            .unwrap();
    assert_eq!(model.rules().patterns(), 28 * 18);
    let output = solve(&model.problem([30, 20, 1], false).unwrap(), 0).unwrap();
    assert_eq!(model.render(&output).unwrap(), sample);
}

/// Checks that, whatever the seed, all rows but the last are sky and the last holds none.
fn assert_soil_at_the_bottom(sample: &str, symmetry: usize, periodic_input: bool, periodic: bool) {
    let model = overlapping(sample, |it| {
        (it.ground, it.symmetry, it.periodic_input) =
            (Some(true), Some(symmetry), Some(periodic_input));
    });
    let problem = model.problem([20, 12, 1], periodic).unwrap();
    assert_eq!(model.size_of(problem.grid()), [20, 12, 1]);
    for seed in 0..4 {
        let picture = letters(&model.render(&solve(&problem, seed).unwrap()).unwrap());
        let (sky, soil) = picture.rsplit_once(' ').unwrap();
        assert_eq!(sky, vec![".".repeat(20); 11].join(" "), "{sample}, symmetry {symmetry}");
        assert!(soil.len() == 20 && !soil.contains('.'), "{picture}");
    }
}

#[test]
fn ground_puts_soil_along_the_bottom_only() {
    for sample in [".... .... .... .... ####", ".... .... .... .... #o#o"] {
        for symmetry in [1, 2] {
            assert_soil_at_the_bottom(sample, symmetry, true, true);
            assert_soil_at_the_bottom(sample, symmetry, true, false);
            assert_soil_at_the_bottom(sample, symmetry, false, false);
        }
    }
}

#[test]
fn ground_stays_level_when_patterns_are_turned() {
    assert_soil_at_the_bottom(".... .... .... .... ####", 8, true, true);
    assert_soil_at_the_bottom(".... .... .... .... ####", 8, true, false);
}

#[test]
fn bad_shapes_are_refused() {
    assert_refused(try_picture(draw(POND), |it| it.n = Some(0)), &["sample: N is 0"]);
    assert_refused(try_picture(draw(POND), |it| it.n = Some(usize::MAX)), &["from 1 to 32"]);
    assert_refused(try_picture(draw(POND), |it| it.symmetry = Some(9)), &["symmetry is 9"]);
    assert_refused(try_picture(Picture::new(0, 3), |_| {}), &["0x3 has no pixels"]);
    let too_small = try_picture(draw("ab cd"), |it| it.periodic_input = Some(false));
    assert_refused(too_small, &["2x2 holds no pattern of 3x3"]);
    let model = overlapping(POND, |_| {});
    assert_refused(model.problem([2, 9, 1], false), &["2x9 is smaller than a pattern", "3x3"]);
    assert_refused(model.problem([0, 9, 1], true), &["no cells"]);
    assert_refused(model.problem([9, 9, 9], true), &["2D"]);
    let foreign = Output::new(model.grid([1, 1, 1], true).unwrap(), [9999]).unwrap();
    assert_refused(model.render(&foreign), &["no pattern 9999"]);
}

#[test]
fn an_open_cell_is_the_weighted_mean_of_its_patterns() {
    // The letters are the greys 40 and 120.
    let model = overlapping("(((x", |it| it.n = Some(1));
    let problem = model.problem([3, 1, 1], false).unwrap();
    let mut options = Options::seeded(0);
    options.limit = Some(1);
    let outcome = Solver::new(model.rules()).solve(&problem, &options).unwrap();
    assert_eq!(outcome.status, Status::Partial);
    let picture = model.render(&outcome.output.unwrap()).unwrap();
    assert_eq!(picture.pixels().filter(|pixel| pixel.0 == [60, 60, 60, 255]).count(), 2);
}

#[test]
fn transparency_does_not_darken_a_mean() {
    let model = overlapping("x?", |it| it.n = Some(1));
    let mut canvas = Picture::new(1, 1);
    model.draw_cell(&mut canvas, model.grid([1, 1, 1], false).unwrap(), 0, 0..2);
    assert_eq!(canvas[(0, 0)].0, [120, 120, 120, 128]);
}

#[test]
fn drawing_cell_by_cell_gives_the_rendered_picture() {
    let model = overlapping(POND, |_| {});
    for periodic in [true, false] {
        let output = solve(&model.problem([11, 7, 1], periodic).unwrap(), 3).unwrap();
        let mut canvas = Picture::new(11, 7);
        for cell in 0..output.grid().cells() {
            model.draw_cell(&mut canvas, output.grid(), cell, output.patterns(cell));
        }
        assert_eq!(canvas, model.render(&output).unwrap());
        assert!(!letters(&canvas).contains('?'));
    }
}
