//! Each example gives the answers that its story has.

use acsolver::{Answer, Loader, Options, Supports};

fn example(name: &str, constants: &[(&str, &str)]) -> Loader {
    let loader = Loader::new().file(format!("{}/{name}.lp", env!("CARGO_MANIFEST_DIR")));
    let loader = loader.on_warning(|warning| panic!("{}", warning.render(false)));
    constants.iter().fold(loader, |loader, (name, term)| loader.constant(name, term))
}

fn solve(loader: Loader, options: Options) -> Vec<Answer> {
    loader.load().unwrap().solve(&options.verify(true)).map(Result::unwrap).collect()
}

fn support(answer: &Answer) -> String {
    Vec::from_iter(answer.support().iter().map(ToString::to_string)).join(" ")
}

/// Every answer, with its support after a slash.
fn answers(name: &str, constants: &[(&str, &str)]) -> Vec<String> {
    let line = |answer: &Answer| format!("{answer} / {}", support(answer));
    let answers = solve(example(name, constants), Options::new().models(0));
    let mut lines: Vec<_> =
        answers.iter().map(|it| line(it).trim_end_matches(" / ").to_owned()).collect();
    lines.sort();
    lines
}

/// The support and the costs of an optimal answer.
fn optimum(name: &str, constants: &[(&str, &str)]) -> (String, String) {
    let best = solve(example(name, constants), Options::new()).pop().unwrap();
    (support(&best), Vec::from_iter(best.costs().iter().map(ToString::to_string)).join(" "))
}

const TRIP: &str = "at(0,0) at(1,20) at(2,35) at(3,55) go(atm,1) go(doctor,2) go(home,0)";

#[test]
fn the_lock_is_shut_in_the_second_shift() {
    assert_eq!(answers("lock", &[]), ["at(0,10) at(1,100) passed(1) works(0) works(1)"]);
}

#[test]
fn the_errands_take_55_minutes() {
    assert_eq!(answers("errands", &[]), [TRIP]);
    assert_eq!(answers("errands", &[("deadline", "54")]), [""; 0]);
    assert_eq!(answers("errands", &[("deadline", "70")]).len(), 2);
}

#[test]
fn the_backup_takes_the_windows_after_the_export() {
    assert_eq!(answers("windows", &[]), ["backup(7) use(morning)"]);
    let both = ["backup(4) use(night)", "backup(7) use(morning)"];
    assert_eq!(answers("windows", &[("export", "4")]), both);
}

#[test]
fn john_takes_longer_only_if_he_must() {
    assert_eq!(answers("hurry", &[]), [format!("{TRIP} slow / take_longer")]);
    assert_eq!(answers("hurry", &[("wish", "55")]), [TRIP]);
}

#[test]
fn the_taxi_is_paid_to_the_cent() {
    assert_eq!(answers("taxi", &[]), [format!("{TRIP} pays(264.75)")]);
    assert_eq!(answers("taxi", &[("savings", "264.75")]).len(), 1);
    assert_eq!(answers("taxi", &[("savings", "264.74")]), [""; 0]);
}

#[test]
fn the_job_shop_takes_125_minutes() {
    assert_eq!(optimum("jobshop", &[]).1, "125");
}

#[test]
fn the_adder_has_three_minimal_diagnoses() {
    let expected = [
        "broken(and2) broken(xor2) / blame(and2) blame(xor2)",
        "broken(or1) broken(xor2) / blame(or1) blame(xor2)",
        "broken(xor1) / blame(xor1)",
    ];
    assert_eq!(answers("diagnosis", &[]), expected);
    let fewest = Options::new().models(0).supports(Supports::Cardinality);
    assert_eq!(solve(example("diagnosis", &[]), fewest).len(), 1);
}

#[test]
fn preferences_pick_what_is_late() {
    let supports = |constants| {
        let answers = solve(example("deadlines", constants), Options::new().models(0));
        Vec::from_iter(answers.iter().map(support).collect::<std::collections::BTreeSet<_>>())
    };
    assert_eq!(supports(&[]), ["delay(slides)"]);
    assert_eq!(supports(&[("strict_editor", "no")]), ["delay(review)", "delay(slides)"]);
}

#[test]
fn the_shuttle_has_the_size_of_the_real_one() {
    let counts = "#show size(T,J,V,W) : T = { tank(_) }, J = { jet(_) }, V = { valve(_) }, W = { switch(_) }.";
    let answers = solve(example("shuttle", &[]).text("counts", counts), Options::new().models(1));
    assert!(answers[0].to_string().contains("size(12,44,66,33)"), "{}", answers[0]);
}

#[test]
fn the_shuttle_uses_last_resorts_only_where_it_must() {
    let plan = |constants| optimum("shuttle", constants);
    assert_eq!(plan(&[]), ("by_computer(manifold(right,1)) crossfeed".into(), "30 4".into()));
    assert_eq!(plan(&[("maneuver", "minus_x")]), (String::new(), "30 3".into()));
    assert_eq!(
        plan(&[("maneuver", "minus_x"), ("deadline", "29")]),
        ("extra_time".into(), "30 3".into())
    );
}
