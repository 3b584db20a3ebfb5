//! Numbers as a report prints them.

use crate::lab::stats::Ratio;

/// Three significant digits, or all the whole ones.
pub(crate) fn figure(value: f64) -> String {
    let decimals = [99.95, 9.995, 0.09995, 0.009995].iter().take_while(|&&it| value < it).count();
    format!("{value:.decimals$}")
}

pub(crate) fn duration(ns: f64) -> String {
    let units = [(1e9, "s"), (1e6, "ms"), (1e3, "µs")];
    let (scale, unit) = units.into_iter().find(|it| ns >= it.0 * 0.9995).unwrap_or((1.0, "ns"));
    format!("{} {unit}", figure(ns / scale))
}

pub(crate) fn megabytes(bytes: u64) -> String {
    format!("{:.0} MB", bytes as f64 / 1e6)
}

pub(crate) fn percent(share: f64) -> String {
    let decimals = usize::from(share != 0.0 && share.abs() < 0.0995);
    format!("{:.decimals$}%", share * 100.0)
}

pub(crate) fn times(value: f64) -> String {
    figure(value) + "×"
}

pub(crate) fn between((low, high): (f64, f64)) -> String {
    format!("{}–{}", figure(low), figure(high))
}

/// A mean count, to about three digits: `4.5`, `512`, `13,200`.
pub(crate) fn amount(value: f64) -> String {
    if value < 99.95 {
        return format!("{value:.1}").trim_end_matches(".0").into();
    }
    let unit = 10f64.powf(value.log10().floor() - 2.0).max(1.0);
    indicatif::HumanCount(((value / unit).round() * unit) as u64).to_string()
}

/// A ratio and its interval: `2.10× (2.03–2.17)`.
pub(crate) fn ratio(ratio: Ratio) -> String {
    match ratio.interval() {
        Some(interval) => format!("{} ({})", times(ratio.value()), between(interval)),
        None => times(ratio.value()),
    }
}

/// A ratio and its interval, for a sentence.
pub(crate) fn with_interval(value: Ratio) -> String {
    let across = value.across.map(|it| format!(", and {} across workloads", between(it)));
    match value.interval() {
        Some(interval) => format!(
            "{} (95% interval {}{})",
            times(value.value()),
            between(interval),
            across.unwrap_or_default()
        ),
        None => times(value.value()),
    }
}

pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The words of `text`, in lines of up to `width` characters.
pub(crate) fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|it| it.chars().count() + 1 + word.chars().count() <= width) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines
}

/// The first few names, and how many are left.
pub(crate) fn some_of(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<&str> = names.iter().take(8).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The same of the distinct names, or `None` if there are none.
pub(crate) fn any_of<T: AsRef<str> + PartialEq>(
    names: impl IntoIterator<Item = T>,
) -> Option<String> {
    let names = distinct(names);
    (!names.is_empty()).then(|| some_of(&names))
}

/// Each item once, as first met.
pub(crate) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_three_digits_across_units() {
        let shown = [12.0, 999.4, 999.6, 12_345.0, 99_960_000.0, 1.5e12].map(duration);
        assert_eq!(shown, ["12.0 ns", "999 ns", "1.00 µs", "12.3 µs", "100 ms", "1500 s"]);
        assert_eq!([0.5, 0.031, 0.0042].map(times), ["0.50×", "0.031×", "0.0042×"]);
        assert_eq!(
            [1.0, 4.54, 99.97, 512.4, 13_249.0].map(amount),
            ["1", "4.5", "100", "512", "13,200"]
        );
        assert_eq!([0.0, 0.0123, 0.5].map(percent), ["0%", "1.2%", "50%"]);
    }
}
