//! Tuning reports and S-curves, for terminals and browsers.

mod command;
pub mod curve;
mod page;
mod table;
mod text;

pub use command::{Application, Target};
pub use page::html;
pub use text::terminal;
