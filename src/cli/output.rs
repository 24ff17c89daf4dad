//! Standard output, and files that appear whole or not at all.

use std::fmt::Display;
use std::fs::{File, Permissions};
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use serde::Serialize;
use tempfile::TempPath;

use crate::{Error, Result};

/// Buffered standard output. A closed pipe comes back as an interruption, which ends the run quietly.
pub struct Output {
    stream: BufWriter<Stdout>,
    /// Set on a terminal, where results must appear at once and not run into the progress line.
    progress: Option<ProgressBar>,
}

impl Output {
    pub(super) fn new(progress: &ProgressBar) -> Self {
        let progress = io::stdout().is_terminal().then(|| progress.clone());
        Self { stream: BufWriter::with_capacity(64 << 10, io::stdout()), progress }
    }

    /// Writes text as it is. Users' text in it has been through `report::terminal::safe`.
    pub fn text(&mut self, text: impl Display) -> Result<()> {
        self.write_all(text.to_string().as_bytes()).map_err(Self::failure)
    }

    /// Writes one line of JSON.
    pub fn json(&mut self, value: &impl Serialize) -> Result<()> {
        let mut line = serde_json::to_string(value).map_err(io::Error::from)?;
        // JSON lets DEL and the C1 controls stand unescaped, and a terminal would obey them.
        if memchr::memchr2(0x7f, 0xc2, line.as_bytes()).is_some() && line.contains(char::is_control) {
            let escape =
                |c: char| if c.is_control() { format!("\\u{:04x}", c as u32) } else { c.to_string() };
            line = line.chars().map(escape).collect();
        }
        line.push('\n');
        self.write_all(line.as_bytes()).map_err(Self::failure)
    }

    /// Flushes, so that a failed write is not lost in a destructor.
    pub fn finish(mut self) -> Result<()> {
        self.flush().map_err(Self::failure)
    }

    fn failure(error: io::Error) -> Error {
        Error::from(error).at("standard output")
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(progress) = &self.progress else { return self.stream.write(bytes) };
        progress
            .suspend(|| self.stream.write_all(bytes).and_then(|()| self.stream.flush()).map(|()| bytes.len()))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

/// A file that takes its name on [`commit`](Self::commit). Dropped before that, it leaves nothing.
pub struct AtomicFile {
    stream: BufWriter<File>,
    /// `None` for a device or a pipe, which must be written in place and never replaced.
    draft: Option<TempPath>,
    path: PathBuf,
}

impl AtomicFile {
    pub fn create(path: &Path) -> Result<Self> {
        let failure = |error| Error::io(path, error);
        let existing = path.metadata().ok();
        if existing.as_ref().is_some_and(|file| !file.is_file()) {
            let file = File::options().write(true).open(path).map_err(failure)?;
            return Ok(Self { stream: BufWriter::new(file), draft: None, path: path.into() });
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        let permissions = existing.map_or(Permissions::from_mode(0o666), |file| file.permissions());
        let mut builder = tempfile::Builder::new();
        let draft = builder.prefix(".nearkin-").permissions(permissions).tempfile_in(folder_of(&target));
        let (file, draft) = draft.map_err(failure)?.into_parts();
        Ok(Self { stream: BufWriter::with_capacity(256 << 10, file), draft: Some(draft), path: target })
    }

    pub fn commit(mut self) -> Result<()> {
        let finish = || {
            self.stream.flush()?;
            let Some(draft) = self.draft else { return Ok(()) };
            self.stream.get_ref().sync_all()?;
            draft.persist(&self.path)?;
            File::open(folder_of(&self.path))?.sync_all()
        };
        finish().map_err(|error| Error::io(&self.path, error))
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.write(bytes).map_err(|error| Error::io(&self.path, error).into())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush().map_err(|error| Error::io(&self.path, error).into())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes a whole file through [`AtomicFile`].
pub fn write_file(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(content.as_ref())?;
    file.commit()
}
