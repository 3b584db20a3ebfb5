//! Every strategy under criterion: a group per strategy and thread count, then the speedup table.

use std::error::Error;
use std::path::Path;
use std::time::Duration;

use criterion::{Criterion, SamplingMode};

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
    let tables = wfclab::Registry::new().for_each_benchmark(|benchmark| {
        let mut group = criterion.benchmark_group(benchmark.contestant());
        group.sampling_mode(SamplingMode::Flat);
        group.bench_function(benchmark.workload().to_owned(), |bencher| {
            bencher.iter_custom(|passes| benchmark.time(passes).expect("every output is valid"));
        });
    })?;
    criterion.final_summary();
    println!("{tables}");
    Ok(())
}
