//! Checks and comparisons for people: on the terminal, as a table and as a page.

mod attribution;
mod markup;
mod page;
mod table;
mod terminal;
mod wording;

pub use page::{Folio, SCRIPT, STYLE, fragment, page};
pub use table::Ranking;
pub use terminal::describe;
pub use wording::{CAUTION, percent};
