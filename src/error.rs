//! The one error type. A message reads "place: cause. Cure."

use std::fmt;
use std::io;
use std::path::Path;

/// The result of every fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for programs. The message is for people and may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system refused a read or a write.
    Io,
    /// A file or an index does not exist.
    NotFound,
    /// An argument is out of range, or contradicts another or the index.
    Invalid,
    /// An input is damaged, or in a form that cannot be read.
    Unreadable,
    /// An input is past one of the documented limits.
    TooLarge,
    /// Another writer holds the index.
    Locked,
    /// The index fails a checksum or contradicts itself.
    Damaged,
    /// The index was written by a later version of nearkin.
    NewerFormat,
    /// The work was cancelled, or whoever read its output went away.
    Interrupted,
}

/// A failure with its place, its cause and, where there is one, its cure.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    place: Option<String>,
    cause: String,
    cure: Option<String>,
}

impl Error {
    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }
}

#[doc(hidden)]
impl Error {
    /// `cause` starts in lower case and has no closing full stop.
    pub fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, place: None, cause: cause.into(), cure: None }))
    }

    pub fn invalid(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, cause)
    }

    pub fn unreadable(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unreadable, cause)
    }

    pub fn too_large(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::TooLarge, cause)
    }

    pub fn interrupted() -> Self {
        Self::new(ErrorKind::Interrupted, "interrupted")
    }

    /// A failed operation on the file at `path`.
    pub fn io(path: impl AsRef<Path>, error: io::Error) -> Self {
        Self::from(error).at(path.as_ref().display())
    }

    /// Names the place, unless a more exact one was named closer to the fault.
    #[must_use]
    pub fn at(mut self, place: impl fmt::Display) -> Self {
        self.0.place.get_or_insert_with(|| place.to_string());
        self
    }

    /// `cure` is a sentence that starts with a capital and has no closing full stop.
    #[must_use]
    pub fn cure(mut self, cure: impl Into<String>) -> Self {
        self.0.cure = Some(cure.into());
        self
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        use io::ErrorKind as Io;
        let error = match error.downcast::<Self>() {
            Ok(ours) => return ours,
            Err(error) => error,
        };
        let io = |cause: &str| Self::new(ErrorKind::Io, cause);
        match error.kind() {
            Io::NotFound => Self::new(ErrorKind::NotFound, "no such file or folder").cure("Check the path"),
            Io::IsADirectory => io("this is a folder").cure("Give a file's name"),
            Io::BrokenPipe => Self::interrupted(),
            Io::PermissionDenied => io("permission denied").cure("Check its owner and permissions"),
            Io::StorageFull => io("the disk is full").cure("Free some space and run the command again"),
            Io::InvalidData | Io::UnexpectedEof => Self::unreadable(error.to_string()),
            _ => io(&error.to_string()),
        }
    }
}

/// Lets an error pass through `Read` and `Write` adapters and come out whole.
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::other(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.0.place {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.0.cause)?;
        self.0.cure.as_ref().map_or(Ok(()), |cure| write!(f, ". {cure}."))
    }
}

impl std::error::Error for Error {}
