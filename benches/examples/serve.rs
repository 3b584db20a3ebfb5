//! One peer as a program for `wfclab bench --solver`, so that it can be built with other flags.
//!
//! ```text
//! wfclab bench --suite peers --solver 'hyperwfc=target/release/examples/serve hyperwfc'
//! ```

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let name = std::env::args().nth(1).unwrap_or_default();
    let peer = wfclab_benches::PEERS.into_iter().find(|it| it.name() == name);
    Ok(wfclab::internal::serve(peer.ok_or("name a peer, such as hyperwfc")?)?)
}
