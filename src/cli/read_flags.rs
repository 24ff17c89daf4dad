//! The flags of every command that reads INPUT.

use std::path::PathBuf;

use crate::input::{Input, ReadOptions};
use crate::{Result, Unit};

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Reading input")]
pub struct ReadFlags {}

impl ReadFlags {
    pub fn options(&self, unit: Unit) -> Result<ReadOptions> {
        Ok(ReadOptions { lists_are_sets: unit == Unit::Set, ..ReadOptions::default() })
    }

    pub fn open(&self, paths: &[PathBuf], unit: Unit) -> Result<Input<'static>> {
        Input::paths(paths, self.options(unit)?)
    }
}
