//! What the pictures of an answer have in common.

use std::fmt::{self, Write};

use crate::Number;

/// The font of all text.
pub(crate) const FONT: &str = "12px ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace";
/// The width of a character in it, in pixels.
pub(crate) const CHARACTER: f64 = 7.3;
/// The characters of a row's name that are drawn.
const LONGEST_LABEL: usize = 48;

/// A row's name, cut to the length that is drawn.
pub(crate) fn shortened(text: String) -> String {
    if text.chars().count() <= LONGEST_LABEL {
        return text;
    }
    text.chars().take(LONGEST_LABEL - 1).chain(['…']).collect()
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`, which is positive.
pub(crate) fn round_step(least: &Number) -> Number {
    let (mut power, ten) = (Number::ONE, Number::from(10));
    while power > *least {
        power = power / &ten;
    }
    while &power * &ten <= *least {
        power *= &ten;
    }
    let mut steps = [1, 2, 5].into_iter().map(|factor| &power * Number::from(factor));
    steps.find(|step| step >= least).unwrap_or(&power * ten)
}

/// Text as XML character data.
pub(crate) struct Escaped<'a>(pub(crate) &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '&' => f.write_str("&amp;"),
            '"' => f.write_str("&quot;"),
            // XML has no way to write these.
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => f.write_char(char::REPLACEMENT_CHARACTER),
            other => f.write_char(other),
        })
    }
}
