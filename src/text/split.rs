//! Finds words 64 bytes at a time.
//!
//! In ASCII, whether a byte is in a word depends only on its two neighbours. So one vectorised pass
//! lowers the case and blanks what lies between words, and a bit mask of the rest gives their edges.
//! Only a run with other characters goes on to [`unicode`].

use std::ops::Range;

use super::cpu::Cpu;
use super::hash::Folded;
use super::unicode;

const BLOCK_BYTES: usize = u64::BITS as usize;
const HIGH_BITS: u64 = 0x8080_8080_8080_8080;

/// Calls `found` with each word's bytes in `text` and its folded form.
#[inline(always)]
pub(super) fn split(cpu: Cpu, text: &str, mut found: impl FnMut(Range<usize>, Folded<'_>)) {
    cpu.run(
        #[inline(always)]
        || {
            let blanked = blank_gaps(text.as_bytes());
            let mut buffer = unicode::Buffer::new();
            for_each_run(
                &blanked[..blanked.len() - BLOCK_BYTES],
                #[inline(always)]
                |run| {
                    let word = Folded { padded: &blanked[run.start..], length: run.end - run.start };
                    if is_ascii_word(word) {
                        found(run, word);
                    } else {
                        unicode::split(text, run, &mut buffer, &mut found);
                    }
                },
            );
        },
    );
}

/// Underscores alone are no word, so a run that starts with one needs a closer look.
#[inline(always)]
fn is_ascii_word(run: Folded<'_>) -> bool {
    match run.short() {
        Some([low, high]) => (low | high) & HIGH_BITS == 0 && low as u8 != b'_',
        None => run.bytes().is_ascii() && run.padded[0] != b'_',
    }
}

/// The text in lower case with zeros between words, in whole blocks, the last of them empty.
#[inline(always)]
fn blank_gaps(text: &[u8]) -> Vec<u8> {
    let mut blanked = vec![0; (text.len() / BLOCK_BYTES + 2) * BLOCK_BYTES];
    let blocks = blanked.as_chunks_mut::<BLOCK_BYTES>().0;
    for (start, block) in (0..text.len()).step_by(BLOCK_BYTES).zip(blocks) {
        let mut edge = [0; BLOCK_BYTES + 2];
        let inner = start.checked_sub(1).and_then(|before| text[before..].first_chunk());
        let window = inner.unwrap_or_else(|| {
            let there = &text[start.saturating_sub(1)..text.len().min(start + BLOCK_BYTES + 1)];
            edge[usize::from(start == 0)..][..there.len()].copy_from_slice(there);
            &edge
        });
        *block = blank_block(window);
    }
    blanked
}

#[inline(always)]
fn blank_block(window: &[u8; BLOCK_BYTES + 2]) -> [u8; BLOCK_BYTES] {
    let mut block = [0; BLOCK_BYTES];
    for (at, blanked) in block.iter_mut().enumerate() {
        *blanked = blank(window[at], window[at + 1], window[at + 2]);
    }
    block
}

/// Written without short circuits, so that it compiles to vector instructions.
#[inline(always)]
fn blank(before: u8, byte: u8, after: u8) -> u8 {
    let is_letter = |byte: u8| (byte | 0x20).wrapping_sub(b'a') < 26;
    let is_digit = |byte: u8| byte.wrapping_sub(b'0') < 10;
    let beside_unicode = (before | after) >= 0x80;
    let between_letters = (is_letter(before) & is_letter(after)) | beside_unicode;
    let between_digits = (is_digit(before) & is_digit(after)) | beside_unicode;
    let is_kept = is_digit(byte)
        | (byte >= 0x80)
        | (byte == b'_')
        | ((byte == b'.') & (between_letters | between_digits))
        | ((byte == b'\'') & (between_letters | between_digits))
        | ((byte == b':') & between_letters)
        | ((byte == b',') & between_digits)
        | ((byte == b';') & between_digits)
        | ((byte == b'"') & beside_unicode);
    let all_if = |condition: bool| u8::from(condition).wrapping_neg();
    (all_if(is_letter(byte)) & (byte | 0x20)) | (all_if(is_kept) & byte)
}

/// Calls `found` with each run of bytes other than zero. The last byte must be zero.
#[inline(always)]
fn for_each_run(blanked: &[u8], mut found: impl FnMut(Range<usize>)) {
    let (mut carry, mut start) = (0, 0);
    for (number, block) in blanked.as_chunks().0.iter().enumerate() {
        let place = |bits: u64| number * BLOCK_BYTES + bits.trailing_zeros() as usize;
        let inside = nonzero_bits(block);
        let follows = inside << 1 | carry;
        let (mut starts, mut ends) = (inside & !follows, follows & !inside);
        if carry == 0 {
            start = place(starts);
            starts &= starts.wrapping_sub(1);
        }
        while ends != 0 {
            found(start..place(ends));
            start = place(starts);
            starts &= starts.wrapping_sub(1);
            ends &= ends - 1;
        }
        carry = inside >> 63;
    }
}

#[inline(always)]
fn nonzero_bits(block: &[u8; BLOCK_BYTES]) -> u64 {
    // The product moves the lowest bit of each of eight bytes into the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut flags = [0; BLOCK_BYTES];
    for (flag, &byte) in flags.iter_mut().zip(block) {
        *flag = u8::from(byte != 0);
    }
    let mut bits = 0;
    for (eighth, &flags) in flags.as_chunks().0.iter().enumerate() {
        bits |= (u64::from_le_bytes(flags).wrapping_mul(GATHER) >> 56) << (8 * eighth);
    }
    bits
}
