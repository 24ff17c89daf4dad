//! Puts the pieces of text on a page into lines, in reading order.
//!
//! Word processors, TeX and browsers draw text in the order in which it is read, so that order is
//! kept unless the page shows it to be wrong. Sorting by position mixes columns up.

use icu_properties::CodePointMapData;
use icu_properties::props::BidiClass;

/// Gaps, in font sizes. The narrowest space of a justified line is about 0.2, and kerning less than 0.1.
const LEAST_SPACE_EMS: f32 = 0.15;
const LEAST_GUTTER_EMS: f32 = 1.0;
/// A step down that is this much larger than the page's usual one starts a paragraph.
const PARAGRAPH_STEP: f32 = 1.3;
/// Text that is drawn across a gutter is two columns if it has this many rows of this many
/// characters on each side. With fewer it is a table, or a river of spaces.
const LEAST_COLUMN_ROWS: usize = 6;
const LEAST_COLUMN_CHARS: usize = 15;

/// What one drawing command shows, in logical order. It runs rightwards from `left`, on the baseline `y`.
pub struct Piece {
    pub text: String,
    pub left: f32,
    pub y: f32,
    pub width: f32,
    pub size: f32,
}

/// The text of pieces that come in drawing order.
pub fn text_of(pieces: &[Piece]) -> String {
    let mut stretches: Vec<Stretch<'_>> = Vec::new();
    for piece in pieces {
        match stretches.last_mut() {
            Some(stretch) if stretch.goes_on_with(piece) => stretch.push(piece),
            _ if piece.text.trim().is_empty() => {}
            _ => stretches.push(Stretch::new(piece)),
        }
    }
    if is_disordered(&stretches) {
        stretches.sort_by(|one, other| other.y.total_cmp(&one.y).then(one.left.total_cmp(&other.left)));
    }
    (0..stretches.len()).for_each(|start| unmix_columns(&mut stretches[start..]));
    let lines: Vec<_> = stretches.chunk_by(Stretch::shares_line_with).collect();
    let mut steps: Vec<_> = lines.windows(2).map(|pair| pair[0][0].y - pair[1][0].y).collect();
    steps.sort_by(f32::total_cmp);
    let usual_step = steps.get(steps.len() / 2).copied().unwrap_or_default();
    let is_right_to_left = pieces.iter().map(Piece::direction).sum::<i32>() < 0;
    let (mut text, mut last_y) = (String::new(), f32::NAN);
    for line in lines {
        if last_y - line[0].y > PARAGRAPH_STEP * usual_step {
            text.push('\n');
        }
        last_y = line[0].y;
        push_line(line, is_right_to_left, &mut text);
    }
    text
}

/// Whether the drawing goes back up within a column far more often than notes and captions explain.
fn is_disordered(stretches: &[Stretch<'_>]) -> bool {
    let is_climb =
        |pair: &&[Stretch<'_>]| pair[1].y > pair[0].y + pair[0].size / 2.0 && pair[1].overlaps(&pair[0]);
    stretches.windows(2).filter(is_climb).count() > 2 + stretches.len() / 4
}

/// Pieces that were drawn one after the other on one line, without a wide gap.
struct Stretch<'a> {
    pieces: Vec<&'a Piece>,
    left: f32,
    right: f32,
    /// Those of its latest piece, apart from raised and lowered ones.
    y: f32,
    size: f32,
}

impl<'a> Stretch<'a> {
    fn new(piece: &'a Piece) -> Self {
        Self { pieces: vec![piece], left: piece.left, right: piece.right(), y: piece.y, size: piece.size }
    }

    fn goes_on_with(&self, piece: &Piece) -> bool {
        let size = self.size.max(piece.size);
        let is_near = (self.right - size..self.right + LEAST_GUTTER_EMS * size).contains(&piece.left);
        is_near && (self.y - piece.y).abs() < 0.75 * size
    }

    fn push(&mut self, piece: &'a Piece) {
        // What follows a drop cap is smaller and higher too, but it is the line.
        if piece.width > 0.0 && (piece.size >= self.size || piece.size < 0.5 * self.size) {
            (self.y, self.size) = (piece.y, piece.size);
        }
        self.right = self.right.max(piece.right());
        self.pieces.push(piece);
    }

    fn shares_line_with(&self, next: &Self) -> bool {
        (self.y - next.y).abs() < 0.5 * self.size.min(next.size)
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right && other.left < self.right
    }

    fn characters(&self) -> usize {
        self.pieces.iter().map(|piece| piece.text.chars().count()).sum()
    }
}

/// If `stretches` open with rows that were drawn across two columns, puts the left column first.
fn unmix_columns(stretches: &mut [Stretch<'_>]) {
    let [first, second, ..] = stretches else { return };
    let gutter = second.left - 0.5 * second.size;
    if gutter < first.right || (first.y - second.y).abs() > 2.0 * first.size {
        return;
    }
    let is_right = |stretch: &Stretch<'_>| stretch.left > gutter;
    let end = stretches.iter().take_while(|stretch| is_right(stretch) || stretch.right <= gutter).count();
    let block = &mut stretches[..end];
    let is_prose = |stretch: &Stretch<'_>| stretch.characters() >= LEAST_COLUMN_CHARS;
    let is_row =
        |pair: &&[Stretch<'_>]| !is_right(&pair[0]) && is_right(&pair[1]) && pair.iter().all(is_prose);
    if block.windows(2).filter(is_row).count() >= LEAST_COLUMN_ROWS {
        block.sort_by_key(is_right);
    }
}

fn push_line(line: &[Stretch<'_>], is_right_to_left: bool, text: &mut String) {
    let mut stretches: Vec<_> = line.iter().collect();
    stretches.sort_by(|one, other| one.left.total_cmp(&other.left));
    let (mut parts, mut right, mut last) = (Vec::new(), f32::INFINITY, None);
    for piece in stretches.iter().flat_map(|stretch| &stretch.pieces) {
        if last.is_some_and(|last| piece.starts_word(last, right)) {
            parts.push((" ", 0));
        }
        parts.push((piece.text.as_str(), piece.direction()));
        right = if last.is_some() { right.max(piece.right()) } else { piece.right() };
        last = Some(piece);
    }
    // From left to right to reading order: each run against the page's direction is turned round.
    let against = if is_right_to_left { 1 } else { -1 };
    for run in parts.split_mut(|(_, direction)| *direction == -against) {
        let is_against = |part: &(&str, i32)| part.1 == against;
        if let (Some(first), Some(last)) = (run.iter().position(is_against), run.iter().rposition(is_against))
        {
            run[first..=last].reverse();
        }
    }
    if is_right_to_left {
        parts.reverse();
    }
    let line: String = parts.into_iter().map(|(part, _)| part).collect();
    text.extend(line.split_whitespace().flat_map(|word| [" ", word]).skip(1).chain(["\n"]));
}

impl Piece {
    fn right(&self) -> f32 {
        self.left + self.width
    }

    /// Whether a space belongs before this piece, on a line that has reached `right` with `last`.
    fn starts_word(&self, last: &Self, right: f32) -> bool {
        let is_note_mark =
            self.size < 0.85 * last.size && self.y >= last.y && self.text.parse::<u16>().is_ok();
        // A letter with its vowel sign may be given without a width.
        let least_ems = if last.width > 0.0 { LEAST_SPACE_EMS } else { LEAST_GUTTER_EMS };
        is_note_mark || self.left - right > least_ems * self.size.min(last.size)
    }

    /// 1 for left to right, -1 for right to left, 0 for spaces and marks.
    fn direction(&self) -> i32 {
        let of = |character| match CodePointMapData::<BidiClass>::new().get(character) {
            BidiClass::RightToLeft | BidiClass::ArabicLetter => -1,
            BidiClass::LeftToRight | BidiClass::EuropeanNumber | BidiClass::ArabicNumber => 1,
            _ => 0,
        };
        self.text.chars().map(of).find(|&direction| direction != 0).unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One piece for each character, as browsers draw them.
    fn glyphs(lines: &[&str]) -> Vec<Piece> {
        let row = |(line, y): (&&str, i16)| {
            let glyph = |(glyph, at): (char, i16)| Piece {
                text: glyph.into(),
                left: f32::from(5 * at),
                y: f32::from(-12 * y),
                width: 5.0,
                size: 10.0,
            };
            line.chars().zip(0..).map(glyph).collect::<Vec<_>>()
        };
        lines.iter().zip(0..).flat_map(row).collect()
    }

    fn reversed(text: &str) -> String {
        text.chars().rev().collect()
    }

    #[test]
    fn each_script_is_read_in_its_own_direction() {
        let (before, after) = ("הים עולה פעמיים", "ביום אחד");
        let drawn = format!("{} on 24 May {}", reversed(after), reversed(before));
        assert_eq!(text_of(&glyphs(&[&drawn])), format!("{before} on 24 May {after}\n"));
        let drawn = format!("The words {} mean one day", reversed(after));
        assert_eq!(text_of(&glyphs(&[&drawn])), format!("The words {after} mean one day\n"));
    }

    #[test]
    fn a_wider_step_starts_a_paragraph() {
        assert_eq!(text_of(&glyphs(&["a", "b", "c", "", "d", "e"])), "a\nb\nc\n\nd\ne\n");
    }

    #[test]
    fn a_note_mark_is_no_part_of_its_word() {
        let mut pieces = glyphs(&["tide1"]);
        (pieces[4].size, pieces[4].y) = (7.0, 4.0);
        assert_eq!(text_of(&pieces), "tide 1\n");
    }
}
