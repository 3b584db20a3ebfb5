//! `--also`.

use crate::scratch::Scratch;

#[test]
fn further_examples_are_learned_from_and_never_overwritten() {
    let scratch = Scratch::new();
    for (name, row) in [("a.txt", "aab\n"), ("b.txt", "bbc\n"), ("c.txt", "cca\n")] {
        scratch.write(name, row.repeat(3));
    }
    scratch.write("all.txt", "abca\nabca\n");
    scratch.run("verify a.txt all.txt --also b.txt").exits(1);
    let also = "--also b.txt --also c.txt";
    scratch.run(&format!("verify a.txt all.txt {also}")).exits(0);
    scratch.run(&format!("generate a.txt {also} --seed 1 --out more.txt")).exits(0);
    scratch.run(&format!("verify a.txt more.txt {also}")).exits(0);

    scratch.run(&format!("generate a.txt {also} --out c.txt")).refuses(&["c.txt is an input"]);
    scratch.draw("b.png", [4, 4], |_, _| [255; 4]);
    scratch.run("inspect maze --also b.png --example b.png").refuses(&["b.png is an input"]);
    scratch.run("generate a.txt --also maze").refuses(&["maze: it is a picture", "--also takes"]);
    scratch.run("generate rooms --also a.txt --size 4").exits(0).tells(&["does not apply"]);
}
