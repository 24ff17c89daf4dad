//! Linker arguments do not pass from a library to its users, so the library's script runs here too.

#[path = "../build.rs"]
mod library;

fn main() {
    library::main();
}
