//! `nearkin-query tune`.

use nearkin::internal::cli::Run;
use nearkin::{Error, Result};

/// tune
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _run: &Run) -> Result<()> {
    Err(Error::invalid("not built yet"))
}
