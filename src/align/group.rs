//! Pieces to passages: neighbours are joined, and what chance could explain is dropped.

use std::ops::Range;

use super::chain::Piece;

/// The evidence that makes an edited passage.
const PASSAGE_NATS: f64 = 50.0;
/// Pieces that are this close in both texts are one passage...
const NEAR_WORDS: f64 = 8.0;
/// ...and the more they are edited, the further apart they may be.
const NEAR_WORDS_PER_LOOSENESS: f64 = 40.0;
/// Copiers leave out more than they put in.
const THEIR_GAP_FACTOR: f64 = 2.0;
/// A piece cannot reach across more words than its evidence pays for.
const GAP_WORDS_PER_NAT: f64 = 2.0;
/// Pieces that point elsewhere may stand between two that belong together.
const MOST_STRAY_PIECES: usize = 4;

/// A digest is a close series of short pieces from all over their text, as in a summary.
const DIGEST_GAP_WORDS: usize = 25;
/// With a piece longer than this, a series is no digest: each piece stands for itself.
const LONGEST_DIGEST_PIECE_WORDS: usize = 50;
/// Weaker pieces play no part in a digest.
const DIGEST_PIECE_NATS: f64 = 12.0;
const DIGEST_NATS: f64 = 80.0;
const DIGEST_NATS_PER_WORD: f64 = 0.8;
/// A digest draws on at most so many words of theirs for each of its own.
const MOST_DIGEST_RATIO: usize = 40;

pub fn passages(pieces: Vec<Piece>, is_long_enough: impl Fn(&Range<usize>) -> bool) -> Vec<Piece> {
    let mut pieces = join_neighbours(pieces);
    pieces.retain(|piece| piece.is_certain || piece.nats >= DIGEST_PIECE_NATS);
    let mut passages = Vec::new();
    for series in pieces.chunk_by(|a, b| b.span.ours.start - a.span.ours.end <= DIGEST_GAP_WORDS) {
        match digest(series) {
            Some(digest) => passages.push(digest),
            None => passages.extend(
                series.iter().filter(|piece| piece.is_certain || piece.nats >= PASSAGE_NATS).cloned(),
            ),
        }
    }
    passages.retain(|passage| is_long_enough(&passage.span.ours));
    passages
}

fn join_neighbours(pieces: Vec<Piece>) -> Vec<Piece> {
    let mut joined: Vec<Piece> = Vec::new();
    for mut piece in pieces {
        while let Some(back) =
            joined.iter().rev().take(MOST_STRAY_PIECES + 1).position(|earlier| are_near(earlier, &piece))
        {
            joined.truncate(joined.len() - back);
            piece.absorb(&joined.remove(joined.len() - 1));
        }
        joined.push(piece);
    }
    joined
}

fn are_near(earlier: &Piece, later: &Piece) -> bool {
    let (ours, theirs) =
        (gap(&earlier.span.ours, &later.span.ours), gap(&earlier.span.theirs, &later.span.theirs));
    let reach = NEAR_WORDS + NEAR_WORDS_PER_LOOSENESS * earlier.looseness().max(later.looseness());
    ours <= reach
        && theirs <= reach * THEIR_GAP_FACTOR
        && ours + theirs <= GAP_WORDS_PER_NAT * earlier.nats.min(later.nats)
}

fn gap(a: &Range<usize>, b: &Range<usize>) -> f64 {
    a.start.max(b.start).saturating_sub(a.end.min(b.end)) as f64
}

fn digest(series: &[Piece]) -> Option<Piece> {
    let (first, rest) = series.split_first().filter(|(_, rest)| !rest.is_empty())?;
    let mut whole = first.clone();
    rest.iter().for_each(|piece| whole.absorb(piece));
    let words = whole.span.ours.len();
    let is_digest = series.iter().all(|piece| piece.span.ours.len() <= LONGEST_DIGEST_PIECE_WORDS)
        && whole.nats >= DIGEST_NATS.max(DIGEST_NATS_PER_WORD * words as f64)
        && whole.span.theirs.len() <= MOST_DIGEST_RATIO * words;
    is_digest.then_some(whole)
}
