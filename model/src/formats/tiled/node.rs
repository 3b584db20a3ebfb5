//! An element of a Tiled file, as its XML has it.

use std::fmt::{Display, Write};
use std::str::FromStr;

use crate::Error;
use crate::files::text::quote;
use crate::files::xml::Element;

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
        *self.slot(name) = value.to_string();
    }

    /// An attribute's value, which is added if there is none.
    fn slot(&mut self, name: &str) -> &mut String {
        match self.attributes.iter().position(|it| it.0 == name) {
            Some(place) => &mut self.attributes[place].1,
            None => &mut self.attributes.push_mut((name.into(), String::new())).1,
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

    /// What the children with this tag hold, such as the items of `<properties>`.
    pub(super) fn inside(&self, tag: &str) -> Vec<&Self> {
        let mut items = Vec::new();
        self.all(tag).for_each(|wrapper| items.extend(&wrapper.children));
        items
    }

    pub(super) fn child(&self, tag: &str) -> Option<&Self> {
        self.children.iter().find(|it| it.tag == tag)
    }

    pub(super) fn name(&self) -> &str {
        self.get("name").unwrap_or_default()
    }

    /// The class of a tile or an object, which most versions of Tiled call its type.
    pub(super) fn class(&self) -> &str {
        self.get("class").or(self.get("type")).unwrap_or_default()
    }

    /// The layers with this tag in a map or a group, and in its groups, from the lowest.
    pub(super) fn layers(&self, tag: &str) -> Vec<&Self> {
        let mut all = Vec::new();
        for child in &self.children {
            all.extend((child.tag == tag).then_some(child));
            if child.tag == "group" {
                all.extend(child.layers(tag));
            }
        }
        all
    }

    /// [`Self::layers`] that are no groups, to change them.
    pub(super) fn layers_mut(&mut self, tag: &str) -> Vec<&mut Self> {
        let mut all = Vec::new();
        for child in &mut self.children {
            if child.tag == "group" {
                all.extend(child.layers_mut(tag));
            } else if child.tag == tag {
                all.push(child);
            }
        }
        all
    }

    /// The first id that none of a map's `holders` has, or has had by the map's `counter`.
    pub(super) fn next_id<'a>(
        &self,
        counter: &str,
        holders: impl Iterator<Item = &'a Self>,
    ) -> u64 {
        let number =
            |node: &Self, name| node.parsed::<u32>(name).ok().flatten().map_or(0, u64::from);
        holders.map(|it| number(it, "id") + 1).fold(number(self, counter).max(1), u64::max)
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

    /// The first element in the tree that has a character which XML cannot hold.
    pub(super) fn unfit_for_xml(&self) -> Option<&Self> {
        let mut texts = self.attributes.iter().map(|it| &it.1).chain([&self.text]);
        match texts.any(|text| text.contains(is_unfit_for_xml)) {
            true => Some(self),
            false => self.children.iter().find_map(Self::unfit_for_xml),
        }
    }

    pub(super) fn write_xml(&self, depth: usize, xml: &mut String) {
        _ = write!(xml, "{:depth$}<{}", "", self.tag);
        for (name, value) in &self.attributes {
            _ = write!(xml, " {name}=\"");
            // A reader would turn an attribute's tabs and line ends into spaces.
            escape(value, "\"\t\n\r", xml);
            xml.push('"');
        }
        let is_text = ["property", "item", "text"].contains(&&self.tag[..]);
        if !self.children.is_empty() {
            *xml += ">\n";
            self.children.iter().for_each(|child| child.write_xml(depth + 1, xml));
            _ = writeln!(xml, "{:depth$}</{}>", "", self.tag);
        } else if self.text.is_empty() || self.text.trim().is_empty() && !is_text {
            *xml += "/>\n";
        } else {
            xml.push('>');
            escape(&self.text, "\r", xml);
            _ = writeln!(xml, "</{}>", self.tag);
        }
    }
}

fn is_unfit_for_xml(letter: char) -> bool {
    matches!(letter, ..' ' | '\u{FFFE}' | '\u{FFFF}') && !"\t\n\r".contains(letter)
}

/// Adds `text` to `xml`, with markup and the letters of `special` escaped.
fn escape(text: &str, special: &str, xml: &mut String) {
    for letter in text.chars() {
        match letter {
            '&' => *xml += "&amp;",
            '<' => *xml += "&lt;",
            '>' => *xml += "&gt;",
            '#'..='~' => xml.push(letter),
            '"' if special.contains('"') => *xml += "&quot;",
            _ if special.contains(letter) => _ = write!(xml, "&#{};", letter as u32),
            _ if is_unfit_for_xml(letter) => xml.push(char::REPLACEMENT_CHARACTER),
            _ => xml.push(letter),
        }
    }
}
