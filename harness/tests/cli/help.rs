//! `-h` and `--help`.

use crate::scratch::Scratch;

/// The flags that a help lists, but for its own.
pub(crate) fn flags(help: &str) -> Vec<String> {
    let listed =
        help.lines().filter_map(|it| it.strip_prefix("      --")?.split([' ', '[']).next());
    listed.map(String::from).collect()
}

#[test]
fn the_short_help_is_a_screenful_and_the_long_one_has_headings() {
    let scratch = Scratch::new();
    let [short, long] = ["-h", "--help"].map(|flag| scratch.run(&format!("generate {flag}")).out);
    assert_eq!(flags(&short).len(), 12, "{short}");
    assert!(short.lines().count() <= 44, "{short}");
    assert!(short.lines().chain(long.lines()).all(|line| line.chars().count() <= 100), "{long}");
    let first = long.split("\nAny input:").next().unwrap();
    assert_eq!(flags(first), ["out", "format", "count", "json", "recipe"]);
}
