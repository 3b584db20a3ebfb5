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
    use wfclab::internal::Selection;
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
        let registry = registry();
        let mut selection = Selection::new(&registry, None).unwrap();
        let workloads = selection.workloads();
        for (peer, sample) in [
            ("wfc", "rooms"),
            ("wfc", "meadow"),
            ("ghx_proc_gen", "rooms"),
            ("hyperwfc", "rooms"),
            ("hyperwfc", "meadow"),
            ("hyperwfc-count", "maze"),
        ] {
            let contestant = selection.contestants().iter().position(|it| it.0 == peer).unwrap();
            let workload = workloads.iter().position(|it| it.starts_with(sample)).unwrap();
            selection.time(workload, contestant, 1).unwrap();
        }
        assert!(selection.tables().unwrap().contains("18 of 18 runs made"));
    }
}
