//! Numbers as spreadsheets write them in various countries.

use acsolver_ir::Number;

use crate::parameters::{MAX_DIGITS, MAX_EXPONENT};

/// The marks that can only group thousands: spaces of three widths, and Swiss apostrophes.
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The value of a text if its decimal mark is a point, and if it is a comma.
pub(super) fn read(text: &str) -> [Option<Number>; 2] {
    [with_marks(text, '.', ','), with_marks(text, ',', '.')]
}

/// Whether a text is a number but for a currency sign, a percent sign, or the brackets of accounting.
pub(super) fn has_unit(text: &str) -> bool {
    let bare = text.replace(['$', '€', '£', '¥', '₹', '%', '(', ')'], "");
    read(bare.trim()).iter().any(Option::is_some)
}

fn with_marks(text: &str, decimal: char, thousands: char) -> Option<Number> {
    if text.len() > MAX_DIGITS {
        return None;
    }
    let (is_negative, text) = match text.strip_prefix(['-', '−']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    };
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, exponent.parse::<i32>().ok()?),
        None => (text, 0),
    };
    let (whole, fraction) = match mantissa.split_once(decimal) {
        Some(("", fraction)) => ("0", fraction),
        Some(parts) => parts,
        None => (mantissa, "0"),
    };
    if !is_digits(fraction) || exponent.unsigned_abs() > MAX_EXPONENT {
        return None;
    }
    let value = Number::from_decimal(&format!("{}.{fraction}", ungrouped(whole, thousands)?))?;
    let scale = (0..exponent.unsigned_abs()).fold(Number::ONE, |it, _| it * Number::from(10));
    let value = if exponent < 0 { value / scale } else { value * scale };
    Some(if is_negative { -value } else { value })
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits of a whole number, which one kind of mark may group by threes, or as in India.
fn ungrouped(text: &str, thousands: char) -> Option<String> {
    let Some(mark) = text.chars().find(|it| !it.is_ascii_digit()) else {
        return is_digits(text).then(|| text.to_owned());
    };
    let groups: Vec<&str> = text.split(mark).collect();
    let [first, middle @ .., last] = &groups[..] else { return None };
    let all_have = |length| middle.iter().all(|group| group.len() == length);
    let is_grouped = (mark == thousands || GROUP_MARKS.contains(&mark))
        && groups.iter().all(|group| is_digits(group))
        && !first.starts_with('0')
        && last.len() == 3
        && (first.len() <= 3 && all_have(3) || mark == ',' && first.len() <= 2 && all_have(2));
    is_grouped.then(|| groups.concat())
}
