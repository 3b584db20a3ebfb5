//! Student's t distribution, for degrees of freedom that need not be whole.

use std::f64::consts::PI;

/// The chance that t lies further from 0 than `t`.
pub(crate) fn chance_beyond(t: f64, freedom: f64) -> f64 {
    // It is the regularised incomplete beta function, I_x(a, ½).
    let freedom = freedom.max(1.0);
    let (a, x) = (freedom / 2.0, freedom / (freedom + t * t));
    let factor = x.powf(a) * (1.0 - x).sqrt() / beta_with_a_half(a);
    // The fraction converges quickly on one side of this, and I_x(a, b) = 1 − I_(1−x)(b, a).
    match x < (a + 1.0) / (a + 2.5) {
        true => factor / (a * fraction(a, 0.5, x)),
        false => 1.0 - factor / (0.5 * fraction(0.5, a, 1.0 - x)),
    }
}

/// How many standard errors a 95% interval reaches, found by halving.
pub(super) fn reach(freedom: f64) -> f64 {
    let (mut low, mut high) = (1.9, 13.0);
    while high - low > 1e-9 {
        let t = (low + high) / 2.0;
        (low, high) =
            if chance_beyond(t, freedom.min(1000.0)) > 0.05 { (t, high) } else { (low, t) };
    }
    high
}

/// B(a, ½), by its recurrence up to where Stirling's series is good to ten digits.
fn beta_with_a_half(a: f64) -> f64 {
    match a < 30.0 {
        true => beta_with_a_half(a + 1.0) * (a + 0.5) / a,
        false => (PI / a).sqrt() * (1.0 / (8.0 * a) - 1.0 / (192.0 * a.powi(3))).exp(),
    }
}

/// The continued fraction 1 + d₁ / (1 + d₂ / (1 + …)) of I_x(a, b), by Lentz's method.
fn fraction(a: f64, b: f64, x: f64) -> f64 {
    let (mut value, mut above, mut below) = (1.0, 1.0, 0.0);
    for step in 1..1000 {
        let (n, m) = (f64::from(step), f64::from(step / 2));
        let top = if step % 2 == 0 { m * (b - m) } else { -(a + m) * (a + b + m) };
        let d = top * x / ((a + n - 1.0) * (a + n));
        (above, below) = (1.0 + d / above, 1.0 / (1.0 + d * below));
        value *= above * below;
        if (above * below - 1.0).abs() < 1e-14 {
            break;
        }
    }
    value
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_matches_the_closed_forms_and_the_table() {
        for t in [0.0, 0.3, 1.0, 2.5, 40.0, 1e9_f64] {
            assert!((chance_beyond(t, 1.0) - (1.0 - t.atan() * 2.0 / PI)).abs() < 1e-9, "{t}");
            assert!(
                (chance_beyond(-t, 2.0) - (1.0 - t / (2.0 + t * t).sqrt())).abs() < 1e-9,
                "{t}"
            );
        }
        for (freedom, t) in [(1.0, 12.7062), (9.0, 2.2622), (120.0, 1.9799), (1e6, 1.9623)] {
            assert!((reach(freedom) - t).abs() < 1e-4, "{freedom}");
        }
    }
}
