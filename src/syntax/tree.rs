//! An expression as it was written. Each part has the offset where it starts, for messages.

/// Products that are added. The equation a = b is the sum of a's products and b's negated ones.
#[derive(Debug)]
pub(crate) struct Sum<'a> {
    pub start: usize,
    pub is_equation: bool,
    pub products: Vec<Product<'a>>,
}

#[derive(Debug)]
pub(crate) struct Product<'a> {
    pub start: usize,
    pub is_negated: bool,
    pub factors: Vec<Factor<'a>>,
}

#[derive(Debug)]
pub(crate) struct Factor<'a> {
    pub start: usize,
    pub base: Base<'a>,
    pub exponent: u32,
    pub is_divisor: bool,
}

#[derive(Debug)]
pub(crate) enum Base<'a> {
    Number(Number<'a>),
    /// The variable with this index.
    Variable(usize),
    /// The field's named element with this index.
    Generator(usize),
    Bracket(Sum<'a>),
}

#[derive(Debug)]
pub(crate) enum Number<'a> {
    /// Decimal digits.
    Whole(&'a str),
    /// The digits after `0x`.
    Hexadecimal(&'a str),
    /// Decimal digits, times ten to a power.
    Decimal { digits: Box<str>, power: i32 },
}
