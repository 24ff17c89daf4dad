//! Finding the sources of copied passages.
