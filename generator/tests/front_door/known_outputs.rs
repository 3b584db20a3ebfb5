//! One output per kind of input, on every vector path that this processor has. A hash that moves
//! means that seeds draw other outputs, which `docs/upgrading.md` must then say.

use wfclab_generator::input::{Input, Settings};
use wfclab_generator::{Engine, Generator, Name, Output, Recovery, Regions, Request};
use wfclab_seq::internal::{Cpu, Kernel, tuned_on};

fn hash(output: &Output) -> u64 {
    let patterns = (0..output.grid().cells()).flat_map(|cell| output.patterns(cell));
    patterns
        .fold(0xcbf2_9ce4_8422_2325, |hash, it| (hash ^ it as u64).wrapping_mul(0x0100_0000_01b3))
}

#[test]
fn seeds_draw_what_they_drew() {
    let (plain, seed) = (Settings::default, || Request::<Name>::seeded(1));
    let cases = [
        ("town", plain(), seed(), 0x0),
        ("meadow", plain(), seed().size([100, 60]), 0x0),
        ("maze", plain(), seed().size([200, 200]), 0x0),
        ("pipework", plain(), seed(), 0x0),
        ("islands", plain().cut(4).overlap(1), seed().size([12, 12]), 0x0),
        ("canals", plain(), seed().size([48, 48]).recovery(Recovery::Rewind), 0x0),
        ("octants", plain(), seed().size([8, 8, 6]), 0x0),
        ("citadel", plain(), seed().size([32, 32]), 0x0),
        ("jeandel-rao", plain(), seed().size([16, 16]).recovery(Recovery::Repair), 0x0),
        ("jeandel-rao", plain(), seed().regions(Regions::Side(8)), 0x0),
    ];
    let mut moved = Vec::new();
    for (name, settings, request, expected) in cases {
        for cpu in Cpu::paths() {
            let model = Input::open(name).unwrap().entries()[0].load(&settings).unwrap();
            let engine = Engine::default().strategy(tuned_on(cpu, Kernel::Fastest));
            let map = Generator::with(model.into(), &engine).unwrap().solve(&request).unwrap();
            let found = hash(map.output());
            moved.extend((found != expected).then(|| format!("{name} on {cpu:?}: {found:#x}")));
        }
    }
    assert!(moved.is_empty(), "{}", moved.join("\n"));
}
