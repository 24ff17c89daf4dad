//! Lets the `rocksdb` crate link against an older system library.

use std::path::Path;

/// The crate refers to this destructor, which RocksDB 7 lacks. nearkin never calls it.
const NEWER_SYMBOL: &str = "rocksdb_write_buffer_manager_destroy";

pub(crate) fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=ROCKSDB_LIB_DIR");
    let Some(folder) = std::env::var_os("ROCKSDB_LIB_DIR") else { return };
    let library = ["librocksdb.so", "librocksdb.a"]
        .iter()
        .find_map(|name| std::fs::read(Path::new(&folder).join(name)).ok());
    let names_symbol = |bytes: &[u8]| bytes.windows(NEWER_SYMBOL.len()).any(|w| w == NEWER_SYMBOL.as_bytes());
    if library.is_some_and(|bytes| !names_symbol(&bytes)) {
        println!("cargo::rustc-link-arg=-Wl,--defsym={NEWER_SYMBOL}=0");
    }
}
