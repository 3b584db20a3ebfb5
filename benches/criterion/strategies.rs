//! Every strategy under criterion: a group per strategy and thread count, then the speedup table.

use std::error::Error;
use std::path::Path;
use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use wfclab::Registry;
use wfclab::internal::{Selection, standard_samples};

fn main() -> Result<(), Box<dyn Error>> {
    // About 160 benchmarks, of a little over half a second each.
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(400))
        .nresamples(2000)
        .configure_from_args();
    // Cargo starts a benchmark in its own package, but paths to samples are meant from the root.
    std::env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."))?;
    let samples = standard_samples(None)?;
    if samples.is_none() {
        eprintln!("The standard samples are not there, so this runs on the built-in ones.");
    }

    let registry = Registry::new();
    let mut selection = Selection::new(&registry, samples.as_deref())?;
    for (contestant, (strategy, threads)) in selection.contestants().into_iter().enumerate() {
        let mut group = criterion.benchmark_group(format!("{strategy}@{threads}"));
        group.sampling_mode(SamplingMode::Flat);
        for (workload, name) in selection.workloads().into_iter().enumerate() {
            if !selection.pairs(workload, contestant) {
                continue;
            }
            group.bench_function(name, |bencher| {
                bencher.iter_custom(|passes| {
                    selection.time(workload, contestant, passes).expect("every output is valid")
                });
            });
        }
        group.finish();
    }
    criterion.final_summary();
    if let Some(tables) = selection.tables() {
        println!("{tables}");
    }
    Ok(())
}
