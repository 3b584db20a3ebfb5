//! The library's messages in the words of the page.

use wfclab_model::internal::{Message, Setting};

const PAGE: &str = include_str!("../page/index.html");

/// A message with each setting as the label of its field, and no advice on those that have none.
pub(crate) fn worded(message: impl Into<Message>) -> String {
    let text = message.into().worded(|setting| Some(format!("“{}”", label(setting)?)));
    // The page's status says so, and more plainly.
    text.strip_prefix("unsatisfiable: ").unwrap_or(&text).to_owned()
}

/// The text that stands before a setting's field.
fn label(setting: Setting) -> Option<&'static str> {
    if setting == Setting::pin {
        // The field of that name picks a whole map, and advice means single cells.
        return None;
    }
    let (before, _) = PAGE.split_once(&format!(" name=\"{}\"", setting.name()))?;
    Some(before.rsplit_once('<')?.0.rsplit_once('>')?.1.trim())
}

#[cfg(test)]
mod tests {
    use wfclab_model::{advice, message};

    use super::*;

    #[test]
    fn a_setting_is_its_label_and_advice_needs_a_field() {
        let told = message![
            message![Setting::floor, " `Settings::n`: try ", Setting::patch, " 8"],
            advice![", more ", Setting::also, " at another ", Setting::seed],
            advice![" or ", Setting::adjacent],
        ];
        assert_eq!(worded(told), "“Border” `Settings::n`: try “Patch size” 8 or “Pairs only”");
        for label in Setting::ALL.iter().filter_map(|&it| label(it)) {
            assert!(label.starts_with(char::is_uppercase) && label.len() < 20, "{label:?}");
        }
    }
}
