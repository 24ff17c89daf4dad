//! All near-duplicate pairs, and clusters of them.
