//! Zip archives: which kind of document one holds, and its parts, within a limit on unpacking.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use percent_encoding::percent_decode_str;
use zip::ZipArchive;

use super::{Decode, Extracted, docx, epub, odt, refusals};
use crate::input::limits::{MOST_CONTAINER_BYTES, past_limit};
use crate::{Error, Result};

/// A long illustrated book has a few thousand entries; each costs memory before any is read.
pub const MOST_ENTRIES: usize = 100_000;

pub fn extract(bytes: &[u8], decode: Decode<'_>) -> Result<Extracted> {
    let mut archive = Archive::open(bytes)?;
    let media_type = archive.read_if_present("mimetype")?.unwrap_or_default();
    let open_document = media_type.trim_ascii().strip_prefix(b"application/vnd.oasis.opendocument.");
    let extracted = match open_document {
        Some(kind) if kind.starts_with(b"text") => odt::extract(&mut archive),
        Some(kind) if kind.starts_with(b"spreadsheet") => Err(refusals::spreadsheet()),
        Some(_) => Err(refusals::presentation()),
        None if archive.has(epub::CONTAINER) => epub::extract(&mut archive, decode),
        None if archive.has_under("word/") => docx::extract(&mut archive),
        None if archive.has("content.xml") && archive.has(odt::MANIFEST) => odt::extract(&mut archive),
        None => Err(archive.refusal()),
    }?;
    if extracted.text.is_empty() && archive.has_pictures() {
        return Err(refusals::only_pictures());
    }
    Ok(extracted)
}

pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// By [`key`].
    entries: HashMap<String, usize>,
    /// What may still be unpacked. Entries that are never read, such as pictures, cost nothing.
    allowance_bytes: u64,
}

impl<'a> Archive<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self> {
        // Counted by their signatures, since opening the archive allocates for them all.
        if memchr::memmem::find_iter(bytes, b"PK\x01\x02").nth(MOST_ENTRIES).is_some() {
            return Err(Error::too_large(format!(
                "the archive has more than the limit of {MOST_ENTRIES} entries"
            ))
            .cure("Unpack it and give the folder"));
        }
        let zip = ZipArchive::new(Cursor::new(bytes))
            .map_err(|_| refusals::damaged("its zip directory is cut off or unreadable"))?;
        let names = zip.file_names_raw().map(|name| key(&String::from_utf8_lossy(name)));
        let entries = names.zip(0..).collect();
        Ok(Self { zip, entries, allowance_bytes: MOST_CONTAINER_BYTES as u64 })
    }

    pub fn has(&self, name: &str) -> bool {
        self.entries.contains_key(&key(name))
    }

    fn has_under(&self, prefix: &str) -> bool {
        self.entries.keys().any(|name| name.starts_with(prefix))
    }

    fn has_pictures(&self) -> bool {
        const PICTURES: [&str; 9] = ["png", "jpg", "jpeg", "gif", "tif", "tiff", "bmp", "emf", "webp"];
        let mut names = self.entries.keys().filter(|name| !name.contains("thumbnail"));
        names.any(|name| name.rsplit_once('.').is_some_and(|(_, extension)| PICTURES.contains(&extension)))
    }

    pub fn read(&mut self, name: &str) -> Result<Vec<u8>> {
        self.read_if_present(name)?.filter(|bytes| !bytes.is_empty()).ok_or_else(|| missing(name))
    }

    pub fn read_if_present(&mut self, name: &str) -> Result<Option<Vec<u8>>> {
        let Some(&index) = self.entries.get(&key(name)) else { return Ok(None) };
        if self.zip.by_index_data(index).is_ok_and(|entry| entry.encrypted()) {
            return Err(refusals::password());
        }
        let unreadable = || refusals::damaged(format!("{name:.200} cannot be unpacked"));
        let entry = self.zip.by_index(index).map_err(|_| unreadable())?;
        let size = entry.size();
        // Entries may overlap, so packed bytes are charged too: else one could be worked through for each.
        self.allowance_bytes = (self.allowance_bytes.checked_sub(size.max(entry.compressed_size())))
            .ok_or_else(|| past_limit("what the archive unpacks to", MOST_CONTAINER_BYTES))?;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size as usize + 1).map_err(|_| {
            Error::too_large(format!("there is not enough memory to unpack {name:.200}"))
                .cure("Allow more memory, or use fewer --threads")
        })?;
        // The one byte more reaches the checksum, or shows that the stated size is false.
        match entry.take(size + 1).read_to_end(&mut bytes) {
            Ok(read) if read as u64 == size => Ok(Some(bytes)),
            _ => Err(unreadable()),
        }
    }

    fn refusal(&self) -> Error {
        if self.has_under("xl/") {
            refusals::spreadsheet()
        } else if self.has_under("ppt/") || self.has_under("visio/") {
            refusals::presentation()
        } else if self.has("Index/Document.iwa")
            || self.has("Index.zip")
            || self.has("buildVersionHistory.plist")
        {
            Error::unreadable("this is an Apple Pages, Keynote or Numbers file, which nearkin does not read")
                .cure("Export it as Word or PDF")
        } else {
            Error::unreadable("this is a zip archive, but no DOCX, ODT or EPUB document")
                .cure("Unpack it and give the folder")
        }
    }
}

pub fn missing(name: &str) -> Error {
    refusals::damaged(format!("its part {name:.200} is missing or empty"))
}

/// Writers disagree with their own links on case, on the slash and on what to percent-encode.
pub fn key(name: &str) -> String {
    percent_decode_str(name).decode_utf8_lossy().replace('\\', "/").trim_start_matches('/').to_lowercase()
}

/// The entry that a link in the entry `from` points to. It is only ever looked up in the archive.
pub fn resolve(from: &str, link: &str) -> String {
    let link = link.split('#').next().unwrap_or_default();
    let folder =
        if link.starts_with('/') { "" } else { from.rsplit_once('/').map_or("", |(folder, _)| folder) };
    let mut path = Vec::new();
    for step in folder.split('/').chain(link.split(['/', '\\'])) {
        match step {
            "" | "." => {}
            ".." => drop(path.pop()),
            _ => path.push(step),
        }
    }
    path.join("/")
}

/// A link from a manifest, unless it is longer than any path that a file system would hold.
pub fn link(element: &super::xml::Element<'_>, attribute: &str) -> Option<String> {
    const MOST_LINK_BYTES: usize = 1024;
    element.attribute(attribute).filter(|link| link.len() <= MOST_LINK_BYTES)
}
