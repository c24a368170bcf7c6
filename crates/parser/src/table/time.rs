//! Dates and times as spreadsheets write them, counted in seconds.

use acsolver_ir::Number;

use super::number::is_digits;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// The seconds from 1970-01-01, or from midnight if there is no date: first if a date such as
/// `03/04/2026` has its month first, and then if it has its day first.
pub(super) fn seconds(text: &str) -> [Option<Number>; 2] {
    let text = text.to_ascii_lowercase();
    // The time starts with the digits before the first colon.
    let (date, time) = match text.find(':') {
        Some(colon) => {
            text.split_at(text[..colon].trim_end_matches(|it: char| it.is_ascii_digit()).len())
        }
        None => (&*text, ""),
    };
    if date.is_empty() || date == "-" {
        let length = clock(time, false).map(|it| if date.is_empty() { it } else { -it });
        return [length.clone(), length];
    }
    let (date, time) = match time {
        "" => (Some(date), Some(Number::ZERO)),
        _ => (date.strip_suffix(|it: char| it == 't' || it.is_whitespace()), zoned(time)),
    };
    let days = date.map_or([None; 2], days);
    days.map(|days| Some(Number::from(days? * 86_400) + time.clone()?))
}

fn integer(text: &str) -> Option<i64> {
    text.parse().ok().filter(|_| is_digits(text) && text.len() <= 9)
}

/// A time of day. With `Z` or an offset, it is taken to UTC.
fn zoned(text: &str) -> Option<Number> {
    let Some(at) = text.find(['+', '-']) else {
        return clock(text.strip_suffix('z').or(text.strip_suffix("utc")).unwrap_or(text), true);
    };
    let digits = text[at + 1..].replacen(':', "", 1);
    let offset = integer(&digits).filter(|_| matches!(digits.len(), 2 | 4))?;
    let (hours, minutes) =
        if digits.len() == 2 { (offset, 0) } else { (offset / 100, offset % 100) };
    let offset = (hours < 24 && minutes < 60).then_some(hours * 3600 + minutes * 60)?;
    let offset = if text[at..].starts_with('+') { offset } else { -offset };
    Some(clock(&text[..at], true)? - Number::from(offset))
}

/// `8:30`, `8:30:15.5` or `8:30 pm`. Without a date it may be a duration, such as `36:00`.
fn clock(text: &str, has_date: bool) -> Option<Number> {
    let halves = [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)];
    let half = halves.into_iter().find_map(|(word, start)| Some((text.strip_suffix(word)?, start)));
    let fields: Vec<&str> = half.map_or(text, |(rest, _)| rest).trim_end().split(':').collect();
    let (hours, minutes, seconds) = match fields[..] {
        [hours, minutes] => (hours, minutes, "00"),
        [hours, minutes, seconds] => (hours, minutes, seconds),
        _ => return None,
    };
    let minutes = integer(minutes).filter(|&it| minutes.len() == 2 && it < 60)?;
    let seconds = Number::from_decimal(&seconds.replace(',', "."))
        .filter(|it| seconds.len() < 20 && *it < Number::from(60))?;
    let hours = match (integer(hours)?, half) {
        (hours @ 1..=12, Some((_, start))) => hours % 12 + start,
        (_, Some(_)) => return None,
        (hours, None) => hours,
    };
    let total = Number::from(hours * 3600 + minutes * 60) + seconds;
    (!has_date || total <= Number::from(86_400)).then_some(total)
}

/// The days from 1970-01-01, with the month first and with the day first.
fn days(text: &str) -> [Option<i64>; 2] {
    let is_mark = |it: char| it.is_whitespace() || "-/.,".contains(it);
    let fields: Vec<&str> = text.split(is_mark).filter(|it| !it.is_empty()).collect();
    let named = |field: &str| {
        MONTHS
            .iter()
            .position(|name| field.len() >= 3 && name.starts_with(field))
            .map(|at| at as i64 + 1)
    };
    let date = |year: &str, month: &str, day: &str| {
        let year = integer(year).filter(|_| year.len() == 4)?;
        days_from_civil(year, named(month).or(integer(month))?, integer(day)?)
    };
    match fields[..] {
        [year, month, day] if year.len() == 4 && is_digits(year) => [date(year, month, day); 2],
        [month, day, year] | [day, month, year] if named(month).is_some() => {
            [date(year, month, day); 2]
        }
        // Those who write points put the day first.
        [day, month, year] if text.contains('.') => [date(year, month, day); 2],
        [first, second, year] => [date(year, first, second), date(year, second, first)],
        _ => [None; 2],
    }
}

/// The days from 1970-01-01 in the Gregorian calendar, if there is such a date.
fn days_from_civil(year: i64, month: i64, day: i64) -> Option<i64> {
    // Years are counted from March, which puts the leap day last.
    let first = |month: i64| {
        let (year, month) = if month <= 2 { (year - 1, month + 9) } else { (year, month - 3) };
        let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
        365 * year + leap_days + (153 * month + 2) / 5 - 719_468
    };
    let days = first(month) + day - 1;
    ((1..=12).contains(&month) && day >= 1 && days < first(month + 1)).then_some(days)
}
