//! Cuts text into tokens, reading the signs of word processors as their plain twins.

use super::Source;
use crate::control::{Error, Result};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    /// Digits, with an optional point and power of ten.
    Number(&'a str),
    /// `0x` and hexadecimal digits. It may also be 0 times a variable such as `x19`.
    Hexadecimal(&'a str),
    Name(&'a str),
    Superscript(&'a str),
    /// One of `+ - * / ^ = ( ) [ ] { } , ; :`.
    Sign(char),
    End,
}

/// What stands between a token and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gap {
    Nothing,
    Blank,
    LineBreak,
}

pub(super) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// White space, and the invisible marks that editors leave.
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{ad}' | '\u{200e}' | '\u{200f}' | '\u{1a}')
}

pub(crate) fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

pub(super) fn is_minus(c: char) -> bool {
    matches!(c, '-' | '−' | '–' | '—' | '‐' | '‑' | '‒')
}

fn is_superscript(c: char) -> bool {
    SUPERSCRIPTS.contains(&c) || c == '⁻'
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

fn continues_name(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_' || c == '\'';
    }
    // Accents and the joining marks of Indic, Thai and Japanese scripts are no letters by themselves.
    let is_mark = matches!(c, '\u{300}'..='\u{36f}' | '\u{900}'..='\u{eff}' | '\u{3099}' | '\u{309a}');
    is_mark || (c.is_alphanumeric() && !SUPERSCRIPTS.contains(&c))
}

fn length_while(text: &str, accept: impl Fn(char) -> bool) -> usize {
    text.find(|c| !accept(c)).unwrap_or(text.len())
}

/// The length of the name that starts `text`, or 0. A name is words with indices and primes: `main.in[0]`, `y'`.
pub(crate) fn name_length(text: &str) -> usize {
    if !text.starts_with(starts_name) {
        return 0;
    }
    let mut length = 0;
    loop {
        length += length_while(&text[length..], continues_name);
        while let Some(index) = index_length(&text[length..]) {
            length += index;
            length += length_while(&text[length..], |c| c == '\'');
        }
        match text[length..].strip_prefix('.') {
            Some(next_word) if next_word.starts_with(starts_name) => length += 1,
            _ => return length,
        }
    }
}

/// The length of an index such as `[1,2]`, if one starts `text`.
fn index_length(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('[')?;
    let length = length_while(inside, |c| c.is_ascii_digit() || c == ',');
    if length > 0 && inside[length..].starts_with(']') { Some(length + "[]".len()) } else { None }
}

fn number_length(text: &str) -> usize {
    let digits = |from: usize| from + text.as_bytes()[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let whole = digits(0);
    let mantissa = if text[whole..].starts_with('.') { digits(whole + 1) } else { whole };
    let Some(power) = text[mantissa..].strip_prefix(['e', 'E']) else { return mantissa };
    let start = text.len() - power.strip_prefix(|c| c == '+' || is_minus(c)).unwrap_or(power).len();
    if digits(start) > start { digits(start) } else { mantissa }
}

/// The length of the hexadecimal number that starts `text`, if no more of a name follows its digits.
fn hexadecimal_length(text: &str) -> Option<usize> {
    let digits = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))?;
    let length = "0x".len() + length_while(digits, |c| c.is_ascii_hexdigit());
    if length > "0x".len() && length == 1 + name_length(&text[1..]) { Some(length) } else { None }
}

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    source: &'a Source<'a>,
    /// The source's text, up to the end of what is to be read.
    pub text: &'a str,
    pub token: Token<'a>,
    pub gap: Gap,
    /// Where the token starts and ends.
    pub start: usize,
    pub end: usize,
}

impl<'a> Lexer<'a> {
    /// Reads the first token of `range`.
    pub fn new(source: &'a Source<'a>, range: Range<usize>) -> Result<Self> {
        let text = &source.text()[..range.end];
        let mut lexer = Self { source, text, token: Token::End, gap: Gap::Nothing, start: 0, end: range.start };
        lexer.advance()?;
        Ok(lexer)
    }

    pub fn fault(&self, offset: usize, cause: impl Into<String>) -> Error {
        self.source.fault(offset, cause)
    }

    /// Passes the token if it is this sign.
    pub fn eat(&mut self, sign: char) -> Result<bool> {
        let is_next = self.token == Token::Sign(sign);
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    /// Passes the token if it separates polynomials.
    pub fn eat_separator(&mut self) -> Result<bool> {
        Ok(self.eat(',')? || self.eat(';')?)
    }

    /// Takes a hexadecimal token for the number 0, which a name follows.
    pub fn split_off_zero(&mut self) {
        self.token = Token::Number("0");
        self.end = self.start + 1;
    }

    pub fn advance(&mut self) -> Result<()> {
        let rest = self.pass_gap();
        let Some(first) = rest.chars().next() else {
            self.token = Token::End;
            self.start = self.end;
            return Ok(());
        };
        self.start = self.text.len() - rest.len();
        let width = first.len_utf8();
        let run = |kind: fn(&'a str) -> Token<'a>, length: usize| (kind(&rest[..length]), length);
        let (token, length) = match first {
            '*' if rest.starts_with("**") => (Token::Sign('^'), 2),
            '/' | '=' if rest[1..].starts_with(first) => (Token::Sign(first), 2),
            '{' if rest.starts_with("{\\rtf") => {
                return Err(self.fault(self.start, "this is rich text: save it as plain text"));
            }
            '+' | '*' | '/' | '^' | '=' | '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | ':' => {
                (Token::Sign(first), 1)
            }
            '0'..='9' => match hexadecimal_length(rest) {
                Some(length) => run(Token::Hexadecimal, length),
                None => run(Token::Number, number_length(rest)),
            },
            '.' if rest[1..].starts_with(|c: char| c.is_ascii_digit()) => run(Token::Number, number_length(rest)),
            '·' | '×' | '⋅' | '∗' | '∙' => (Token::Sign('*'), width),
            '÷' | '⁄' | '∕' => (Token::Sign('/'), width),
            'ˆ' => (Token::Sign('^'), width),
            _ if starts_name(first) => run(Token::Name, name_length(rest)),
            _ if is_minus(first) => (Token::Sign('-'), width),
            _ if is_superscript(first) => run(Token::Superscript, length_while(rest, is_superscript)),
            _ if matches!(first, '<' | '>' | '≤' | '≥' | '≠') || rest.starts_with("!=") => {
                return Err(self.fault(self.start, "this is an inequality, and only equations are solved"));
            }
            _ => return Err(self.fault(self.start, format!("unexpected character `{}`", first.escape_debug()))),
        };
        self.token = token;
        self.end = self.start + length;
        Ok(())
    }

    /// Notes the blanks and comments after the token, and returns the text that follows them.
    fn pass_gap(&mut self) -> &'a str {
        let after_token = &self.text[self.end..];
        let mut rest = after_token.trim_start_matches(is_blank);
        while rest.starts_with('#') {
            rest = rest[length_while(rest, |c| !is_line_end(c))..].trim_start_matches(is_blank);
        }
        self.gap = match &after_token[..after_token.len() - rest.len()] {
            "" => Gap::Nothing,
            passed if passed.contains(is_line_end) => Gap::LineBreak,
            _ => Gap::Blank,
        };
        rest
    }
}
