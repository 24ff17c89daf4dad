//! How to read the inputs.

use encoding_rs::Encoding;

use super::Format;

#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// `None` tells each file's format by its content and name.
    pub format: Option<Format>,
    /// The encoding of text without a byte-order mark. `None` detects it.
    pub encoding: Option<&'static Encoding>,
    pub id_field: Option<String>,
    pub text_fields: Vec<String>,
    /// A list field is a set, and becomes a text with one item a line.
    pub lists_are_sets: bool,
    /// What stands between the items of a set that is written as one string.
    pub item_separator: Option<String>,
    pub split_sections: bool,
    /// Wiki namespaces to take beside the articles: numbers, names, or "all".
    pub namespaces: Vec<String>,
}
