//! Random parts of a list.

use fastrand::Rng;

/// The fraction `size` of a count, but at least two if there are as many.
pub(super) fn share(count: usize, size: f64) -> usize {
    ((count as f64 * size).ceil() as usize).max(2).min(count)
}

/// A random run of the items. The ends are covered as often as the middle.
pub(super) fn window<'a, T>(items: &'a [T], size: f64, random: &mut Rng) -> &'a [T] {
    let length = share(items.len(), size);
    let start = random.usize(..=items.len()).saturating_sub(length / 2).min(items.len() - length);
    &items[start..start + length]
}
