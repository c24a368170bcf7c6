//! The time axis of a Gantt chart. It is exact, since floats cannot tell large values apart.

use crate::Number;
use crate::picture::{CHARACTER, round_step};

const DAY: i64 = 86_400;
/// The seconds between the ticks of a clock, up to a week. Beyond that they are round numbers of days.
const CLOCK_STEPS: [i64; 16] =
    [1, 5, 15, 30, 60, 300, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, DAY, 2 * DAY, 7 * DAY];
/// From this day on, a clock counts from 1970.
const FIRST_DATE: i64 = 365;

pub(super) struct Axis {
    low: Number,
    high: Number,
    /// Whether all times are integers, so that ticks should be.
    is_whole: bool,
    /// The seconds in one unit, if it shows clock times.
    clock: Option<Number>,
}

impl Axis {
    pub(super) fn new(low: &Number, high: &Number, is_whole: bool, clock: Option<u32>) -> Self {
        let high = if low == high { low + Number::ONE } else { high.clone() };
        Self { low: low.clone(), high, is_whole, clock: clock.map(|it| i64::from(it).into()) }
    }

    /// Where a time lies, from 0 to 1.
    pub(super) fn fraction(&self, time: &Number) -> f64 {
        ((time - &self.low) / (&self.high - &self.low)).to_f64()
    }

    /// The width in pixels that a tick needs for its label.
    pub(super) fn tick_width(&self) -> f64 {
        let ends = [self.low.floor(), self.high.ceil()].map(|end| self.label(&end).len());
        (ends[0].max(ends[1]) + 5) as f64 * CHARACTER
    }

    /// Round times, as many as have room on so many pixels, each with its place and label.
    pub(super) fn ticks(&self, width: f64) -> Vec<(f64, String)> {
        let count = (width / self.tick_width().max(80.0)).max(1.0) as i64;
        let mut least = (&self.high - &self.low) / Number::from(count);
        if self.is_whole {
            least = least.max(Number::ONE);
        }
        let step = match &self.clock {
            None => round_step(&least),
            Some(unit) => {
                let (seconds, day) = (least * unit, Number::from(DAY));
                let fitting = CLOCK_STEPS.map(Number::from).into_iter().find(|it| *it >= seconds);
                fitting.unwrap_or_else(|| round_step(&(seconds / &day)) * day) / unit
            }
        };
        let first = (&self.low / &step).ceil() * &step;
        let times = std::iter::successors(Some(first), |time| Some(time + &step));
        times
            .take_while(|it| *it <= self.high)
            .map(|it| (self.fraction(&it), self.label(&it)))
            .collect()
    }

    /// A time as a number, or as `08:30`, `day 2 08:30` or `2026-03-04 08:30`.
    pub(super) fn label(&self, time: &Number) -> String {
        let seconds = |time: &Number| (time * self.clock.as_ref()?).floor().to_i64();
        let (Some(now), Some(first), Some(last)) =
            (seconds(time), seconds(&self.low), seconds(&self.high))
        else {
            return time.to_string();
        };
        let (day, second) = (now.div_euclid(DAY), now.rem_euclid(DAY));
        let mut text = match day {
            _ if first >= FIRST_DATE * DAY => date(day),
            _ if first >= 0 && last <= DAY => return time_of_day(now.max(0)),
            _ => format!("day {}", day + 1),
        };
        if !(self.is_whole && self.clock == Some(DAY.into())) {
            text = format!("{text} {}", time_of_day(second));
        }
        text
    }
}

fn time_of_day(second: i64) -> String {
    let minutes = format!("{:02}:{:02}", second / 3600, second / 60 % 60);
    if second % 60 == 0 { minutes } else { format!("{minutes}:{:02}", second % 60) }
}

/// The Gregorian date so many days after 1970-01-01. Years that start in March have their leap day
/// last, and repeat every 400 years, or 146,097 days.
fn date(days: i64) -> String {
    let since_march_of_0 = days + 719_468;
    let (era, day) = (since_march_of_0.div_euclid(146_097), since_march_of_0.rem_euclid(146_097));
    let year = (day - day / 1460 + day / 36_524 - day / 146_096) / 365;
    let day = day - (365 * year + year / 4 - year / 100);
    let month = (5 * day + 2) / 153;
    let day = day - (153 * month + 2) / 5 + 1;
    format!("{}-{:02}-{day:02}", 400 * era + year + (month + 2) / 12, (month + 2) % 12 + 1)
}

#[test]
fn a_clock_shows_as_much_as_its_span_needs() {
    let labels = |low: i64, high: i64, unit| {
        let axis = Axis::new(&low.into(), &high.into(), true, Some(unit));
        [low, high].map(|time| axis.label(&time.into()))
    };
    assert_eq!(labels(510, 1440, 60), ["08:30", "24:00"]);
    assert_eq!(labels(5, 90_000, 1), ["day 1 00:00:05", "day 2 01:00"]);
    assert_eq!(labels(19_782, 19_783, 86_400), ["2024-02-29", "2024-03-01"]);
    assert_eq!(labels(262_967, 262_968, 3600), ["1999-12-31 23:00", "2000-01-01 00:00"]);
}
