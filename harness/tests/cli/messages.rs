//! The library's messages name its calls, and the command line's name flags.

use std::path::Path;

use regex_lite::Regex;
use wfclab_model::internal::in_flags;

use crate::scratch::Scratch;

fn source_under(path: &Path) -> String {
    match path.read_dir() {
        Ok(folder) => folder.map(|found| source_under(&found.unwrap().path())).collect(),
        Err(_) => String::from_utf8_lossy(&std::fs::read(path).unwrap()).into(),
    }
}

#[test]
fn each_call_that_a_message_names_is_a_flag_of_generate() {
    let help = Scratch::new().run("generate --help").out;
    let flags =
        Vec::from_iter(help.lines().filter_map(|line| line.trim().split([' ', '[']).next()));
    let call = Regex::new(r"`(Settings|Request)::[^`{]*`").unwrap();
    let strays = |source: &str| {
        let code = source.lines().filter(|line| !line.trim().starts_with("//"));
        let named = code.flat_map(|line| call.find_iter(line)).map(|call| in_flags(call.as_str()));
        Vec::from_iter(named.filter(|flag| !flags.contains(&flag.as_str())))
    };
    assert_eq!(strays("`Settings::fill`, `Request::pin` or `Request::allow`"), ["--allow"]);
    for library in ["model", "generator", "solver-seq", "solver-par"] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(library).join("src");
        assert_eq!(strays(&source_under(&folder)), [""; 0], "in {library}");
    }
}
