use wfclab_model::input::{Input, Model, Picture, Settings, samples};
use wfclab_model::{Grid, Output};
use wfclab_seq::{Options, Solver};

use crate::support::{assert_refused, png, settings};

fn file(model: &Model, output: &Output, threads: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    model.png(output).unwrap().write(threads, &mut bytes).unwrap();
    bytes
}

/// Asserts that the file shows what `render` draws, and returns its bit depth and colour type.
fn assert_as_rendered(model: &Model, output: &Output) -> [u8; 2] {
    let bytes = file(model, output, 1);
    let mut decoder = png::Decoder::new(std::io::Cursor::new(&bytes));
    decoder.ignore_checksums(false);
    let mut reader = decoder.read_info().unwrap();
    reader.next_frame(&mut vec![0; reader.output_buffer_size().unwrap()]).unwrap();
    reader.finish().unwrap();
    let shown = image::load_from_memory(&bytes).unwrap().into_rgba8();
    assert!(shown == model.render(output).unwrap(), "{model:?} on {}", output.grid());
    assert!([2, 5].iter().all(|&threads| file(model, output, threads) == bytes), "{model:?}");
    [bytes[24], bytes[25]]
}

#[test]
fn small_outputs_are_written_as_they_are_rendered() {
    assert_samples_as_rendered([4, 4]);
    assert_each_depth_holds_its_colours([3, 2]);
}

#[test]
#[ignore = "slow: CI runs it"]
fn large_outputs_are_too_across_bands_that_split_a_tile() {
    assert_samples_as_rendered([11, 10]);
    assert_each_depth_holds_its_colours([51, 62]);
}

fn assert_samples_as_rendered([width, height]: [usize; 2]) {
    for sample in samples() {
        let model = sample.entry().load(&Settings::default()).unwrap();
        let (solver, layers) = (Solver::new(model.rules()), model.size()[2].min(2));
        for (periodic, limit) in [(false, None), (false, Some(2)), (true, Some(1))] {
            let mut options = Options::seeded(1);
            options.limit = limit;
            let problem = model.problem([width, height, layers], periodic).unwrap();
            let output = solver.solve(&problem, &options).unwrap().output;
            assert!(output.is_some() || periodic, "{model:?}");
            output.inspect(|output| _ = assert_as_rendered(&model, output));
        }
    }
}

fn assert_each_depth_holds_its_colours([width, height]: [usize; 2]) {
    let cases = [
        (2, 255, [1, 3]),
        (4, 255, [2, 3]),
        (16, 9, [4, 3]),
        (256, 255, [8, 3]),
        (257, 255, [8, 2]),
        (257, 9, [8, 6]),
    ];
    for (colours, alpha, expected) in cases {
        let tile = |first: u32| {
            let pixel = |x, y| {
                let [low, high, ..] = u32::to_le_bytes((first + y * 19 + x) % colours);
                [low, high, 7, if low == 1 { alpha } else { 255 }].into()
            };
            wfclab_model::input::encode_png(&Picture::from_fn(19, 19, pixel)).unwrap()
        };
        let input = Input::from_tiles("tiles", [("a.png", tile(0)), ("b.png", tile(1))]).unwrap();
        let model = input.entries()[0].load(&settings(|it| it.tolerance = Some(255.0))).unwrap();
        let grid = Grid::new(width, height).unwrap();
        let output = Output::new(grid, (0..grid.cells()).map(|cell| cell % 7 % 2)).unwrap();
        assert_eq!(assert_as_rendered(&model, &output), expected);
    }
}

#[test]
fn a_file_may_be_far_larger_than_a_picture_in_memory() {
    let input =
        Input::from_tiles("tiles", [("a.png", png(&"................ ".repeat(16)))]).unwrap();
    let model = input.entries()[0].load(&Settings::default()).unwrap();
    let grid = |side| Grid::new(side, side).unwrap();
    assert!(model.picture_size(grid(1025)).is_err());
    assert_eq!(model.png_size(grid(8192)), Ok([131_072; 2]));
    assert_refused(model.png_size(grid(8193)), &["131072x131072 would fit"]);
}
