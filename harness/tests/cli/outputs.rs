//! Where outputs go, and what they must not destroy.

use crate::scratch::Scratch;

#[test]
fn no_command_writes_over_a_file_that_it_read() {
    let scratch = Scratch::with("faults/overwrites-inputs");
    scratch.tile_set(r#"<tile name="A"/>"#, &["AA"]);
    scratch.write("samples.xml", r#"<samples><overlapping name="s"/></samples>"#);
    scratch.write("samples/s.png", scratch.bytes("town.png"));
    for (line, file) in [
        ("generate town.tmx --out", "town.png"),
        ("generate town.tmx --out", "set/../town.tmx"),
        ("generate town.tmx --recipe r.txt --out", "r.txt"),
        ("generate set --out", "set/B.png"),
        ("generate set.xml --out", "set/A.png"),
        ("generate samples.xml --out", "samples/s.png"),
        ("generate crypt --weight #=town.png --out", "town.png"),
        ("generate town.tmx --pins town.tmx --redo 0,0,2x2 --out", "town.tmx"),
        ("inspect town.tmx --legend", "town.png"),
        ("inspect set --sheet", "set/A.png"),
    ] {
        let before = scratch.bytes(file);
        scratch.run(&format!("{line} {file}")).exits(2).tells(&[file, "is an input"]);
        assert_eq!(scratch.bytes(file), before, "{line}");
    }
}

#[test]
fn a_map_may_be_rolled_again_in_place() {
    let scratch = Scratch::new();
    scratch.run("generate crypt --seed 1 --out a.txt").exits(0);
    let before = scratch.text("a.txt");
    scratch.run("generate crypt --pins a.txt --redo 4,4,20x20 --seed 1 --out a.txt").exits(0);
    assert!(scratch.text("a.txt") != before && scratch.text("a.txt")[..60] == before[..60]);
}

#[test]
fn a_dash_is_standard_output() {
    let scratch = Scratch::new();
    let ran = scratch.run("generate crypt --seed 1 --format txt --out - --out a.txt").exits(0);
    assert_eq!(ran.tells(&["solved"]).out, scratch.text("a.txt"));
    assert_eq!(scratch.list(""), ["a.txt"]);
    scratch.run("generate crypt --out - --json").refuses(&["standard output"]);
    scratch.run("generate crypt --out - --count 2").refuses(&["--count"]);
}

#[test]
fn a_size_that_crops_a_filled_level_says_how_much_is_lost() {
    let scratch = Scratch::new();
    scratch.write("h.txt", "aaaaaa\na?aaa?\naaaaaa\n");
    let fill =
        |size| scratch.run(&format!("generate h.txt --fill --adjacent --size {size} --out o.txt"));
    fill("4x3").exits(0).tells(&["--size 4x3 cuts off 5 of its drawn cells"]);
    assert_eq!(fill("7x3").exits(0).err, "");
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupted_write_leaves_nothing() {
    use std::os::unix::process::ExitStatusExt;

    let scratch = Scratch::new();
    let mut command = scratch.command(crate::scratch::BINARY);
    let line = "generate circles --size 500 --seed 1 --threads 1 --out big.png";
    let mut child = command.args(line.split(' ')).spawn().unwrap();
    while scratch.list("").is_empty() && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    scratch.shell(&format!("kill -TERM {}", child.id())).exits(0);
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_eq!(scratch.list(""), [""; 0]);
}

#[test]
fn inspect_shows_a_screenful_with_the_layers_first() {
    let scratch = Scratch::new();
    let layer = |name, first: usize| {
        let data = Vec::from_iter((first..first + 900).map(|gid| gid.to_string())).join(",");
        format!(
            r#"<layer name="{name}" width="30" height="30"><data encoding="csv">{data}</data></layer>"#
        )
    };
    scratch.draw("t.png", [60, 30], |x, y| [x as u8, y as u8, 0, 255]);
    let set = r#"<tileset firstgid="1" name="t" tilewidth="1" tileheight="1" tilecount="1800" columns="60">
        <image source="t.png" width="60" height="30"/></tileset>"#;
    let (floor, roof) = (layer("Floor", 1), layer("Roof", 901));
    scratch.write(
        "m.tmx",
        format!(
            r#"<map width="30" height="30" tilewidth="1" tileheight="1">{set}{floor}{roof}</map>"#
        ),
    );
    let told = scratch.run("inspect m.tmx --adjacent").exits(0).tells(&["of 900; --json"]).err;
    let names = Vec::from_iter(told.lines().filter(|line| !line.starts_with("warning")));
    assert!(
        names.len() <= 22 && names[0] == "layers:" && names[1].contains("layer:Roof"),
        "{told}"
    );
}
