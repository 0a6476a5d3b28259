//! A text with its continued lines joined, which still knows where each part was typed.

use super::lexer::{is_blank, is_line_end};
use crate::control::{Error, ParseError};
use std::borrow::Cow;

/// What word processors make of the `'` in a name.
const APOSTROPHES: [char; 2] = ['’', '′'];

#[derive(Clone, Debug)]
pub(crate) struct Source<'a> {
    typed: Cow<'a, str>,
    /// The text to read, if it differs from the typed one.
    joined: Option<String>,
    /// For each place where the two differ: the offset after it in the joined text, and that in the typed one.
    seams: Vec<(usize, usize)>,
}

impl<'a> Source<'a> {
    pub fn new(typed: impl Into<Cow<'a, str>>) -> Self {
        let typed: Cow<str> = typed.into();
        let is_plain = !typed.contains('\\') && (typed.is_ascii() || !typed.contains(APOSTROPHES));
        if is_plain {
            return Self { typed, joined: None, seams: Vec::new() };
        }
        let mut joined = String::with_capacity(typed.len());
        let mut seams = Vec::new();
        let mut rest = &typed[..];
        let mut in_comment = false;
        while let Some(c) = rest.chars().next() {
            rest = &rest[c.len_utf8()..];
            in_comment = c == '#' || (in_comment && !is_line_end(c));
            if c == '\\'
                && !in_comment
                && let Some(next_line) = after_line_end(rest)
            {
                rest = next_line;
            } else if APOSTROPHES.contains(&c) {
                joined.push('\'');
            } else {
                joined.push(c);
                continue;
            }
            seams.push((joined.len(), typed.len() - rest.len()));
        }
        Self { typed, joined: Some(joined), seams }
    }

    /// The text to read. All offsets count in it.
    pub fn text(&self) -> &str {
        self.joined.as_deref().unwrap_or(&self.typed)
    }

    /// `cause`, with the line and column where the text at `offset` was typed.
    pub fn place(&self, offset: usize, cause: impl Into<String>) -> ParseError {
        let typed_offset = match self.seams.iter().rfind(|seam| seam.0 <= offset) {
            Some(&(joined, typed)) => typed + (offset - joined),
            None => offset,
        };
        ParseError::at(&self.typed, typed_offset, cause)
    }

    pub fn fault(&self, offset: usize, cause: impl Into<String>) -> Error {
        self.place(offset, cause).into()
    }
}

/// What follows the line end that starts `text`, blanks aside. The end of the text counts as one.
fn after_line_end(text: &str) -> Option<&str> {
    let text = text.trim_start_matches(|c| is_blank(c) && !is_line_end(c));
    if text.is_empty() { Some(text) } else { text.strip_prefix("\r\n").or_else(|| text.strip_prefix(is_line_end)) }
}
