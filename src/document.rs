//! The unit of everything that nearkin reads, stores and compares.

use serde::{Deserialize, Serialize};

/// A text with its identity.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Document {
    /// Unique within an index: adding a known id replaces that document.
    pub id: String,
    /// A name to show in results.
    pub title: Option<String>,
    /// Where the original can be read.
    pub url: Option<String>,
    /// What is compared. With [`Unit::Set`](crate::Unit::Set), one item a line.
    pub text: String,
}

impl Document {
    /// A document without title or URL.
    pub fn new(id: impl Into<String>, text: impl Into<String>) -> Self {
        Self { id: id.into(), title: None, url: None, text: text.into() }
    }

    /// Sets the title.
    #[must_use]
    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.title = Some(title.into());
        self
    }

    /// Sets the URL.
    #[must_use]
    pub fn with_url(mut self, url: impl Into<String>) -> Self {
        self.url = Some(url.into());
        self
    }
}
