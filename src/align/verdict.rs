//! Whether pieces are copied, or only what two texts on one subject have in common.
//!
//! Such texts share names and terms, and so gather evidence too. But each has many weighty words that the
//! other lacks, and they seldom have three words in a row alike.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Span;
use super::chain::Piece;
use super::terms::{Term, Terms, Weights};

/// A piece with so few words changed is a passage as soon as the others are enough for one.
const CLOSE_COPY_LOOSENESS: f64 = 0.15;
/// Any other needs this much...
const PASSAGE_NATS: f64 = 92.0;
/// ...of which it gets so much if their side has all of its words, by weight...
const COVERAGE_NATS: f64 = 31.0;
/// ...and so much if their side has enough of its phrases.
const PHRASE_NATS: f64 = 14.0;
const ENOUGH_PHRASE_SHARE: f64 = 0.36;
/// However long it is, a passage needs this much of the two together.
const LEAST_LIKENESS_NATS: f64 = 24.0;
const PHRASE_WORDS: usize = 3;

/// A long stretch of their text has most words of ours anyway, so only phrases speak for a digest.
const DIGEST_PHRASE_SHARE: f64 = 0.15;
const DIGEST_NATS: f64 = 110.0;
/// A digest draws on at most so many words of theirs for each of its own.
const MOST_DIGEST_RATIO: usize = 30;

pub struct Judge<'a> {
    pub ours: &'a Terms,
    pub theirs: &'a [Term],
    pub weights: &'a Weights,
    pub in_quotes: &'a [bool],
    pub min_words: usize,
}

impl Judge<'_> {
    pub fn is_long_enough(&self, words: &Range<usize>) -> bool {
        self.ours.whole_words(words) >= self.min_words
    }

    pub fn is_quoted(&self, piece: &Piece) -> bool {
        let words = &self.in_quotes[piece.span.ours.clone()];
        2 * words.iter().filter(|&&is_inside| is_inside).count() > words.len()
    }

    pub fn is_close_copy(&self, piece: &Piece) -> bool {
        let equal_words = self.ours.whole_words(&piece.span.ours) * piece.equal_words / piece.span.ours.len();
        piece.looseness() <= CLOSE_COPY_LOOSENESS && equal_words >= self.min_words
    }

    pub fn is_passage(&self, piece: &Piece) -> bool {
        if self.is_close_copy(piece) {
            return true;
        }
        if !self.is_long_enough(&piece.span.ours) || piece.nats + COVERAGE_NATS + PHRASE_NATS < PASSAGE_NATS {
            return false;
        }
        let phrases = (self.phrase_share(&piece.span) / ENOUGH_PHRASE_SHARE).min(1.0);
        let likeness = COVERAGE_NATS * self.coverage(&piece.span) + PHRASE_NATS * phrases;
        likeness >= LEAST_LIKENESS_NATS && piece.nats + likeness >= PASSAGE_NATS
    }

    pub fn is_digest(&self, whole: &Piece) -> bool {
        whole.nats >= DIGEST_NATS
            && self.is_long_enough(&whole.span.ours)
            && whole.span.theirs.len() <= MOST_DIGEST_RATIO * whole.span.ours.len()
            && self.phrase_share(&whole.span) >= DIGEST_PHRASE_SHARE
    }

    /// The share of the weight of our words that their side has, where each of theirs serves once.
    fn coverage(&self, span: &Span) -> f64 {
        let mut unused: FxHashMap<Term, u32> = FxHashMap::default();
        self.theirs[span.theirs.clone()].iter().for_each(|&term| *unused.entry(term).or_default() += 1);
        let mut shared = 0.0;
        for position in span.ours.clone() {
            if let Some(count @ 1..) = unused.get_mut(&self.ours.ours()[position]) {
                *count -= 1;
                shared += self.weights.of(position..position + 1);
            }
        }
        shared / self.weights.of(span.ours.clone())
    }

    /// The share of our distinct phrases that their side has.
    fn phrase_share(&self, span: &Span) -> f64 {
        let mut ours: FxHashSet<&[Term]> =
            self.ours.ours()[span.ours.clone()].windows(PHRASE_WORDS).collect();
        let all = ours.len().max(1);
        let shared =
            self.theirs[span.theirs.clone()].windows(PHRASE_WORDS).filter(|phrase| ours.remove(phrase));
        shared.count() as f64 / all as f64
    }
}
