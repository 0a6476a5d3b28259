//! From typed text to expression trees. Nothing here knows a field or a ring.
//!
//! A [`Source`] joins continued lines, the [`Lexer`] cuts it into tokens, a [`List`] finds where each polynomial
//! starts, and the [`Parser`] reads each into a [`Sum`].

mod lexer;
mod list;
mod parser;
mod source;
mod tree;

pub(crate) use lexer::{Gap, Lexer, Token, is_blank, is_line_end, name_length};
pub(crate) use list::List;
pub(crate) use parser::{Parser, Symbols};
pub(crate) use source::Source;
pub(crate) use tree::{Base, Factor, Number, Product, Sum};
