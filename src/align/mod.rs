//! Two texts to the passages that they share.
