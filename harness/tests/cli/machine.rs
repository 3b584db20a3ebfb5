//! Users' folders, disks, pipes and memory.

use crate::scratch::Scratch;

#[test]
fn a_name_that_climbs_writes_only_inside_the_folder() {
    let scratch = Scratch::new();
    scratch.draw("up.png", [4, 4], |x, _| [x as u8, 0, 0, 255]);
    scratch.write("in/samples/keep", "");
    let entry = r#"<overlapping name="../../up" size="8" seed="1" screenshots="1"/>"#;
    scratch.write("in/samples.xml", format!("<samples>{entry}</samples>"));
    scratch.run("generate in/samples.xml --out a/b/c").exits(0);
    assert_eq!(scratch.list("a/b/c"), ["up-1.png"]);
    assert_eq!([scratch.list("a"), scratch.list("a/b")], [["b"], ["c"]]);
}

#[test]
fn nothing_in_the_output_folder_is_lost() {
    let scratch = Scratch::new();
    scratch.write("output/notes.txt", "mine");
    scratch.write("output/maze-1.png", "mine too");
    for size in [8, 8, 9] {
        scratch.run(&format!("generate maze --seed 1 --size {size}")).exits(0);
    }
    assert_eq!(scratch.list("output"), ["maze-1.2.png", "maze-1.3.png", "maze-1.png", "notes.txt"]);
    assert_eq!(scratch.text("output/maze-1.png"), "mine too");
}

#[test]
fn a_write_that_fails_halfway_leaves_the_old_file() {
    let scratch = Scratch::new();
    scratch.write("map.txt", "old");
    let ran = scratch.shell(r#"trap "" XFSZ; ulimit -f 1; "$0" generate rooms --out map.txt"#);
    ran.refuses(&["map.txt", "cannot be written"]);
    assert_eq!((scratch.list(""), scratch.text("map.txt")), (vec!["map.txt".into()], "old".into()));
}

#[test]
fn a_full_disk_is_an_error() {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink("/dev/full", scratch.path("map.png")).unwrap();
    scratch.run("generate rooms --out map.png").refuses(&["map.png", "No space left"]);
    scratch
        .shell(r#""$0" generate rooms >/dev/full"#)
        .refuses(&["standard output", "No space left"]);
}

#[test]
fn a_closed_pipe_loses_no_output() {
    let scratch = Scratch::new();
    for line in ["generate rooms --count 3", "inspect rooms", "list", "completions zsh", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = scratch.command(crate::scratch::BINARY);
        command.args(line.split(' ')).stderr(writer.try_clone().unwrap()).stdout(writer);
        assert_eq!(command.status().unwrap().code(), Some(0), "{line}");
    }
    assert_eq!(scratch.list("output").len(), 3);
}

#[test]
fn what_is_said_to_fit_in_memory_does() {
    let scratch = Scratch::new();
    for flags in ["meadow --regions off", "circles --count 2", "octants --format txt --regions off"]
    {
        let within = |size: &str| {
            let limited = r#"ulimit -v 70000; "$0" generate --threads 2 --seed 1 --limit 50"#;
            scratch.shell(&format!("{limited} {flags} --size {size}"))
        };
        within("100000").refuses(&["over the limit", "would fit"]);
        let advice = within("600x600x1").refuses(&["ulimit -v"]).err;
        let size = advice.split_once("--size ").unwrap().1.split(' ').next().unwrap();
        within(size).exits(0);
    }
}

#[test]
fn long_lists_are_refused_in_little_memory() {
    let scratch = Scratch::new();
    let numbers = Vec::from_iter((0..400_000).map(|it| it.to_string()));
    scratch.write("names.json", format!(r#"{{"rule": [], "name": [{}]}}"#, numbers.join(",")));
    scratch.write("values.csv", numbers.join("\n"));
    for (file, cause) in [("names.json", "400000 are over the limit"), ("values.csv", "memory")] {
        scratch.shell(&format!(r#"ulimit -v 90000; "$0" inspect {file}"#)).refuses(&[file, cause]);
    }
}

#[test]
fn a_table_of_many_values_is_refused_at_whichever_stage_memory_runs_out() {
    let scratch = Scratch::new();
    let row = |y: u32| Vec::from_iter((0..250).map(|x| (y * 250 + x).to_string())).join(",");
    scratch.write("many.csv", Vec::from_iter((0..250).map(row)).join("\n"));
    for megabytes in [60, 75, 90, 120, 160] {
        let line = format!(r#"ulimit -v {megabytes}000; "$0" generate many.csv --size 16"#);
        scratch.shell(&line).refuses(&["many.csv", "memory"]);
    }
}

#[test]
#[ignore = "slow: CI runs it"]
fn what_takes_little_memory_is_not_refused_for_what_it_might_take() {
    let scratch = Scratch::new();
    scratch.write("p.png", include_bytes!("../fixtures/faults/abort-on-memory/p.png"));
    for (megabytes, flags) in [(400, "crypt --size 200 --threads 1"), (1000, "p.png --patch 8")] {
        scratch
            .shell(&format!(r#"ulimit -v {megabytes}000; "$0" generate {flags} --seed 1"#))
            .exits(0);
    }
}
