//! Results for people and programs: terminal, CSV and HTML.

pub mod chart;
pub mod check;
pub mod csv;
pub mod dedup;
pub mod html;
pub mod pairs;
pub mod profile;
pub mod similar;
pub mod stats;
pub mod terminal;
pub mod tune;
