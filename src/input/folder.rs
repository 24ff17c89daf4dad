//! Which files of a folder are read.

use std::collections::HashSet;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::LazyLock;

use rustix::io::Errno;
use walkdir::{DirEntry, WalkDir};
use wildmatch::WildMatch;

use super::source::{Content, Listing, Source, name_of};
use crate::{Error, Result};

/// Every index holds a file of this name.
const INDEX_MARKER: &str = "NEARKIN";

static HIDDEN_NAMES: LazyLock<Vec<WildMatch>> = LazyLock::new(|| {
    // Windows hides these by an attribute, which copying loses.
    let of_windows = ["~$*", "desktop.ini", "thumbs.db"];
    let of_spark = ["_SUCCESS", "_metadata", "_common_metadata", "_committed_*", "_started_*"];
    let beside_dumps = ["SHA256SUMS", "*-md5sums.txt", "*-sha1sums.txt", "*-multistream-index*"];
    [&[".*"][..], &of_windows, &of_spark, &beside_dumps]
        .concat()
        .into_iter()
        .map(WildMatch::new_case_insensitive)
        .collect()
});

/// Adds the files under `root`, each folder's entries sorted by name.
pub fn list(root: &Path, listing: &mut Listing) -> Result<()> {
    if is_index(root) {
        return Err(
            Error::invalid("this is an index, not a folder of documents").cure("Give it with --index")
        );
    }
    let files_before = listing.sources.len();
    // Links can lead to one folder by exponentially many ways without forming a loop.
    let mut folders_seen = HashSet::new();
    let mut is_new =
        |path: &Path| path.metadata().map_or(true, |it| folders_seen.insert((it.dev(), it.ino())));
    let mut walk = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
    while let Some(entry) = walk.next() {
        match entry.and_then(|entry| Ok((entry.metadata()?, entry))) {
            Ok((about, entry)) if about.is_dir() => {
                if is_hidden(&entry) || is_index(entry.path()) || !is_new(entry.path()) {
                    listing.skipped_files += 1;
                    walk.skip_current_dir();
                }
            }
            Ok((about, entry)) if about.is_file() && !is_hidden(&entry) => {
                let name = name_of(entry.path()).into();
                let content = Content::File(entry.into_path());
                listing.sources.push(Source { name, content, bytes: about.len(), in_folder: true });
            }
            Ok(_) => listing.skipped_files += 1,
            Err(error) => note_failure(root, error, listing),
        }
    }
    if listing.sources.len() == files_before {
        listing.warnings.push(format!("{}: the folder holds no files to read", name_of(root)));
    }
    Ok(())
}

fn note_failure(root: &Path, error: walkdir::Error, listing: &mut Listing) {
    let path = error.path().unwrap_or(root).to_owned();
    let (name, is_wanted) = (name_of(&path), error.depth() == 0 || !has_hidden_name(&path));
    let is_loop = |error: &std::io::Error| Errno::from_io_error(error) == Some(Errno::LOOP);
    match error.into_io_error().filter(|error| is_wanted && !is_loop(error)) {
        None => listing.skipped_files += 1,
        Some(error) if error.kind() == std::io::ErrorKind::NotFound => {
            listing.skipped_files += 1;
            listing.warnings.push(format!("{name}: skipped a link that leads nowhere"));
        }
        Some(error) => {
            let content = Content::Unlisted(error.into());
            listing.sources.push(Source { name: name.into(), content, bytes: 0, in_folder: true });
        }
    }
}

fn is_index(folder: &Path) -> bool {
    folder.join(INDEX_MARKER).is_file()
}

fn is_hidden(entry: &DirEntry) -> bool {
    entry.depth() > 0 && has_hidden_name(entry.path())
}

fn has_hidden_name(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    HIDDEN_NAMES.iter().any(|pattern| pattern.matches(&name))
}
