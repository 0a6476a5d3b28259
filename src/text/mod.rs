//! Polynomials and system files as text.
//!
//! A system file has the variables, the field and the polynomials. [`SystemFile`] reads one, and [`header`]
//! writes its first two lines.

mod file;
mod fractions;
mod lexer;
mod parser;
mod print;

pub use file::{FieldVisitor, SystemFile};
pub(crate) use lexer::name_length;
pub(crate) use parser::{parse_list, parse_one};
pub use print::{field_line, header};
pub(crate) use print::{monomial_text, row_text, write_rows};
