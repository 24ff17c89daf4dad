//! Results for people and programs: terminal, CSV and HTML.

pub mod chart;
pub mod check;
pub mod csv;
pub mod html;
pub mod pairs;
pub mod profile;
pub mod terminal;
pub mod tune;
