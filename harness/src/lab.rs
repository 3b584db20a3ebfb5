//! The laboratory. Each module uses only those listed before it, which a test holds it to:
//! `stats`, `text`, `clock`, `contestant`, `record`, `program`, `registry`, `suite`, `measure`,
//! `report`, `compare` and `bench`.

pub(crate) mod bench;
pub(crate) mod clock;
pub(crate) mod compare;
pub(crate) mod contestant;
mod measure;
pub(crate) mod program;
pub(crate) mod record;
pub(crate) mod registry;
pub(crate) mod report;
mod stats;
pub(crate) mod suite;
mod text;

#[cfg(test)]
mod tests {
    use std::path::Path;

    fn source_of(path: &Path) -> String {
        let inner = path.read_dir().into_iter().flatten().map(|it| it.unwrap().path());
        let own = std::fs::read_to_string(path.with_extension("rs")).unwrap_or_default();
        inner.filter(|it| !it.ends_with("tests.rs")).fold(own, |all, it| all + &source_of(&it))
    }

    #[test]
    fn no_module_uses_a_later_one() {
        let heading = include_str!("lab.rs").split("\n\n").next().unwrap();
        let order: Vec<&str> = heading.split('`').skip(1).step_by(2).collect();
        assert_eq!(order.len(), 12);
        for (index, module) in order.iter().enumerate() {
            let source =
                source_of(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/lab").join(module));
            assert!(!source.is_empty() && !source.contains("crate::commands"), "{module}");
            for later in &order[index + 1..] {
                assert!(!source.contains(&format!("lab::{later}")), "{module} uses {later}");
            }
        }
    }
}
