//! Integer problems on which bounds creep, or plain branching never ends.

use acsolver_constraints::{Optimum, Store};
use acsolver_engine::Outcome;
use acsolver_ir::Interrupt;
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::Relation::{Equal, GreaterEqual, Less, LessEqual};
use acsolver_ir::linear::{Constraint, Domain, Interval, Linear};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::generate::{compare, config, integers, linear, var};
use crate::oracle::{self, assert_solution};
use crate::search::{choices, demand, start, statistic};

/// Whether there is a solution. The effort may depend on the constraints, but not on the domains.
#[track_caller]
fn decide(domains: Vec<Domain>, constraints: &[Constraint], effort: u64) -> bool {
    let (mut program, _) = choices(0, domains);
    constraints.iter().for_each(|c| demand(&mut program, Literal::TRUE, c.clone()));
    let (mut solver, arithmetic) = start(&program, 0);
    let solved = solver.solve(&[]).unwrap() == Outcome::Model;
    if solved {
        assert_solution(&program.domains, constraints, &arithmetic.values(&solver));
    }
    assert!(statistic(&solver, "integer branches") <= effort, "{:?}", solver.statistics());
    assert!(
        statistic(&solver, "bound changes") <= 5000 * (effort + 1),
        "{:?}",
        solver.statistics()
    );
    solved
}

fn large_sorts() -> [Domain; 4] {
    let from_zero = |high| integers(Some(0), high);
    [
        from_zero(Some(1_000_000_000)),
        from_zero(Some(i64::MAX)),
        from_zero(None),
        integers(None, None),
    ]
}

#[test]
fn refutes_without_branching() {
    for sort in large_sorts() {
        let refutes = |constraints: &[_]| !decide(vec![sort.clone(); 3], constraints, 0);
        assert!(refutes(&[compare(&[2, -2], Equal, 1)]));
        assert!(refutes(&[compare(&[1, -1], Less, 0), compare(&[-1, 1], Less, 0)]));
        assert!(refutes(&[compare(&[3, -3], GreaterEqual, 1), compare(&[3, -3], LessEqual, 2)]));
        let crossed = [compare(&[1, -1, 1], Less, 0), compare(&[-1, 1, 1], Less, 0)];
        assert!(refutes(&[&crossed[..], &[compare(&[0, 0, 1], GreaterEqual, 0)]].concat()));
    }
}

#[test]
fn solves_equalities() {
    for sort in large_sorts() {
        let solves = |constraints: &[_]| decide(vec![sort.clone(); 4], constraints, 100);
        assert!(solves(&[compare(&[3, -5], Equal, 1)]));
        assert!(solves(&[compare(&[1_000_003, -999_983], Equal, 1)]));
        assert!(!solves(&[compare(&[1, -2], Equal, 0), compare(&[1, 0, -2], Equal, 1)]));
        let remainders = [(&[1, -101, 0, 0], 5), (&[1, 0, -103, 0], 7), (&[1, 0, 0, -107], 11)];
        assert!(solves(&remainders.map(|(sum, value)| compare(sum, Equal, value))));
    }
    assert!(decide(vec![integers(None, None); 2], &[compare(&[3, 5], Equal, 1)], 100));
}

#[test]
fn ends_on_thin_polyhedra() {
    for sort in large_sorts() {
        // A prism along (1, 1, 1) over a triangle without integer points.
        let prism = [(&[-4, 3, 1], -1), (&[1, -4, 3], -1), (&[3, 1, -4], 3)];
        let prism = prism.map(|(sum, value)| compare(sum, LessEqual, value));
        let expected = oracle::is_feasible(&vec![integers(Some(0), Some(8)); 3], &prism);
        assert_eq!(decide(vec![sort.clone(); 3], &prism, 200), expected);
        // Two daily windows that never meet.
        let windows = [(&[1, -1440, 0], 540, 720), (&[1, 0, -1440], 800, 900)];
        let within = |(sum, low, high): (&[i64; 3], _, _)| {
            [compare(sum, GreaterEqual, low), compare(sum, LessEqual, high)]
        };
        assert!(!decide(vec![sort; 3], windows.map(within).as_flattened(), 100));
    }
}

#[test]
fn optimises_over_huge_ranges() {
    let mut store = Store::new(vec![integers(Some(0), Some(1_000_000_000_000)); 3]);
    store.extend([compare(&[1, -97], Equal, 3), compare(&[1, 0, -89], Equal, 5)]);
    let Ok(Optimum::Attained(greatest, _)) = store.maximum(&var(0).into(), &Interrupt::new())
    else {
        panic!("the maximum is attained");
    };
    let expected = (0..=1_000_000_000_000i64).rev().find(|x| x % 97 == 3 && x % 89 == 5);
    assert_eq!(greatest.to_i64(), expected);
}

#[test]
fn branching_does_not_creep_along_a_face_of_a_wide_polyhedron() {
    let constraints = [
        compare(&[1], Equal, -1),
        compare(&[0, 1], Equal, 2),
        compare(&[0, -3, 6, 3, -1], GreaterEqual, 16),
        compare(&[4, 1, 2, -5, -1], GreaterEqual, -14),
    ];
    let mut domains = vec![integers(Some(-1_000_000_000_000), Some(1_000_000_000_000)); 4];
    domains.push(Domain::Rationals(Interval { low: Some(0.into()), high: None }));
    assert!(decide(domains, &constraints, 100));
}

#[test]
fn a_long_chain_moves_each_bound_a_few_times() {
    let count = 5000;
    let (mut program, _) = choices(0, vec![integers(Some(0), Some(1 << 40)); count]);
    for index in (1..count).map(|index| index * 7 % count) {
        let gap = |least: i64| {
            Linear::new([(var(index), 1.into()), (var(index - 1), (-1).into())], (-least).into())
        };
        demand(&mut program, Literal::TRUE, Constraint { linear: gap(1), relation: GreaterEqual });
        demand(&mut program, Literal::TRUE, Constraint { linear: gap(9), relation: LessEqual });
    }
    demand(&mut program, Literal::TRUE, compare(&[1], Equal, 0));
    let (mut solver, arithmetic) = start(&program, 0);
    assert_eq!(solver.solve(&[]).unwrap(), Outcome::Model);
    assert_eq!(arithmetic.values(&solver)[count - 1].to_i64(), Some(count as i64 - 1));
    assert!(statistic(&solver, "bound changes") < 10 * count as u64);
}

proptest! {
    #![proptest_config(config(400))]

    /// A small system in the first variables, among free ones, under a random change of basis. That
    /// keeps its solutions, and makes it a thin, unbounded and slanted polyhedron.
    #[test]
    fn a_change_of_basis_keeps_the_verdict(
        rows in vec((vec(-7..=7i64, 2), -9..=9i64, any::<bool>()), 1..5),
        open_rows in vec((vec(-5..=5i64, 4), -20..=20i64), 0..3),
        shears in vec((0..4usize, 0..4usize, -3..=3i64), 0..7),
        slack_is_rational: bool,
        size in prop::option::of(Just(1_000_000_000_000i64)),
    ) {
        let relation = |equal| if equal { Equal } else { LessEqual };
        let mut rows: Vec<_> = rows.into_iter().enumerate()
            .map(|(index, (row, value, equal))| (row, relation(equal && index == 0), value))
            .collect();
        rows.extend([vec![1, 1], vec![-2, 1], vec![1, -2]].map(|row| (row, LessEqual, 4)));
        let small: Vec<_> = rows.iter().map(|(row, r, value)| compare(row, *r, *value)).collect();
        let expected = oracle::is_feasible(&vec![integers(Some(-4), Some(4)); 2], &small);
        // A large third variable satisfies these, whatever the others are.
        rows.extend(open_rows.into_iter().map(|(mut row, value)| {
            row[2] = row[2].abs() + 1;
            row.push(-1);
            (row, GreaterEqual, value)
        }));
        let constraints: Vec<_> = rows.into_iter().map(|(mut row, relation, value)| {
            row.resize(5, 0);
            for &(to, from, factor) in shears.iter().filter(|(to, from, _)| to != from) {
                row[to] += factor * row[from];
            }
            Constraint { linear: linear(&row, -value), relation }
        }).collect();
        let mut domains = vec![integers(size.map(|size| -size), size); 5];
        if slack_is_rational {
            domains[4] = Domain::Rationals(Interval { low: Some(0.into()), high: None });
        }
        prop_assert_eq!(decide(domains, &constraints, 1000), expected);
    }
}
