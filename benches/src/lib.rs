//! Other Wave Function Collapse libraries, as contestants of the wfclab harness.
//!
//! Each gets the very same rules, in lowest-entropy order. Its timed span covers allocating its
//! wave and solving. Reading its result out and freeing it are left out, in its favour.

mod ghx;
mod hyper;
mod wfc_crate;

pub use ghx::GhxProcGen;
pub use hyper::HyperWfc;
pub use wfc_crate::WfcCrate;

use wfclab::{Contestant, Registry, Suite};
use wfclab_model::{Error, Heuristic};
use wfclab_seq::Options;

/// The peers of [`registry`].
pub const PEERS: [&dyn Contestant; 4] =
    [&WfcCrate, &GhxProcGen, &HyperWfc::Entropy, &HyperWfc::Count];

/// Our strategies and the peers, set to run the comparison.
pub fn registry() -> Registry {
    Registry::new()
        .with_contestant(WfcCrate)
        .with_contestant(GhxProcGen)
        .with_contestant(HyperWfc::Entropy)
        .with_contestant(HyperWfc::Count)
        .with_default_suite(Suite::Peers)
}

/// Refuses what is asked of no peer here.
fn accept(options: &Options) -> Result<(), Error> {
    if options.limit.is_some() {
        return Err(Error::new("it is not entered where choices are limited"));
    }
    match options.heuristic {
        Heuristic::Entropy => Ok(()),
        other => Err(Error::new(format!("it is entered in entropy order, not {other} order"))),
    }
}

#[cfg(test)]
mod tests {
    use wfclab_model::input::{Input, Settings};

    use super::*;

    /// Why each peer turns the sample down, if it does.
    fn refusals(sample: &str) -> [Option<String>; 4] {
        let model = Input::open(sample).unwrap().entries()[0].load(&Settings::default()).unwrap();
        let problem = model.problem(model.size(), model.periodic()).unwrap();
        PEERS.map(|it| it.prepare(&problem, &Options::default()).err().map(|it| it.to_string()))
    }

    #[test]
    fn a_peer_says_what_it_cannot_express() {
        assert_eq!(refusals("rooms"), [None, None, None, None]);
        assert!(refusals("octants")[0].as_ref().unwrap().contains("3D"));
        assert!(
            matches!(refusals("meadow"), [None, Some(why), None, None] if why.contains("ground"))
        );
        assert!(refusals("town")[2].as_ref().unwrap().contains("256"));
    }

    #[test]
    #[ignore = "slow: CI runs it"]
    fn the_peers_outputs_pass_our_checker() {
        // Whichever samples are here, these have wrapping, a ground and few patterns between them.
        let samples = ["rooms", "meadow", "flowers", "maze", "knots"];
        let mut solved = Vec::new();
        let tables = registry().for_each_benchmark(|benchmark| {
            let (contestant, workload) =
                (benchmark.contestant(), benchmark.workload().to_lowercase());
            let is_small = !["160x160", "512x512"].iter().any(|it| workload.contains(it));
            let peer = PEERS.iter().find(|it| contestant == format!("{}@1", it.name()));
            if let Some(peer) =
                peer.filter(|_| is_small && samples.iter().any(|it| workload.contains(it)))
            {
                solved.extend((!benchmark.time(1).unwrap().is_zero()).then(|| peer.name()));
            }
        });
        assert!(tables.unwrap().contains("passed the checker"));
        assert!(PEERS.iter().all(|it| solved.contains(&it.name())), "only {solved:?}");
    }
}
