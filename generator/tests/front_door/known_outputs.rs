//! One output per kind of input, on every vector path that this processor has. A hash that moves
//! means that seeds draw other outputs, which `docs/upgrading.md` must then say.

use wfclab_generator::input::{Input, Settings};
use wfclab_generator::{
    Engine, Generator, LookAhead, Name, Output, Recovery, Regions, Request, Set, Stagger,
};
use wfclab_seq::internal::{Cpu, Kernel, tuned_on};

use crate::support::{coast, pond};

fn hash(output: &Output) -> u64 {
    let patterns = (0..output.grid().cells()).flat_map(|cell| output.patterns(cell));
    patterns
        .fold(0xcbf2_9ce4_8422_2325, |hash, it| (hash ^ it as u64).wrapping_mul(0x0100_0000_01b3))
}

#[test]
fn seeds_draw_what_they_drew() {
    let (plain, default) = (Settings::default, || Request::<Name>::seeded(1));
    let seed = || default().patch(0).look_ahead(LookAhead::Full);
    let cases = [
        ("town", plain(), seed(), 0xbbc5_afd2_cca2_ea23),
        ("meadow", plain(), seed().size([100, 60]), 0x1af9_e7c9_24d7_ef0f),
        ("maze", plain(), seed().size([200, 200]), 0x45a0_c370_3e9f_38cc),
        ("pipework", plain(), seed(), 0xf328_7df5_7f9b_370b),
        ("islands", plain().cut(4).overlap(1), seed().size([12, 12]), 0x529a_b656_2e0b_3c95),
        (
            "canals",
            plain(),
            seed().size([48, 48]).recovery(Recovery::Rewind),
            0xfb1f_d765_26ce_52ea,
        ),
        ("octants", plain(), seed().size([8, 8, 6]), 0x087d_8b83_8ec9_103f),
        ("citadel", plain(), seed().size([32, 32]), 0x4fde_5e3f_0da3_3e6f),
        (
            "jeandel-rao",
            plain(),
            seed().size([16, 16]).recovery(Recovery::Repair),
            0x0da0_eb07_b25b_d790,
        ),
        ("jeandel-rao", plain(), seed().regions(Regions::Side(8)), 0x359e_d5d7_1bcf_d501),
        ("crypt", plain(), seed(), 0x2cd9_0235_ee38_3fb1),
        ("crypt", plain().adjacent(true), seed(), 0x73a7_4a7f_3ee4_372a),
        (
            "crypt",
            plain(),
            seed().connected(Set::named("!#")).amount(Set::named(">"), 1..=1),
            0xce10_e178_da53_30a7,
        ),
        (
            "crypt",
            plain(),
            seed().apart(Set::named("$"), 9).weight(Set::named("~"), 3.0),
            0x0b99_31fc_f069_c43c,
        ),
        ("crypt", plain(), seed().patch(12), 0xd13d_52a9_9d7a_9d88),
        ("town", plain(), seed().patch(8), 0x699b_e723_f5b2_c6af),
        ("islands", plain(), seed().at([-70, 1 << 40]), 0xf538_4cf8_b34a_2fd0),
        ("town", plain(), default(), 0x456f_9da3_34f8_b8d2),
        ("meadow", plain(), default().size([100, 100]), 0x6d3b_b38e_b018_2913),
        ("citadel", plain(), default().size([32, 32]), 0x4765_377e_5762_5cc5),
        ("crypt", plain(), default(), 0x05f3_29b5_2bef_c44b),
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

#[test]
fn values_and_hexagons_draw_what_they_drew() {
    let request = Request::seeded(1).size([40, 40]).look_ahead(LookAhead::Full);
    let of_values = Generator::new(pond().without_example()).solve(&request).unwrap();
    let request = Request::seeded(1).size([40, 40]).look_ahead(LookAhead::Full);
    let hexagons = Generator::new(coast(Some(Stagger::ALL[0]), true)).solve(&request).unwrap();
    let found = [of_values.output(), hexagons.output()].map(hash);
    assert!(found == [0x4697_c0a9_18eb_6bcd, 0x1d07_2e74_f233_cfd0], "{found:#x?}");
}
