use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use wfclab_model::{Axis, Direction, Rules, bits};

use crate::{assert_refused, cycle};

fn shares(weights: &[f64]) -> Vec<u32> {
    Rules::builder(weights).build().unwrap().weights().to_vec()
}

#[test]
fn weights_are_shares_of_the_largest() {
    let most = Rules::MAX_WEIGHT;
    assert_eq!(shares(&[1.0, 4.0, 2.0, 0.0, -0.0]), [most / 4, most, most / 2, 0, 0]);
    assert_eq!(shares(&[0.0, 0.0]), [0, 0]);
}

#[test]
fn a_positive_weight_never_rounds_to_zero() {
    assert_eq!(shares(&[f64::MIN_POSITIVE, f64::MAX]), [1, Rules::MAX_WEIGHT]);
    let wide = shares(&[0.0001, 1000.0]);
    assert!((f64::from(wide[1]) / f64::from(wide[0]) / 1e7 - 1.0).abs() < 0.05, "{wide:?}");
}

#[test]
fn mistakes_are_named() {
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        assert_refused(Rules::builder(&[1.0, weight]).build(), "pattern 1 has weight");
    }
    assert_refused(Rules::builder(&[]).build(), "has 0");
    assert_refused(Rules::builder(&vec![1.0; Rules::MAX_PATTERNS + 1]).build(), "has 65536");
    assert_refused(Rules::builder(&[1.0]).allow(Axis::X, 0, 1).build(), "no pattern 1");
    assert_refused(Rules::builder(&[1.0]).allow(Axis::Z, 0, 0).build(), "builder_3d");
}

#[test]
fn the_full_domain_holds_every_pattern_and_no_padding() {
    for patterns in [1, 63, 64, 65, 128, 129, 512, 513] {
        assert!(bits::ones(cycle(patterns).full_domain()).eq(0..patterns));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn scaling_all_weights_changes_no_share(
        weights in vec(0u16..5000, 1..20),
        scale in prop::sample::select(vec![1000.0, 0.001, 3.0, 1e-200, 7e100]),
    ) {
        let weights: Vec<f64> = weights.into_iter().map(f64::from).collect();
        let scaled: Vec<f64> = weights.iter().map(|it| it * scale).collect();
        prop_assert_eq!(shares(&weights), shares(&scaled));
    }

    #[test]
    fn neighbours_are_exactly_the_allowed_pairs_from_both_sides(
        groups in vec((0..3usize, vec(0..140usize, 0..30), vec(0..140usize, 0..30)), 0..12),
    ) {
        let mut builder = Rules::builder_3d(&[1.0; 140]);
        let mut allowed = vec![[[false; 140]; 140]; Direction::ALL.len()];
        for (axis, firsts, seconds) in &groups {
            let forward = Axis::ALL[*axis].forward();
            builder.allow_all(forward.axis(), firsts, seconds);
            for (&first, &second) in firsts.iter().flat_map(|a| seconds.iter().map(move |b| (a, b))) {
                allowed[forward as usize][first][second] = true;
                allowed[forward.opposite() as usize][second][first] = true;
            }
        }
        let rules = builder.build().unwrap();
        for (direction, rows) in Direction::ALL.into_iter().zip(&allowed) {
            let pairs = rows.as_flattened().iter().filter(|&&it| it).count();
            prop_assert_eq!(rules.pairs(direction.axis()), pairs);
            for (pattern, row) in rows.iter().enumerate() {
                let expected = (0..140).filter(|&it| row[it]);
                let listed = rules.neighbours(pattern, direction).iter().map(|&it| it as usize);
                let mut domain = vec![0; rules.words()];
                rules.add_neighbours(pattern, direction, &mut domain);
                prop_assert!(listed.eq(expected.clone()) && bits::ones(&domain).eq(expected));
                let classes = [0, pattern].map(|it| rules.edge_class(it, direction));
                prop_assert_eq!(classes[0] == classes[1], *row == rows[0]);
            }
        }
    }
}
