//! `nearkin-index stats`.

use nearkin::internal::cli::Run;
use nearkin::{Error, Result};

/// stats
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _run: &Run) -> Result<()> {
    Err(Error::invalid("not built yet"))
}
