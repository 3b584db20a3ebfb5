//! The classes of a Tiled project. A map holds only the members that differ from their defaults.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::json;
use super::node::Node;
use crate::files::json::Json;
use crate::files::{self, limits, paths};
use crate::order::grouped;
use crate::{Error, Message, message};

/// The most properties that one tile has, with all members. It also ends a class that holds itself.
const MOST_MEMBERS: usize = 256;

/// The members of each class, as properties with their defaults.
#[derive(Clone, Default)]
pub(crate) struct Classes(FxHashMap<String, Vec<Node>>);

impl Classes {
    /// Those of the project in the nearest folder around `file`, if there is one.
    pub(crate) fn around(file: &Path, warnings: &mut Vec<Message>) -> Self {
        let Some(project) = project_around(file) else { return Self::default() };
        Self::read(&project).unwrap_or_else(|error| {
            warnings.push(message![&error.in_file(&project), "; its classes are not known"]);
            Self::default()
        })
    }

    fn read(project: &Path) -> Result<Self, Error> {
        let root = files::json::parse::<Json>(&paths::read(project, limits::LEVEL_FILE_BYTES)?)?.0;
        let member = |member: &Json| {
            let class = member.get("propertyType").map(Json::to_string).unwrap_or_default();
            json::node("property", member).with("propertytype", class)
        };
        let class = |class: &Json| {
            let members = items(class, "members").iter().take(MOST_MEMBERS).map(member);
            Some((class.get("name")?.to_string(), Vec::from_iter(members)))
        };
        Ok(Self(items(&root, "propertyTypes").iter().filter_map(class).collect()))
    }

    /// Adds the classes that only `other` has.
    pub(super) fn add(&mut self, other: Self) {
        other.0.into_iter().for_each(|(name, members)| _ = self.0.entry(name).or_insert(members));
    }

    fn members(&self, class: &str) -> &[Node] {
        self.0.get(class).map_or(&[], Vec::as_slice)
    }

    /// The properties of a tile or an object, and those that it has from its class. The members of a
    /// class follow it, as `PROPERTY.MEMBER`.
    pub(super) fn properties<'a>(&'a self, holder: &'a Node) -> Vec<(String, &'a Node)> {
        let own = holder.inside("properties");
        let most = own.len() + MOST_MEMBERS;
        // Each comes with all that give it a value, from the one that wins.
        let mut found = self.overlaid("", own, holder.class());
        let mut done = 0;
        while done < found.len() && found.len() < most {
            let (name, values) = &found[done];
            let class = values.iter().find_map(|it| it.get("propertytype")).unwrap_or_default();
            let own = values.iter().flat_map(|&it| it.inside("properties")).collect();
            let members = self.overlaid(&format!("{name}."), own, class);
            found.extend(members);
            done += 1;
        }
        found.into_iter().map(|(name, values)| (name, values[0])).collect()
    }

    /// Gives the members of the classes in a tree of JSON the types that XML would state. Where the
    /// project does not tell, a text that names a file from `folder` is taken for a path.
    pub(super) fn type_members(&self, node: &mut Node, folder: &Path) {
        if is_class(node) {
            let declared = self.members(node.get("propertytype").unwrap_or_default());
            for member in node.children.iter_mut().flat_map(|it| &mut it.children) {
                let value = member.get("value").unwrap_or_default();
                let is_file = || {
                    Path::new(value).extension().is_some() && paths::find(folder, value).is_some()
                };
                match declared.iter().find(|it| it.name() == member.name()) {
                    Some(known) if is_class(known) == is_class(member) => {
                        for name in ["type", "propertytype"] {
                            let told = known.get(name).filter(|it| !it.is_empty());
                            told.into_iter().for_each(|it| member.set(name, it));
                        }
                    }
                    None if member.get("type") == Some("string") && is_file() => {
                        member.set("type", "file");
                    }
                    _ => {}
                }
            }
        }
        node.children.iter_mut().for_each(|child| self.type_members(child, folder));
    }

    /// The properties of each name, which are one's `own` and then those of a `class`.
    fn overlaid<'a>(
        &'a self,
        prefix: &str,
        own: Vec<&'a Node>,
        class: &str,
    ) -> Vec<(String, Vec<&'a Node>)> {
        let all = own.into_iter().chain(self.members(class)).filter(|it| it.tag == "property");
        let named = grouped(all.map(|it| (it.name(), it)));
        named.into_iter().map(|(name, values)| (format!("{prefix}{name}"), values)).collect()
    }
}

/// Whether a tree has a property that is a class.
pub(super) fn are_in(node: &Node) -> bool {
    is_class(node) || node.children.iter().any(are_in)
}

fn is_class(node: &Node) -> bool {
    ["property", "item"].contains(&&node.tag[..]) && node.get("type") == Some("class")
}

fn items<'a>(object: &'a Json, key: &str) -> &'a [Json] {
    if let Some(Json::List(items)) = object.get(key) { items } else { &[] }
}

/// No map names its project, which lies above it by custom.
fn project_around(file: &Path) -> Option<PathBuf> {
    let whole = files::bundle::tidied(&std::path::absolute(file).ok()?);
    whole.ancestors().skip(1).find_map(|folder| paths::with_extension(folder, "tiled-project"))
}
