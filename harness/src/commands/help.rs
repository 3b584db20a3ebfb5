//! How the help of the commands that take an input is laid out.

use clap::Command;

/// The help of a flag wraps at this width, or at the terminal's.
const WIDTH: usize = 100;

/// The flags that `-h` shows. `--help` shows all.
const FIRST: [&str; 12] = [
    "out",
    "size",
    "seed",
    "count",
    "recipe",
    "threads",
    "n",
    "periodic",
    "pins",
    "redo",
    "connected",
    "amount",
];

const SETS: &str = "\
A SET is a tile, a value, a class, #rrggbb, 3..9, property:NAME[:VALUE], terrain:NAME, layer:NAME or
collides. A&B is both, A&!B is A without B, A,B is either, and !SET is all the others.
`wfclab inspect INPUT` lists the names that a SET can use.";

/// Each heading, and the flags under it. The others stand under Options.
const HEADINGS: [(&str, &str); 9] = [
    ("Any input", "size periodic at entry"),
    ("A picture or a level", "n symmetry patch also periodic-input ground"),
    ("A level", "adjacent keep-edges keep-blank grid"),
    ("A Tiled map", "layers objects"),
    (
        "Tiles matched by their edges",
        "atlas cut overlap tolerance rotations flips tile-size margin spacing",
    ),
    ("A tile set or a Wang set", "subset"),
    ("Editing a map", "pins pin-layers redo fill holes widen"),
    ("Constraints, each of which may be repeated", "connected amount border apart weight"),
    ("Search", "seed threads strategy heuristic recovery look-ahead regions attempts limit"),
];

pub(super) fn arranged(command: Command) -> Command {
    let has = |command: &Command, id: &str| command.get_arguments().any(|it| it.get_id() == id);
    let mut command = command.max_term_width(WIDTH);
    if !has(&command, "recipe") {
        return command;
    }
    // A command's own flags all show, but for those of generate, which are many.
    let is_crowded = command.get_name() == "generate";
    let is_later = |name: &str| !FIRST.contains(&name);
    command = command.mut_args(|flag| {
        let is_hidden = is_crowded && flag.get_long().is_some_and(is_later);
        flag.hide_short_help(is_hidden)
    });
    for (heading, names) in HEADINGS {
        for (place, name) in names.split(' ').enumerate() {
            let id = name.replace('-', "_");
            if has(&command, &id) {
                // This also moves the flag to the end, and headings come in the order of their flags.
                command = command.mut_arg(id, |flag| {
                    flag.help_heading(heading).display_order(place).hide_short_help(is_later(name))
                });
            }
        }
    }
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let first = Vec::from_iter(examples.lines().take(4)).join("\n");
    command
        .after_help(format!("{first}\n\n--help shows every flag, by kind of input."))
        .after_long_help(format!("{SETS}\n\n{examples}"))
}
