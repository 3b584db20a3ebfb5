//! Recipes: the command line's flags in a text, so that a game can make what a designer settled on.

#[doc(hidden)]
mod constraints;
#[doc(hidden)]
mod edit;
#[doc(hidden)]
mod flags;
#[doc(hidden)]
mod lines;
#[doc(hidden)]
mod opened;
#[doc(hidden)]
mod search;
#[doc(hidden)]
mod text;

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::LazyLock;

use clap::{Args, Command, FromArgMatches};
use wfclab_model::internal::{any_recipe, decode_text, read_file, recorded_recipe};

use crate::input::{Input, limits};
use crate::{Error, ErrorKind, Generator, Name, Request};
use internal::{EditFlags, Lines, ModelFlags, Opened, SearchFlags, on_one_line};
use text::Written;

/// What wfclab's command line and its C library build on. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use super::constraints::ConstraintFlags;
    pub use super::edit::{EditFlags, PinsFile, Start, Widen};
    pub use super::flags::{ModelFlags, size_text};
    pub use super::lines::{Lines, on_one_line, recipe_line, with_path};
    pub use super::opened::Opened;
    pub use super::search::SearchFlags;
    pub use super::text::COMMANDS_OWN;
}

/// A recipe has at most so many bytes. The map that holds one may have more.
const MOST_BYTES: usize = 1 << 20;

/// The flags of `wfclab generate`, one to a line. With the same input and seed, a recipe makes the same
/// map here as on the command line.
///
/// ```
/// use wfclab_generator::Recipe;
///
/// let recipe: Recipe = "--size=40x30\n--connected=!#\n--amount=>=1".parse()?; // or `Recipe::read`
/// let (generator, request) = recipe.open("crypt")?;
/// let map = generator.solve(&request.seed(7))?;
/// assert_eq!(map.as_slice().iter().filter(|value| &***value == ">").count(), 1);
/// # Ok::<(), wfclab_generator::Error>(())
/// ```
///
/// The paths in a file of flags lead from that file. Those in a text or a Tiled map lead from the
/// input's folder. Flags that only say where outputs go, and how many, are passed over.
#[derive(Clone, Debug, Default)]
pub struct Recipe {
    lines: Vec<Written>,
    /// Where paths lead from, unless that is the input's folder.
    folder: Option<PathBuf>,
    warning: Option<String>,
}

impl Recipe {
    /// Reads a file of flags, or the recipe that `wfclab generate` left in a Tiled map.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::of_bytes(&read_file(path, limits::INPUT_FILE_BYTES)?, Some(path))
    }

    /// The same for a file in memory, or for a text that is no `file`.
    #[doc(hidden)]
    pub fn of_bytes(bytes: &[u8], file: Option<&Path>) -> Result<Self, Error> {
        let name = file.unwrap_or(Path::new("the recipe"));
        if let Some(recorded) = recorded_recipe(name, bytes).map_err(|it| it.in_file(name))? {
            return Ok(Self { lines: text::split(&recorded, file)?, ..Self::default() });
        }
        if bytes.len() > MOST_BYTES {
            return Err(ErrorKind::TooLarge
                .because("it is too large; up to 1 MiB would fit")
                .in_file(name));
        }
        let decoded = decode_text(bytes).map_err(|it| it.in_file(name))?;
        // A pipe lies in no folder.
        let folder =
            |file: &Path| file.parent().filter(|_| file.is_file()).unwrap_or("".as_ref()).into();
        Ok(Self {
            lines: text::split(&decoded.text, file)?,
            folder: file.map(folder),
            warning: decoded.warning.map(|it| format!("{}: {it}", name.display())),
        })
    }

    /// A generator for a built-in sample, a file or a folder, and what the recipe asks of it. The
    /// request has the recipe's seed, or else 0.
    pub fn open(
        &self,
        name_or_path: impl AsRef<Path>,
    ) -> Result<(Generator<Name>, Request<Name>), Error> {
        Opened::new(self, &Input::open(&name_or_path)?, name_or_path.as_ref())?.into_parts()
    }

    /// The same for an input that is open already, such as one in memory. Its folder is the current one.
    pub fn open_input(&self, input: &Input) -> Result<(Generator<Name>, Request<Name>), Error> {
        Opened::new(self, input, Path::new(""))?.into_parts()
    }

    /// The lines that `command` has flags for, when it works on `input`.
    #[doc(hidden)]
    pub fn lines(&self, command: &Command, input: &Path) -> Result<Lines, Error> {
        let folder = self.folder.as_deref().or(input.parent()).unwrap_or(Path::new(""));
        Lines::new(&self.lines, command, folder)
    }

    /// The flags that `command` has of any recipe in a map, as its words.
    #[doc(hidden)]
    pub fn recorded_words(path: &Path, bytes: &[u8], command: &Command) -> Vec<String> {
        let recipe = any_recipe(path, bytes).and_then(|it| it.parse::<Self>().ok());
        let lines = recipe.and_then(|it| it.lines(command, Path::new("")).ok());
        lines.iter().flat_map(Lines::words).collect()
    }

    /// What looked wrong in the file's encoding.
    #[doc(hidden)]
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }
}

/// Takes the text of a file of flags, or of a Tiled map that holds a recipe.
impl FromStr for Recipe {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::of_bytes(text.as_bytes(), None)
    }
}

#[derive(Args)]
struct Flags {
    #[arg(long, value_name = "I")]
    entry: Option<usize>,
    #[command(flatten)]
    edit: EditFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    search: SearchFlags,
}

impl Flags {
    fn command() -> &'static Command {
        static COMMAND: LazyLock<Command> = LazyLock::new(|| {
            Flags::augment_args(Command::new("recipe")).no_binary_name(true).disable_help_flag(true)
        });
        &COMMAND
    }

    fn of(lines: &Lines) -> Result<Self, Error> {
        let matches = Self::command().clone().try_get_matches_from(lines.words());
        matches.and_then(|it| Self::from_arg_matches(&it)).map_err(|error| on_one_line(&error))
    }
}
