//! The flags that ask something of an output as a whole.

use std::path::Path;

use wfclab_model::internal::{Fault, Message, Setting, read_file};
use wfclab_model::message;

use crate::input::{Model, decode_picture, limits};
use crate::{Direction, Error, Name, Request, Set};

const SIDES: [(&str, Direction); 6] = [
    ("top", Direction::Up),
    ("bottom", Direction::Down),
    ("left", Direction::Left),
    ("right", Direction::Right),
    ("over", Direction::Over),
    ("under", Direction::Under),
];

type AddToRequest = fn(Request<Name>, &str) -> Result<Request<Name>, Error>;

macro_rules! constraint_flags {
    ($($(#[$attribute:meta])* $name:ident,)*) => {
        #[derive(clap::Args)]
        pub struct ConstraintFlags {
            $($(#[$attribute])* #[arg(long)] $name: Vec<String>,)*
        }

        impl ConstraintFlags {
            /// Each flag's setting, its values, and what reads one.
            pub fn given(&self) -> Vec<(Setting, &[String], AddToRequest)> {
                vec![$((Setting::$name, &self.$name, $name)),*]
            }
        }
    };
}

// Each is read by the function of its name, below.
constraint_flags! {
    /// All of the set forms one piece, through shared sides
    #[arg(value_name = "SET", allow_hyphen_values = true)]
    connected,
    /// How many cells hold the set, as in exit=1, chest=..5 or water=25%..30%
    #[arg(value_name = "SET=MIN..MAX", allow_hyphen_values = true)]
    amount,
    /// These sides hold only the set: all, or some of top,bottom,left,right,over,under,floor,ceiling
    #[arg(value_name = "SIDES=SET")]
    border,
    /// No two cells of the set are fewer than D steps apart
    #[arg(value_name = "SET=D", allow_hyphen_values = true)]
    apart,
    /// Scale the set's weights by a factor, or by a grey picture stretched over the output
    #[arg(value_name = "SET=FACTOR|PICTURE", allow_hyphen_values = true)]
    weight,
}

impl ConstraintFlags {
    /// The pictures that `--weight` reads.
    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        self.weight.iter().filter_map(|it| weight_picture(it)).map(Path::new)
    }

    /// A line for each `--border` with a word that does not mean in `model` what it seems to.
    pub fn warnings(&self, model: &Model) -> impl Iterator<Item = Message> {
        let upward = model.rule_set().upward();
        self.border.iter().filter_map(move |text| {
            let (names, _) = text.split_once('=')?;
            let sides = misleading(&side_names(names), upward)?;
            Some(message![
                Setting::border,
                " {text}: {sides}; floor and ceiling name the lowest and the highest cells",
            ])
        })
    }

    pub fn add_to(&self, mut request: Request<Name>) -> Result<Request<Name>, Error> {
        for (setting, values, add) in self.given() {
            for (occurrence, value) in values.iter().enumerate() {
                request = add(request.occurrence(occurrence), value).map_err(|error| {
                    Error::saying(message![setting, " {value}: ", &error])
                        .blaming(Fault::Setting(setting, occurrence))
                })?;
            }
        }
        Ok(request)
    }
}

/// The path that a value of `--weight` ends in, if it has no factor.
pub(super) fn weight_picture(text: &str) -> Option<&str> {
    Some(split(text, "").ok()?.1).filter(|it| it.parse::<f64>().is_err())
}

/// The set before the first `=` outside quotes, and what follows. The set may be `=` or `"` itself.
fn split<'a>(text: &'a str, example: &str) -> Result<(Set<Name>, &'a str), Error> {
    let mut signs = text.match_indices('=').map(|it| it.0).filter(|&at| at > 0);
    let at = signs
        .find(|&at| text[..at].matches('"').count().is_multiple_of(2))
        .or(text.starts_with("\"=").then_some(1))
        .ok_or_else(|| Error::new(format!("write it as in {example}")))?;
    Ok((Set::named(&text[..at]), text[at + 1..].trim()))
}

fn connected(request: Request<Name>, set: &str) -> Result<Request<Name>, Error> {
    Ok(request.connected(Set::named(set)))
}

fn amount(request: Request<Name>, text: &str) -> Result<Request<Name>, Error> {
    const EXAMPLE: &str = "exit=1, chest=..5 or water=25%..30%";
    let (set, range) = split(text, EXAMPLE)?;
    let ends: [&str; 2] = range.split_once("..").unwrap_or((range, range)).into();
    let [least, most] = ends.map(|it| Some(it.trim()).filter(|it| !it.is_empty()));
    let wrong =
        || Error::new(format!("write it as in {EXAMPLE}, with both ends counts or both shares"));
    least.or(most).ok_or_else(wrong)?;
    if !range.contains('%') {
        let count =
            |end: Option<&str>, usual| end.map_or(Ok(usual), str::parse).map_err(|_| wrong());
        return Ok(request.amount(set, count(least, 0)?..=count(most, usize::MAX)?));
    }
    let share = |end: Option<&str>, usual| match end {
        Some(end) if end != "0" => {
            end.strip_suffix('%').and_then(|it| it.trim().parse().ok()).map(|it: f64| it / 100.0)
        }
        _ => Some(if end.is_some() { 0.0 } else { usual }),
    };
    Ok(request
        .share(set, share(least, 0.0).ok_or_else(wrong)?..=share(most, 1.0).ok_or_else(wrong)?))
}

fn side_names(names: &str) -> Vec<String> {
    names.split(',').map(|name| name.trim().to_lowercase()).collect()
}

fn border(mut request: Request<Name>, text: &str) -> Result<Request<Name>, Error> {
    let (names, set) = text
        .split_once('=')
        .ok_or_else(|| Error::new("write it as in all=wall or top,left=wall"))?;
    let (names, mut sides) = (side_names(names), Vec::new());
    if names == ["all"] {
        return Ok(request.border(&[], Set::named(set)));
    }
    for name in &names {
        match (&name[..], SIDES.iter().find(|it| it.0 == name)) {
            (_, Some(&(_, side))) => sides.push(side),
            ("floor", _) => request = request.floor(Set::named(set)),
            ("ceiling", _) => request = request.ceiling(Set::named(set)),
            _ => {
                let known = SIDES.map(|it| it.0).join(",");
                return Err(Error::new(format!(
                    "there is no side {name:?}; use all, or some of {known},floor,ceiling"
                )));
            }
        }
    }
    Ok(if sides.is_empty() { request } else { request.border(&sides, Set::named(set)) })
}

/// What some of these sides are in 3D, where the words keep a text grid's axes. Whoever names all
/// four walls, or both ends of the up axis, gets what they mean.
fn misleading(names: &[String], upward: Direction) -> Option<&'static str> {
    let count =
        |words: [&str; 2]| words.iter().filter(|&word| names.iter().any(|it| it == word)).count();
    let [rows, columns, layers] =
        [["top", "bottom"], ["left", "right"], ["over", "under"]].map(count);
    let is_odd = |walls: usize| walls > 0 && walls + columns < 4;
    match upward {
        Direction::Down if rows == 1 => {
            Some("y is up in a rule file, so top is the floor and bottom the ceiling")
        }
        Direction::Down if is_odd(layers) => {
            Some("y is up in a rule file, so over is the front and under the back")
        }
        Direction::Over if is_odd(rows) => Some("z is up, so top is the back and bottom the front"),
        _ => None,
    }
}

fn apart(request: Request<Name>, text: &str) -> Result<Request<Name>, Error> {
    let (set, steps) = split(text, "chest=10")?;
    let steps = steps
        .parse()
        .map_err(|_| Error::new("the distance is a whole number of steps, as in chest=10"));
    Ok(request.apart(set, steps?))
}

fn weight(request: Request<Name>, text: &str) -> Result<Request<Name>, Error> {
    let (set, value) = split(text, "forest=0.5 or forest=north.png")?;
    if let Ok(factor) = value.parse() {
        return Ok(request.weight(set, factor));
    }
    let bytes = read_file(value.as_ref(), limits::INPUT_FILE_BYTES)?;
    let picture = decode_picture(&bytes).map_err(|error| error.in_file(value))?;
    // What is clear counts as black.
    let grey = |[red, green, blue, alpha]: [u8; 4]| {
        ((2 * u32::from(red) + 5 * u32::from(green) + u32::from(blue)) * u32::from(alpha)
            / (8 * 255)) as u8
    };
    let levels = Vec::from_iter(picture.pixels().map(|pixel| grey(pixel.0)));
    Ok(request.weight_map(set, picture.width() as usize, &levels))
}
