//! How to read the inputs.

#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub id_field: Option<String>,
    pub text_fields: Vec<String>,
    /// A list field is a set, and becomes a text with one item a line.
    pub lists_are_sets: bool,
    pub split_sections: bool,
    /// Wiki namespaces to take beside the articles: numbers, names, or "all".
    pub namespaces: Vec<String>,
}
