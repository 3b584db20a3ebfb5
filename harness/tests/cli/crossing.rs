//! Seeded mixes of features, since most faults sit where two meet. Whatever is written, `verify` and
//! `--pins` read back the same. `WFCLAB_CROSSINGS` asks for more cases of each kind of input.

mod inputs;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::scratch::{BINARY, Ran, Scratch};
use inputs::{Subject, quoted};

const CASES: u64 = 6;

struct Dice(ChaCha8Rng);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    fn is_one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn distinct<T: Copy + PartialEq>(&mut self, choices: &[T]) -> [T; 3] {
        let mut left = choices.to_vec();
        [(); 3].map(|()| {
            let picked = self.pick(&left);
            left.retain(|it| *it != picked);
            picked
        })
    }
}

struct Case {
    scratch: Scratch,
    subject: Subject,
    dice: Dice,
}

impl Case {
    fn run(&self, command: &str, flags: &[String], line: &str) -> Ran {
        let words = [&self.subject.words[..], flags].concat();
        // A failed test shows this.
        println!("wfclab {command} {words:?} {line}");
        Ran::of(self.scratch.command(BINARY).arg(command).args(words).args(line.split_whitespace()))
    }

    /// The rows of a CSV, through all its layers.
    fn rows(&self, name: &str) -> Vec<Vec<String>> {
        let mut reader = csv::ReaderBuilder::new();
        let reader = reader.has_headers(false).delimiter(self.subject.delimiter);
        let rows = reader.from_path(self.scratch.path(name)).unwrap().into_records();
        rows.map(|row| row.unwrap().iter().map(String::from).collect()).collect()
    }

    /// One of the values of the first output, as a set.
    fn some_set(&mut self) -> String {
        if self.subject.is_picture {
            let pixels = Vec::from_iter(self.scratch.picture("first.png").pixels().copied());
            return format!("#{:08x}", u32::from_be_bytes(self.dice.pick(&pixels).0));
        }
        let fields = self.rows("first.csv").concat();
        let field = &fields[self.dice.below(fields.len())];
        quoted(
            field
                .strip_prefix('\'')
                .filter(|it| it.contains(['=', '-']) && it.len() > 1)
                .unwrap_or(field),
        )
    }

    /// A constraint, and whether a world takes it.
    fn some_constraint(&mut self) -> (String, bool) {
        let set = self.some_set();
        match self.dice.below(7) {
            0 => (format!("--weight={set}=0.5"), true),
            1 => (format!("--amount={set}=0"), true),
            2 => (format!("--amount={set}=2.."), false),
            3 => (format!("--apart={set}=2"), false),
            4 => (format!("--connected={set}"), false),
            5 => (format!("--border=left={set}"), false),
            _ => (
                format!("--border=floor={set}"),
                self.subject.is_layered || self.subject.has_ground,
            ),
        }
    }

    /// Writes a few cells of the first output as pins, and returns their rows.
    fn some_pins(&mut self, height: usize) -> Vec<Vec<String>> {
        let mut rows = self.rows("first.csv");
        rows.iter_mut()
            .flatten()
            .filter(|_| !self.dice.is_one_in(8))
            .for_each(|it| *it = "?".into());
        let delimiter = char::from(self.subject.delimiter).to_string();
        let line = |row: &Vec<String>| {
            Vec::from_iter(row.iter().map(|it| quoted(it))).join(&delimiter) + "\n"
        };
        let layers =
            Vec::from_iter(rows.chunks(height).map(|it| String::from_iter(it.iter().map(line))));
        self.scratch.write("pins.csv", layers.join("\n"));
        rows
    }

    /// The C library makes `o.csv` too, whether it gets the flags as it opens the input or as it solves.
    fn make_it_in_c(&self, flags: &[String], at: &str, is_pinned: bool) {
        let (name, own) = self.subject.words.split_first().unwrap();
        let input = Some(self.scratch.path(name)).filter(|it| it.exists()).unwrap_or(name.into());
        let pins = is_pinned.then(|| format!("--pins={}", self.scratch.path("pins.csv").display()));
        let quoted = |flag: &String| flag.replacen('=', "='", 1) + "'";
        let more = flags.iter().map(quoted).chain([at.into()]).chain(pins);
        let (own, more) = (own.join("\n"), Vec::from_iter(more).join("\n"));
        let all = format!("{own}\n{more}");
        for recipes in [[&all[..], ""], [if is_pinned { &all } else { &own }, &more]] {
            crate::games::generate(&input, recipes, 2, &self.scratch.path("c.csv"));
            assert_eq!(self.scratch.text("c.csv"), self.scratch.text("o.csv"), "{recipes:?}");
        }
    }

    /// Whether there was an output to read back.
    fn cross(&mut self) -> bool {
        let Subject { is_layered, is_picture, is_learned, is_hexagonal, has_ground, .. } =
            self.subject;
        let [is_world, wraps, is_pinned] = [3, 5, 3].map(|odds| self.dice.is_one_in(odds));
        let (least, step) =
            (if is_layered { 3 } else { 6 }, 1 + usize::from(wraps && is_hexagonal));
        let [width, height] = [(); 2].map(|()| (least + self.dice.below(5)).next_multiple_of(step));
        let size = format!("--size={width}x{height}x{}", if is_layered { 3 } else { 1 });
        let mut flags = vec![size, format!("--periodic={wraps}")];
        flags.extend(is_learned.then(|| format!("--patch={}", self.dice.pick(&[0, 3, 5]))));
        let picture = if is_picture { "--out first.png" } else { "" };
        if !is_solved(self.run("generate", &flags, &format!("--seed 1 --out first.csv {picture}")))
        {
            return false;
        }

        let constraint = (!self.dice.is_one_in(3)).then(|| self.some_constraint());
        let needs_edges = wraps || is_pinned || constraint.as_ref().is_some_and(|it| !it.1);
        flags.extend(constraint.map(|it| it.0));
        let pins = is_pinned.then(|| self.some_pins(height));
        let formats = [&["csv", "txt"], self.subject.formats].concat();
        let mut line = String::from_iter(formats.iter().map(|it| format!("--out o.{it} ")));
        line += if is_pinned { "--seed 2 --pins pins.csv" } else { "--seed 2" };
        let corner = [true, !has_ground]
            .map(|runs_on| if runs_on { self.dice.below(200) as i64 - 100 } else { 0 });
        let at = if is_world { format!("--at={},{}", corner[0], corner[1]) } else { String::new() };
        let mut ran = self.run("generate", &flags, &format!("{line} {at}"));
        // Where a world is ruled out, the rest still holds without it.
        let at = if is_world && needs_edges {
            ran.exits(2).tells(&["world"]);
            ran = self.run("generate", &flags, &line);
            ""
        } else {
            &at
        };
        if !is_solved(ran) {
            return false;
        }
        self.make_it_in_c(&flags, at, is_pinned);
        let output = self.rows("o.csv");
        let is_kept = |(pin, cell): (&String, &String)| pin == "?" || pin == cell;
        assert!(pins.iter().flatten().flatten().zip(output.iter().flatten()).all(is_kept));

        for format in formats {
            self.run("verify", &flags, &format!("o.{format} {at}")).exits(0);
            // Text does not say which lines of hexagons are shifted, and pins take no `--at`.
            let is_shifted = is_hexagonal && !at.is_empty() && corner.iter().any(|it| it % 2 != 0);
            if is_shifted && !format.starts_with("tm") {
                continue;
            }
            // Nothing is a hole, and only a picture can show tiles that look alike.
            let (holes, back) = if format == "png" { ("#fe00fe", "png") } else { ("?", "csv") };
            let line = format!("--pins o.{format} --holes {holes} --seed 3 --out back.{back}");
            self.run("generate", &flags, &line).exits(0);
            let [first, second] =
                ["o", "back"].map(|it| self.scratch.bytes(&format!("{it}.{back}")));
            assert!(first == second, "o.{format} came back changed");
        }
        true
    }
}

/// Rules and constraints may clash, but nothing may be refused.
fn is_solved(ran: Ran) -> bool {
    let has_none = ran.out.contains("unsatisfiable") || ran.out.contains("gave-up");
    ran.exits(has_none.into());
    !has_none
}

fn cross_all(stream: &str, make: fn(&Scratch, &mut Dice) -> Subject) {
    let cases = std::env::var("WFCLAB_CROSSINGS").map_or(CASES, |it| it.parse().unwrap());
    let cross = |&seed: &u64| {
        println!("seed {seed}");
        let (scratch, mut dice) = (Scratch::new(), Dice(ChaCha8Rng::seed_from_u64(seed)));
        dice.0.set_stream(stream.bytes().map(u64::from).sum());
        Case { subject: make(&scratch, &mut dice), scratch, dice }.cross()
    };
    let read_back = (0..cases).filter(cross).count() as u64;
    assert!(3 * read_back >= cases, "only {read_back} of {cases} had an output");
}

macro_rules! tests {
    ($($kind:ident)*) => {$(
        #[test]
        fn $kind() {
            cross_all(stringify!($kind), inputs::$kind);
        }
    )*};
}

tests! {
    picture ground letters fields layers voxels squares hexagons tile_sets cut_pictures wang_set flat_rules
    layered_rules sockets
}
