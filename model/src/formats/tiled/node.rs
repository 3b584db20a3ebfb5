//! An element of a Tiled file, as its XML has it.

use std::fmt::{Display, Write};
use std::path::{Component, Path, PathBuf};
use std::str::FromStr;

use crate::Error;
use crate::files::text::quote;
use crate::files::xml::Element;
use crate::files::{bundle, paths};

#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub(crate) tag: String,
    pub(super) attributes: Vec<(String, String)>,
    pub(super) children: Vec<Node>,
    pub(super) text: String,
    /// 0 in JSON.
    pub(super) line: usize,
}

impl Node {
    pub(super) fn new(tag: &str) -> Self {
        Self { tag: tag.into(), ..Self::default() }
    }

    pub(super) fn of_xml(element: Element) -> Self {
        let children = Vec::from_iter(element.children().map(Self::of_xml));
        let text = if children.is_empty() { element.content() } else { String::new() };
        let attributes =
            element.attributes().map(|(name, value)| (name.into(), value.into())).collect();
        Self { tag: element.tag().into(), attributes, children, text, line: element.line() }
    }

    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|it| it.0 == name).map(|it| &it.1[..])
    }

    pub(super) fn set(&mut self, name: &str, value: impl Display) {
        match self.attributes.iter_mut().find(|it| it.0 == name) {
            Some(held) => held.1 = value.to_string(),
            None => self.attributes.push((name.into(), value.to_string())),
        }
    }

    pub(super) fn with(mut self, name: &str, value: impl Display) -> Self {
        self.set(name, value);
        self
    }

    pub(super) fn parsed<T: FromStr>(&self, name: &str) -> Result<Option<T>, Error> {
        let Some(value) = self.get(name) else { return Ok(None) };
        let wrong =
            |_| self.error(format!("{name}={} is no number, or is out of range", quote(value)));
        value.trim().parse().map(Some).map_err(wrong)
    }

    pub(super) fn required<T: FromStr>(&self, name: &str) -> Result<T, Error> {
        self.parsed(name)?.ok_or_else(|| self.error(format!("it needs a {name:?}")))
    }

    pub(super) fn all(&self, tag: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |it| it.tag == tag)
    }

    pub(super) fn child(&self, tag: &str) -> Option<&Self> {
        self.children.iter().find(|it| it.tag == tag)
    }

    /// Adds a tile set to a map, after those that it has.
    pub(super) fn add_tile_set(&mut self, set: Self) {
        let last = self.children.iter().rposition(|it| it.tag == "tileset");
        self.children.insert(last.map_or(0, |last| last + 1), set);
    }

    /// `layer "Ground"`.
    pub(super) fn label(&self) -> String {
        self.get("name")
            .map_or_else(|| self.tag.clone(), |it| format!("{} {}", self.tag, quote(it)))
    }

    pub(super) fn error(&self, cause: impl Display) -> Error {
        self.locate(Error::new(cause))
    }

    pub(super) fn locate(&self, error: Error) -> Error {
        error.at(match self.line {
            0 => self.label(),
            line => format!("line {line}: {}", self.label()),
        })
    }

    /// Changes every path in the tree.
    fn change_paths(&mut self, change: &impl Fn(&str) -> String) {
        let is_file = self.tag == "property" && self.get("type") == Some("file");
        for (name, value) in &mut self.attributes {
            if !value.is_empty()
                && (name == "source" || name == "template" || is_file && name == "value")
            {
                *value = change(value);
            }
        }
        self.children.iter_mut().for_each(|child| child.change_paths(change));
    }

    /// Makes every path absolute, given the folder that they start from.
    pub(super) fn anchor(&mut self, folder: &Path) {
        self.change_paths(&|path| {
            let found = Path::new(path).is_relative().then(|| paths::find(folder, path)).flatten();
            let path = found.unwrap_or_else(|| folder.join(path.replace('\\', "/")));
            let name = path.file_name().unwrap_or_default();
            resolved(paths::folder_of(&path)).join(name).to_string_lossy().into_owned()
        });
    }

    /// Makes every path start from `folder`.
    pub(super) fn rebase(&mut self, folder: &Path) {
        let folder = resolved(folder);
        self.change_paths(&|path| {
            let (from, to) = (folder.components(), Path::new(path).components());
            match from.clone().zip(to.clone()).take_while(|(a, b)| a == b).count() {
                // They are on different drives.
                0 => path.to_owned(),
                shared => {
                    let up = from.skip(shared).map(|_| "..".into());
                    let down = to.skip(shared).map(|it| it.as_os_str().to_string_lossy());
                    Vec::from_iter(up.chain(down)).join("/")
                }
            }
        });
    }

    pub(super) fn write_xml(&self, depth: usize, xml: &mut String) {
        let escaped =
            |text: &str| text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        _ = write!(xml, "{:depth$}<{}", "", self.tag);
        for (name, value) in &self.attributes {
            _ = write!(
                xml,
                " {name}=\"{}\"",
                escaped(value).replace('"', "&quot;").replace('\n', "&#10;")
            );
        }
        if !self.children.is_empty() {
            *xml += ">\n";
            self.children.iter().for_each(|child| child.write_xml(depth + 1, xml));
            _ = writeln!(xml, "{:depth$}</{}>", "", self.tag);
        } else if self.text.trim().is_empty() {
            *xml += "/>\n";
        } else {
            _ = writeln!(xml, ">{}</{}>", escaped(&self.text), self.tag);
        }
    }
}

/// `folder` from the root and through no link, even if its last parts do not exist yet. A bundle
/// has no root, so there paths stay as the map gives them.
fn resolved(folder: &Path) -> PathBuf {
    if bundle::is_in_use() {
        return bundle::tidied(folder);
    }
    let mut whole = PathBuf::new();
    for part in std::path::absolute(folder.join(".")).unwrap_or_else(|_| folder.into()).components()
    {
        if part == Component::ParentDir {
            _ = whole.pop()
        } else {
            whole.push(part)
        }
        whole = whole.canonicalize().unwrap_or(whole);
    }
    whole
}
