//! Pieces to passages: neighbours are joined, and what the judge does not accept is dropped.

use std::ops::Range;

use super::chain::Piece;
use super::verdict::Judge;

/// Pieces that are this close in both texts are one passage...
const NEAR_WORDS: f64 = 3.1;
/// ...and the more they are edited, the further apart they may be.
const NEAR_WORDS_PER_LOOSENESS: f64 = 43.0;
/// Copiers leave out more than they put in.
const THEIR_GAP_FACTOR: f64 = 4.7;
/// A piece cannot reach across more words than its evidence pays for.
const GAP_WORDS_PER_NAT: f64 = 1.0;
/// Pieces that point elsewhere may stand between two that belong together.
const MOST_STRAY_PIECES: usize = 4;

/// A digest is a close series of short pieces from all over their text, as in a summary.
const DIGEST_GAP_WORDS: usize = 20;
const LEAST_DIGEST_PIECES: usize = 3;
/// A longer piece stands for itself.
const LONGEST_DIGEST_PIECE_WORDS: usize = 60;
/// Weaker pieces play no part in a digest.
const DIGEST_PIECE_NATS: f64 = 13.0;

pub fn passages(pieces: &[Piece], judge: &Judge) -> Vec<Piece> {
    let mut groups = join_neighbours(pieces);
    groups.retain(|group| group.is_certain || group.nats >= DIGEST_PIECE_NATS || judge.is_close_copy(group));
    let mut passages = Vec::new();
    // Quotations with comments between them are how a source should be used, and no digest.
    let may_be_digested =
        |group: &Piece| group.span.ours.len() <= LONGEST_DIGEST_PIECE_WORDS && !judge.is_quoted(group);
    let follow = |a: &Piece, b: &Piece| {
        b.span.ours.start - a.span.ours.end <= DIGEST_GAP_WORDS && may_be_digested(a) && may_be_digested(b)
    };
    for series in groups.chunk_by(follow) {
        if let Some(digest) = as_one(series).filter(|whole| judge.is_digest(whole)) {
            passages.push(digest);
            continue;
        }
        for group in series {
            if judge.is_passage(group) {
                passages.push(group.clone());
            } else {
                // Doubtful neighbours must not take a true copy down with them.
                let stands_alone = |piece: &&Piece| {
                    (piece.is_certain && judge.is_long_enough(&piece.span.ours)) || judge.is_passage(piece)
                };
                passages.extend(within(pieces, &group.span.ours).iter().filter(stands_alone).cloned());
            }
        }
    }
    passages
}

fn within<'a>(pieces: &'a [Piece], words: &Range<usize>) -> &'a [Piece] {
    let before = |position| pieces.partition_point(|piece| piece.span.ours.start < position);
    &pieces[before(words.start)..before(words.end)]
}

fn join_neighbours(pieces: &[Piece]) -> Vec<Piece> {
    let mut joined: Vec<Piece> = Vec::new();
    for mut piece in pieces.iter().cloned() {
        while let Some(back) = joined
            .iter()
            .rev()
            .take(MOST_STRAY_PIECES + 1)
            .position(|earlier| belong_together(earlier, &piece))
        {
            joined.truncate(joined.len() - back);
            piece.absorb(&joined.remove(joined.len() - 1));
        }
        joined.push(piece);
    }
    joined
}

fn belong_together(earlier: &Piece, later: &Piece) -> bool {
    let (a, b) = (&earlier.span, &later.span);
    let (ours, theirs) = (gap(&a.ours, &b.ours), gap(&a.theirs, &b.theirs));
    let reach = NEAR_WORDS + NEAR_WORDS_PER_LOOSENESS * earlier.looseness().max(later.looseness());
    // A name that we repeat and they have once is one piece of evidence, not several.
    let their_words = a.theirs.end.max(b.theirs.end) - a.theirs.start.min(b.theirs.start);
    ours <= reach
        && theirs <= reach * THEIR_GAP_FACTOR
        && ours + theirs <= GAP_WORDS_PER_NAT * earlier.nats.min(later.nats)
        && earlier.equal_words + later.equal_words <= their_words
}

fn gap(a: &Range<usize>, b: &Range<usize>) -> f64 {
    a.start.max(b.start).saturating_sub(a.end.min(b.end)) as f64
}

/// A series as one piece, if it is long enough to be a digest.
fn as_one(series: &[Piece]) -> Option<Piece> {
    let (first, rest) = series.split_first().filter(|_| series.len() >= LEAST_DIGEST_PIECES)?;
    let mut whole = first.clone();
    rest.iter().for_each(|group| whole.absorb(group));
    Some(whole)
}
