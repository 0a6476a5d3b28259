//! Numbers and terms as text.

use super::Domain;

/// Appends `value` in decimal, without the formatting machinery: bases have millions of coefficients.
#[inline]
pub(crate) fn write_decimal(value: u64, least_digits: usize, text: &mut String) {
    const EIGHT: u64 = 10u64.pow(8);
    const SIXTEEN: u64 = EIGHT * EIGHT;
    let sixteen_digits = |low: u64| u128::from(eight_digits(low / EIGHT)) | u128::from(eight_digits(low % EIGHT)) << 64;
    if value >= SIXTEEN || least_digits > 16 {
        write_digits(eight_digits(value / SIXTEEN).into(), 8, least_digits.saturating_sub(16), text);
        write_digits(sixteen_digits(value % SIXTEEN), 16, 16, text);
    } else if value < EIGHT && least_digits <= 8 {
        write_digits(eight_digits(value).into(), 8, least_digits, text);
    } else {
        write_digits(sixteen_digits(value), 16, least_digits, text);
    }
}

/// Appends `count` digits, which are the bytes of `digits` from the lowest on. Leading zeros are left out, as long as
/// `least_digits` remain.
#[inline(always)]
fn write_digits(digits: u128, count: usize, least_digits: usize, text: &mut String) {
    const ASCII_ZEROS: u128 = u128::from_le_bytes([b'0'; 16]);
    let zeros = (digits.trailing_zeros() as usize / 8).min(count - least_digits);
    let bytes = (digits >> (8 * zeros) | ASCII_ZEROS).to_le_bytes();
    // A copy of fixed length needs no call, and the excess is cut off again.
    let end = text.len() + count - zeros;
    // SAFETY: the bytes are ASCII digits.
    text.push_str(unsafe { std::str::from_utf8_unchecked(&bytes) });
    text.truncate(end);
}

/// Halves a number below 10^8 three times over, with all parts side by side in one word.
#[inline]
fn eight_digits(value: u64) -> u64 {
    let fours = (value / 10_000) | ((value % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((twos - 10 * tens) << 8)
}

/// Appends the term `coefficient`·`monomial` to a sum that began at byte `start` of `text`.
pub(crate) fn write_term(text: &mut String, start: usize, monomial: &str, coefficient: impl FnOnce(&mut String)) {
    let first = text.len() == start;
    if !first {
        text.push('+');
    }
    let begin = text.len();
    coefficient(text);
    let written = &text.as_bytes()[begin..];
    if written.iter().skip(1).fold(false, |sum, byte| sum | matches!(byte, b'+' | b'-')) && !is_one_fraction(written) {
        text.insert(begin, '(');
        text.push(')');
    }
    let negative = text[begin..].starts_with('-');
    if !monomial.is_empty() {
        if &text[begin + usize::from(negative)..] == "1" {
            text.pop();
        } else {
            text.push('*');
        }
        text.push_str(monomial);
    }
    if negative && !first {
        text.remove(begin - 1);
    }
}

/// Whether the text is a quotient that has its sums in brackets already.
fn is_one_fraction(text: &[u8]) -> bool {
    let mut depth = 0;
    let mut has_bar = false;
    for byte in &text[usize::from(text[0] == b'-')..] {
        match byte {
            b'(' => depth += 1,
            b')' => depth -= 1,
            b'+' | b'-' if depth == 0 => return false,
            _ => has_bar |= depth == 0 && *byte == b'/',
        }
    }
    has_bar
}

/// Appends the polynomial with these coefficients, lowest first, in the variable `name`.
pub(crate) fn write_dense<D: Domain>(field: &D, coefficients: &[D::Element], name: &str, text: &mut String) {
    let start = text.len();
    for (power, coefficient) in coefficients.iter().enumerate().rev().filter(|(_, c)| !field.vanishes(c)) {
        let monomial = match power {
            0 => String::new(),
            1 => name.to_owned(),
            _ => format!("{name}^{power}"),
        };
        write_term(text, start, &monomial, |text| field.write_element(coefficient, text));
    }
    if text.len() == start {
        text.push('0');
    }
}

/// Appends the integer with these limbs in decimal, and leaves the limbs zero. Quadratic in their number.
pub(crate) fn write_limbs(mut limbs: &mut [u64], text: &mut String) {
    const GROUP: u64 = 10u64.pow(19);
    /// With this, a division of two limbs by `GROUP` is two products (Möller and Granlund).
    const RECIPROCAL: u128 = u128::MAX / GROUP as u128 - (1 << 64);
    let mut groups = smallvec::SmallVec::<[u64; 64]>::new();
    while let Some(top) = limbs.iter().rposition(|&limb| limb != 0) {
        limbs = &mut limbs[..=top];
        groups.push(limbs.iter_mut().rfold(0, |high, limb| {
            let estimate = RECIPROCAL * u128::from(high) + (u128::from(high) << 64 | u128::from(*limb));
            let quotient = ((estimate >> 64) as u64).wrapping_add(1);
            let remainder = limb.wrapping_sub(quotient.wrapping_mul(GROUP));
            let over = u64::from(remainder > estimate as u64);
            let remainder = remainder.wrapping_add(over.wrapping_neg() & GROUP);
            *limb = quotient.wrapping_sub(over).wrapping_add(u64::from(remainder >= GROUP));
            if remainder >= GROUP { remainder - GROUP } else { remainder }
        }));
    }
    write_decimal(groups.pop().unwrap_or(0), 1, text);
    for &group in groups.iter().rev() {
        write_decimal(group, 19, text);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn decimals_are_those_of_the_standard_library() {
        let near_powers = (0..20).flat_map(|power| [10u64.pow(power) - 1, 10u64.pow(power)]);
        for value in (0..10_000).map(|part| part * 10_001).chain(near_powers).chain([u64::MAX]) {
            let mut text = String::new();
            for digits in [1, 8, 9, 16, 17, 19] {
                super::write_decimal(value, digits, &mut text);
            }
            assert_eq!(text, format!("{value}{value:08}{value:09}{value:016}{value:017}{value:019}"));
        }
    }
}
