//! `Number` against plain big rationals, with the weight on the edges of a machine word.

use std::collections::HashSet;

use acsolver_ir::Number;
use dashu_int::IBig;
use dashu_ratio::RBig;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn integer() -> impl Strategy<Value = i128> {
    let edges = [0, 1 << 31, 1 << 32, 1 << 62, 1 << 63, 1 << 64, 3 << 61, 1 << 100];
    let near_edge = (prop::sample::select(edges.to_vec()), -2..=2i128, any::<bool>())
        .prop_map(|(edge, offset, negative)| if negative { offset - edge } else { offset + edge });
    prop_oneof![near_edge, -60..=60i128, any::<i64>().prop_map(i128::from)]
}

fn pair() -> impl Strategy<Value = (Number, RBig)> {
    let denominator = prop_oneof![Just(1), integer().prop_map(|d| if d == 0 { 1 } else { d })];
    (integer(), denominator)
        .prop_map(|(n, d)| (Number::from(n) / Number::from(d), RBig::from(n) / RBig::from(d)))
}

fn whole(value: &IBig) -> Number {
    let text = value.to_string();
    let size = Number::from_decimal(text.trim_start_matches('-')).unwrap();
    if text.starts_with('-') { -size } else { size }
}

/// Equality is structural, so this also checks that the representation is canonical.
#[track_caller]
fn assert_same(number: &Number, expected: &RBig) {
    let denominator = whole(&expected.denominator().clone().into());
    assert_eq!(number.denominator(), denominator);
    assert_eq!(number * &denominator, whole(expected.numerator()));
    assert_eq!(*number, whole(expected.numerator()) / denominator);
    let word = expected.denominator().is_one().then(|| i64::try_from(expected.numerator()).ok());
    assert_eq!(number.to_i64(), word.flatten());
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn arithmetic_is_exact((x, a) in pair(), (y, b) in pair()) {
        assert_same(&(&x + &y), &(&a + &b));
        assert_same(&(&x - &y), &(&a - &b));
        assert_same(&(&x * &y), &(&a * &b));
        if !y.is_zero() {
            assert_same(&(&x / &y), &(&a / &b));
        }
        assert_same(&-&x, &-&a);
        assert_eq!(x.cmp(&y), a.cmp(&b));
        assert_eq!(x.is_negative(), a < RBig::ZERO);
        assert_eq!(x.is_positive(), a > RBig::ZERO);
        assert_eq!(HashSet::from([&x + &y - &y, x]).len(), 1);
    }

    #[test]
    fn rounding_is_exact((x, a) in pair()) {
        assert_same(&x.floor(), &a.floor().into());
        assert_same(&x.ceil(), &a.ceil().into());
        assert_same(&x.trunc(), &a.trunc().into());
        assert_eq!(x.is_integer(), a.denominator().is_one());
    }

    #[test]
    fn gcd_leaves_coprime_integers((x, _) in pair(), (y, _) in pair()) {
        prop_assume!(!x.is_zero() || !y.is_zero());
        let common = x.gcd(&y);
        let (a, b) = (&x / &common, &y / &common);
        assert!(common.is_positive() && a.is_integer() && b.is_integer());
        assert!(b.is_zero() || (&a / &b).denominator() == b.abs());
        assert_eq!(x.lcm(&y) * common, (x * y).abs());
    }
}

#[test]
fn the_least_word_has_an_opposite() {
    let (least, minus_one) = (Number::from(i64::MIN), Number::from(-1));
    let opposite = Number::from(1i128 << 63);
    for result in
        [-&least, least.abs(), &least / &minus_one, &least * &minus_one, least.gcd(&least)]
    {
        assert_eq!(result, opposite);
        assert_eq!(result.to_i64(), None);
    }
    assert_eq!((-&opposite).to_i64(), Some(i64::MIN));
    assert_eq!(least.ceil(), least);
    assert_eq!((Number::ONE / &least).denominator(), opposite);
    assert_eq!(&least / &least, Number::ONE);
}

#[test]
fn prints_integers_then_decimals_then_fractions() {
    let text = |n: i64, d: i64| (Number::from(n) / Number::from(d)).to_string();
    assert_eq!(text(-6, 3), "-2");
    assert_eq!(text(49, 20), "2.45");
    assert_eq!(text(-1, 125), "-0.008");
    assert_eq!(text(-2, 6), "-1/3");
    assert_eq!(text(i64::MIN, -1), "9223372036854775808");
}

#[test]
fn reads_unsigned_decimals_only() {
    let read = |text| Number::from_decimal(text).map(|number| number.to_string());
    assert_eq!(read("002.450").as_deref(), Some("2.45"));
    assert_eq!(read("0.000000000000000000000001").as_deref(), Some("0.000000000000000000000001"));
    for faulty in ["", ".", "-1", "1e3", "1.2.3", "1_0"] {
        assert_eq!(read(faulty), None, "{faulty}");
    }
}

#[test]
#[should_panic = "division by zero"]
fn division_by_zero_panics() {
    let _ = Number::ONE / Number::ZERO;
}
