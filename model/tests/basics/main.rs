//! The core of the model, through its public API: no reader and no solver.

mod checker;
mod floors;
mod grid;
mod problem;
mod rules;
mod wave;

use wfclab_model::{Axis, Error, Rules};

/// 3D rules under which pattern `p` is followed by `p + 1`, round a cycle, along every axis.
fn cycle(patterns: usize) -> Rules {
    let mut rules = Rules::builder_3d(&vec![1.0; patterns]);
    for axis in Axis::ALL {
        (0..patterns).for_each(|it| _ = rules.allow(axis, it, (it + 1) % patterns));
    }
    rules.build().unwrap()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, naming: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(naming) && !message.contains('\n'), "{message}");
}

#[test]
fn an_error_keeps_the_innermost_file_and_place() {
    let error = Error::new("bad").at("line 3").in_file("set.xml").at("entry 1").in_file("all.xml");
    assert_eq!(error.to_string(), "set.xml: line 3: bad");
}
