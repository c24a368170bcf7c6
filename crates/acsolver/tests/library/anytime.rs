//! Bounds, gaps, warm starts and neighbourhood search.

use std::ops::ControlFlow;

use acsolver::{Answer, Number, Optimum, Options, Program, Progress, Summary, Symbol, Verdict};

/// One machine, with the least weighted sum of ends. Smith's rule gives the optimum.
fn machine(jobs: u32) -> (String, Number) {
    let mut data: Vec<_> = (1..=jobs).map(|j| (j, 1 + j * 7 % 11, 1 + j * 5 % 7)).collect();
    let facts: String = data.iter().map(|(j, d, w)| format!("job({j},{d},{w}). ")).collect();
    data.sort_by(|a, b| (a.1 * b.2).cmp(&(b.1 * a.2)));
    let (_, least) = data.iter().fold((0, 0), |(t, sum), (_, d, w)| (t + d, sum + w * (t + d)));
    let rules = "job(J) :- job(J,_,_). #mixed start(job, nat). #show start/2.
        before(I,J) or before(J,I) :- job(I), job(J), I < J.
        :- before(I,J), job(I,D,_), start(I,S), start(J,T), T < S + D.
        #minimize { W*(S+D),J : job(J,D,W), start(J,S) }.";
    (facts + rules, i64::from(least).into())
}

fn run(text: &str, options: Options) -> (Vec<Answer>, Summary) {
    let mut answers = text.parse::<Program>().unwrap().solve(&options.verify(true));
    (answers.by_ref().map(Result::unwrap).collect(), answers.summary().unwrap().clone())
}

fn counter(summary: &Summary, wanted: &str) -> u64 {
    summary.statistics().find(|&(name, _)| name == wanted).map_or(0, |(_, count)| count)
}

const COVER: &str = r"{ in(1..24) }. :- A = 1..24, K = (1;5;7), not in(A), not in((A*K+K) \ 24 + 1).
    :~ in(A). [1 + A \ 3@1,A] :~ in(A). [A,A]";

#[test]
fn bounds_enclose_the_optimum_throughout_and_meet_at_the_end() {
    let (text, least) = machine(6);
    let cover = run(COVER, Options::new()).1.costs().to_vec();
    for (text, optimum) in [(&*text, vec![least]), (COVER, cover)] {
        for threads in [1, 3] {
            let (program, progress) = (text.parse::<Program>().unwrap(), Progress::new());
            let options = Options::new().stress(true).threads(threads).progress(&progress);
            let summary = program.solve_with(&options.verify(true), |answer| {
                let bounds = progress.bounds().unwrap();
                assert_eq!(bounds.upper(), answer.costs());
                assert!(bounds.lower().iter().zip(&optimum).all(|(l, o)| l.as_ref() <= Some(o)));
                ControlFlow::Continue(())
            });
            let bounds = summary.unwrap().bounds().unwrap().clone();
            assert_eq!((bounds.upper(), bounds.gap()), (&optimum[..], Some(Number::ZERO)));
        }
    }
}

#[test]
fn a_gap_ends_a_search_whose_proof_is_out_of_reach() {
    // Thirteen pigeons in twelve holes: one must stay out, which only a long search shows.
    let text = "{ in(P,1..12) } 1 :- P = 1..13. :- in(P,H), in(Q,H), P < Q.
        :~ P = 1..13, not in(P,_). [1,P] :~ . [100]";
    let (_, summary) = run(text, Options::new().gap(1.into()));
    let bounds = summary.bounds().unwrap();
    assert_eq!((bounds.lower(), bounds.upper()), (&[Some(100.into())][..], &[101.into()][..]));
    assert!(summary.is_within_gap() && !summary.is_exhausted() && !summary.is_interrupted());
    assert_eq!(summary.verdict(), Verdict::Satisfiable);
}

#[test]
fn the_first_answer_comes_with_the_bound_that_propagation_knows() {
    let text = "#mixed x(nat), y(nat). {a}. :- x(X), X < 7. :- x(X), y(Y), Y < X + 5.
        :- a, y(Y), Y < 30. :- not a, y(Y), Y < 20. :~ y(Y). [Y]";
    let (_, summary) = run(text, Options::new().models(1));
    assert!(summary.bounds().unwrap().lower()[0] >= Some(12.into()));
}

#[test]
fn there_are_no_bounds_without_an_answer_and_no_lower_one_without_an_optimum() {
    assert_eq!(run("{a}. :- a. :- not a. :~ a. [1]", Options::new()).1.bounds(), None);
    let (_, summary) = run("#mixed x(int). :~ x(X). [X]", Options::new().stress(true));
    assert_eq!(summary.optimum(), Some(Optimum::Unbounded { level: 0 }));
    assert_eq!(summary.bounds().unwrap().lower(), [None]);
}

#[test]
fn neighbourhood_search_takes_part_and_repeats_exactly() {
    let trace = || {
        let (answers, summary) = run(COVER, Options::new().stress(true).threads(1));
        assert!(counter(&summary, "neighbourhoods") > 0);
        answers.iter().map(ToString::to_string).collect::<Vec<_>>()
    };
    assert_eq!(trace(), trace());
}

#[test]
fn a_start_that_fits_is_the_first_answer() {
    let (text, least) = machine(6);
    for text in [&*text, COVER] {
        let best = run(text, Options::new()).0.pop().unwrap();
        let (answers, summary) = run(text, Options::new().start(best.atoms()));
        assert_eq!((answers.len(), summary.verdict()), (1, Verdict::OptimumFound));
        assert_eq!(answers[0].to_string(), best.to_string());
        assert!(text == COVER || best.costs() == std::slice::from_ref(&least));
    }
}

#[test]
fn a_schedule_that_no_longer_fits_keeps_its_order() {
    let text = "job(1..4). #mixed start(job, nat). #show start/2.
        before(I,J) or before(J,I) :- job(I), job(J), I < J.
        :- before(I,J), start(I,S), start(J,T), T < S + 11.";
    let start = |job: i64, time: i64| Symbol::function("start", [job.into(), time.into()]);
    let hint = [start(3, 0), start(1, 10), start(4, 20), start(2, 30), start(9, 5), 7.into()];
    let (answers, _) = run(text, Options::new().start(hint));
    assert_eq!(answers[0].to_string(), "start(1,11) start(2,33) start(3,0) start(4,22)");
}

#[test]
fn a_start_changes_no_set_of_answers() {
    let hint = ["a", "b", "c", "unknown"].map(Symbol::constant);
    for (text, count) in
        [("{a;b;c}. :- a, b.", 6), ("a :+ . b :+ . :- not a, not b.", 2), (":- .", 0)]
    {
        for threads in [1, 2] {
            let options = Options::new().models(0).threads(threads).start(hint.clone());
            assert_eq!(run(text, options).0.len(), count);
        }
    }
    let (answers, _) = run("{a;b;c}. :- a, b.", Options::new().start(hint));
    assert_eq!(answers[0].atoms().count(), 2);
}
