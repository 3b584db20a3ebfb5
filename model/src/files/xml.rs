//! XML elements that know their file and line, and attributes as people type them.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::text::{Decoded, decode_text, did_you_mean, quote, tidy};
use super::{limits, paths};
use crate::memory::check_memory;
use crate::{Error, ErrorKind, Message, message};

/// The warnings kept for one file. Past these, the file is of some other format.
pub(crate) const MOST_WARNINGS: usize = 100;

/// What a node or an attribute takes in the parser's tree, with room to grow.
const TREE_BYTES: u64 = 160;

/// An XML file's text.
#[derive(Clone)]
pub(crate) struct File {
    pub(crate) path: PathBuf,
    decoded: Decoded,
}

pub(crate) struct Document<'a> {
    path: &'a Path,
    tree: roxmltree::Document<'a>,
    /// The offset of each line's end. The first `skipped` lines were blank, and not parsed.
    line_ends: Vec<usize>,
    skipped: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    document: &'a Document<'a>,
    node: roxmltree::Node<'a, 'a>,
}

/// Whether a file starts as XML does, in any encoding that is read.
pub(crate) fn is_xml(bytes: &[u8]) -> bool {
    let mut start = bytes.iter().filter(|it| !b"\0\t\n\r \xBB\xBF\xEF\xFE\xFF".contains(it));
    start.next() == Some(&b'<')
        && start.next().is_some_and(|it| it.is_ascii_alphabetic() || b"?!".contains(it))
}

impl File {
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        Self::decode(path, &paths::read(path, limits::XML_FILE_BYTES)?)
    }

    pub(crate) fn decode(path: &Path, bytes: &[u8]) -> Result<Self, Error> {
        let decoded = paths::check_length(bytes.len() as u64, limits::XML_FILE_BYTES)
            .and_then(|()| decode_text(bytes));
        Ok(Self { path: path.to_owned(), decoded: decoded.map_err(|it| it.in_file(path))? })
    }

    /// What decoding had to say.
    pub(crate) fn warnings(&self) -> Vec<Message> {
        self.decoded.warning.iter().map(|it| message![self.path.display(), ": {it}"]).collect()
    }

    pub(crate) fn parse(&self) -> Result<Document<'_>, Error> {
        let whole = &self.decoded.text;
        let text = whole.trim();
        let skipped = whole[..whole.len() - whole.trim_start().len()].matches('\n').count();
        let refuse = |cause: &str| Error::new(cause).in_file(&self.path);
        if text.is_empty() {
            return Err(refuse("the file is empty"));
        }
        if !text.starts_with('<') {
            return Err(refuse("this is not XML"));
        }
        // The parser compares each attribute of an element with all the others.
        if most_attributes(text) > limits::XML_ATTRIBUTES {
            return Err(refuse(&format!(
                "an element has over {} attributes",
                limits::XML_ATTRIBUTES
            )));
        }
        let count = |mark| text.bytes().filter(|&it| it == mark).count() as u64;
        let nodes = (2 * count(b'<')).min(limits::XML_NODES.into()).max(count(b'<'));
        check_memory(TREE_BYTES * (nodes + count(b'=')) + 16 * count(b'\n') + text.len() as u64)
            .map_err(|error| error.in_file(&self.path))?;
        // Only entities can make a file grow as it is read.
        let allow_dtd = !text.contains("<!ENTITY");
        let options = roxmltree::ParsingOptions {
            nodes_limit: limits::XML_NODES,
            allow_dtd,
            ..Default::default()
        };
        let tree = roxmltree::Document::parse_with_options(text, options)
            .map_err(|fault| malformed(&fault, text, skipped).in_file(&self.path))?;
        let line_ends = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let document = Document { path: &self.path, tree, line_ends, skipped };
        let too_deep =
            |node: &roxmltree::Node| node.ancestors().nth(limits::XML_DEPTH + 1).is_some();
        if let Some(node) = document.tree.descendants().filter(|it| it.is_element()).find(too_deep)
        {
            return Err(Element { document: &document, node }.error(nested_too_deep()));
        }
        Ok(document)
    }
}

fn nested_too_deep() -> String {
    format!("elements nest over the limit of {} deep", limits::XML_DEPTH)
}

/// The first line on which tags nest over the limit, by a rough count that is only good for a message.
fn line_too_deep(text: &str) -> Option<usize> {
    let mut depth = 0usize;
    let (offset, _) = text.match_indices(['<', '/']).find(|&(offset, _)| {
        match &text.as_bytes()[offset..] {
            [b'<', b'/', ..] | [b'/', b'>', ..] => depth = depth.saturating_sub(1),
            [b'<', b'!' | b'?', ..] | [b'/', ..] => {}
            _ => depth += 1,
        }
        depth > limits::XML_DEPTH + 1
    })?;
    Some(text[..=offset].lines().count())
}

/// The attributes of the element that has most.
fn most_attributes(mut text: &str) -> usize {
    let after = |text: &'_ str, end: &str| text.find(end).map_or(text.len(), |at| at + end.len());
    let mut most = 0;
    while let Some((_, tag)) = text.split_once('<') {
        let unread = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")];
        if let Some((_, end)) = unread.iter().find(|(start, _)| tag.starts_with(start)) {
            text = &tag[after(tag, end)..];
            continue;
        }
        // No value holds a `<`, so a stray quote cannot hide the tags after it.
        let (mut tag, rest) = tag.split_at(tag.find('<').unwrap_or(tag.len()));
        let mut attributes = 0;
        while let Some(at) = tag.find(['"', '\'', '>']).filter(|&at| !tag[at..].starts_with('>')) {
            let (quote, value) = tag[at..].split_at(1);
            (tag, attributes) = (&value[after(value, quote)..], attributes + 1);
        }
        (text, most) = (rest, most.max(attributes));
    }
    most
}

fn malformed(fault: &roxmltree::Error, text: &str, skipped: usize) -> Error {
    use roxmltree::Error::*;
    let (line, cause) = match fault {
        DtdDetected => (
            text.lines().position(|line| line.contains("<!DOCTYPE")).unwrap_or(0) + 1,
            "a DOCTYPE with entities is not read; write them out".into(),
        ),
        // The parser says the same of elements that nest very deep.
        NodesLimitReached if let Some(line) = line_too_deep(text) => (line, nested_too_deep()),
        NodesLimitReached => {
            return ErrorKind::TooLarge
                .because(format!("over the limit of {} XML nodes", limits::XML_NODES));
        }
        UnclosedRootNode | UnexpectedEndOfStream | NoRootNode => {
            (text.lines().count(), "the XML ends before its root element is closed".into())
        }
        _ => {
            let position = fault.pos();
            let what = fault.to_string().replace(&format!(" at {position}"), "");
            let what: String = what.chars().take(160).filter(|c| !c.is_control()).collect();
            (position.row as usize, format!("bad XML at column {}: {what}", position.col))
        }
    };
    Error::new(cause).at(format!("line {}", line + skipped))
}

impl Document<'_> {
    /// How many elements and attributes it has.
    pub(crate) fn parts(&self) -> u64 {
        let elements = self.tree.descendants().filter(|it| it.is_element());
        elements.map(|it| 1 + it.attributes().len() as u64).sum()
    }

    pub(crate) fn root(&self) -> Element<'_> {
        Element { document: self, node: self.tree.root_element() }
    }
}

impl<'a> Element<'a> {
    pub(crate) fn tag(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub(crate) fn is(self, tag: &str) -> bool {
        self.tag().eq_ignore_ascii_case(tag)
    }

    pub(crate) fn file(self) -> &'a Path {
        self.document.path
    }

    /// `line 12`.
    pub(crate) fn place(self) -> String {
        format!("line {}", self.line())
    }

    pub(crate) fn line(self) -> usize {
        let Document { line_ends, skipped, .. } = self.document;
        let start = self.node.range().start;
        line_ends.partition_point(|&end| end < start) + skipped + 1
    }

    /// Each attribute's name and value, as written.
    pub(crate) fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.node
            .attributes()
            .filter(|it| it.namespace().is_none())
            .map(|it| (it.name(), it.value()))
    }

    /// The text between its tags.
    pub(crate) fn content(self) -> String {
        self.node.children().filter(|it| it.is_text()).filter_map(|it| it.text()).collect()
    }

    /// An error at this element, which it calls by its tag and any name.
    pub(crate) fn error(self, cause: impl Display) -> Error {
        Error::new(cause).at(self.label()).in_file(self.file())
    }

    /// `line 12: tile "grass"`.
    pub(crate) fn label(self) -> String {
        match self.text("name") {
            Some(name) => format!("{}: {} {}", self.place(), self.tag(), quote(&name)),
            None => self.place(),
        }
    }

    pub(crate) fn warn(self, warnings: &mut Vec<Message>, cause: impl FnOnce() -> String) {
        warn(warnings, || self.error(cause()));
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(|it| it.is_element()).map(move |node| Self { node, ..self })
    }

    /// The children with one of `tags`. Any other gets a warning.
    pub(crate) fn children_among(self, tags: &[&str], warnings: &mut Vec<Message>) -> Vec<Self> {
        let (known, unknown): (Vec<_>, _) =
            self.children().partition(|child| tags.iter().any(|tag| child.is(tag)));
        for child in unknown {
            child.warn(warnings, || {
                let hint = did_you_mean(child.tag(), tags.iter().copied());
                format!("<{}> is ignored inside <{}>{hint}", child.tag(), self.tag())
            });
        }
        known
    }

    /// Warns of each attribute that is not among `known`.
    pub(crate) fn expect_attributes(self, known: &[&str], warnings: &mut Vec<Message>) {
        for (name, _) in self.attributes() {
            if !known.iter().any(|it| it.eq_ignore_ascii_case(name)) {
                self.warn(warnings, || {
                    let hint = did_you_mean(name, known.iter().copied());
                    format!(
                        "<{}> has no attribute {}, so it is ignored{hint}",
                        self.tag(),
                        quote(name)
                    )
                });
            }
        }
    }

    /// An attribute without stray spaces, whatever the letter case of its name. Blank is absent.
    pub(crate) fn text(self, name: &str) -> Option<String> {
        let found = self.node.attributes().find(|it| it.name().eq_ignore_ascii_case(name));
        found.map(|it| tidy(it.value())).filter(|value| !value.is_empty())
    }

    pub(crate) fn required(self, name: &str) -> Result<String, Error> {
        self.text(name).ok_or_else(|| self.error(format!("<{}> needs a {name:?}", self.tag())))
    }

    /// An attribute that `parse` understands, or an error that says it must be `expected`.
    pub(crate) fn parsed<T>(
        self,
        name: &str,
        expected: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        let Some(value) = self.text(name) else { return Ok(None) };
        let wrong = || self.error(format!("{name}={} must be {expected}", quote(&value)));
        parse(&value).ok_or_else(wrong).map(Some)
    }

    pub(crate) fn whole_number<T: FromStr>(self, name: &str) -> Result<Option<T>, Error> {
        self.parsed(name, "a whole number, 0 or more", |value| value.parse().ok())
    }

    pub(crate) fn flag(self, name: &str) -> Result<Option<bool>, Error> {
        self.parsed(name, "true or false", parse_flag)
    }
}

pub(crate) fn warn(warnings: &mut Vec<Message>, warning: impl FnOnce() -> Error) {
    if warnings.len() < MOST_WARNINGS {
        warnings.push((&warning()).into());
    }
}

pub(crate) fn parse_flag(value: &str) -> Option<bool> {
    match value.to_ascii_lowercase().as_str() {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}
