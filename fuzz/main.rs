//! Coverage-guided fuzzing of nearkin's own parsers. `fuzz/run` builds this and runs each target.
//!
//! In an ordinary build, `fuzz TARGET FILE...` runs a target on saved inputs.

#![allow(unexpected_cfgs, reason = "only fuzz/run sets `fuzzing`")]

#[cfg(fuzzing)]
mod libfuzzer;
mod targets;

use std::process::ExitCode;

use targets::TARGETS;

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let wanted = arguments.next().unwrap_or_default();
    let Some(&(_, target)) = TARGETS.iter().find(|(name, _)| *name == wanted) else {
        eprintln!("Name a target: {}", TARGETS.map(|(name, _)| name).join(", "));
        return ExitCode::from(2);
    };
    // With one thread, the same input always takes the same path.
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("the pool is not yet in use");
    run(target, arguments)
}

#[cfg(fuzzing)]
use libfuzzer::run;

#[cfg(not(fuzzing))]
fn run(target: targets::Target, files: impl Iterator<Item = String>) -> ExitCode {
    for file in files {
        target(&std::fs::read(&file).unwrap_or_else(|error| panic!("{file}: {error}")));
    }
    ExitCode::SUCCESS
}

#[test]
fn every_target_passes_its_seeds_and_their_beginnings() {
    for (name, target) in TARGETS {
        for file in std::fs::read_dir(format!("{}/fuzz/seeds/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap() {
            let seed = std::fs::read(file.unwrap().path()).unwrap();
            (0..=seed.len()).rev().step_by(7).for_each(|length| target(&seed[..length]));
        }
    }
}
