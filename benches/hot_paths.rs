//! One benchmark for each hot path: `cargo bench -p acsolver-benches [FILTER]`.
//!
//! Each program spends nearly all its time in the path that it is named after. Searches are
//! refutations or full enumerations, whose work does not hang on a lucky guess.

use std::ops::ControlFlow;

use acsolver::{Loader, Options, Program, Symbol};
use acsolver_ir::{Sources, Terms};
use criterion::{Criterion, Throughput};

fn parsing(criterion: &mut Criterion) {
    let facts = (0..20_000).map(|n| format!("edge({n},node({}),\"label\").\n", n * 7 % 1000));
    let rules = (0..1000).map(|n| {
        format!("p{n}(X,Y+1) :- q(X,f(Y)), not r(X), #sum {{ W,Z : s(X,Z,W) }} > {n}, X != Y.\n")
    });
    let mut group = criterion.benchmark_group("parsing");
    for (name, text) in [("facts", facts.collect::<String>()), ("rules", rules.collect())] {
        let mut sources = Sources::default();
        group.throughput(Throughput::Bytes(text.len() as u64));
        let file = sources.add(name, text).expect("it is not too long");
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                let (terms, options) = (&mut Terms::default(), &Default::default());
                acsolver_parser::parse(&[file], &mut sources, terms, options).expect("it parses")
            });
        });
    }
}

fn joins(criterion: &mut Criterion) {
    let graph = r"edge(N, (N*K + K*K) \ 300) :- N = 0..299, K = 2..11. #show.";
    let programs = [
        ("closure", "path(A,B) :- edge(A,B). path(A,C) :- path(A,B), edge(B,C)."),
        ("cycles", "cycle(A,B,C,D) :- edge(A,B), edge(B,C), edge(C,D), edge(D,A)."),
    ];
    for (name, rules) in programs {
        let loader = Loader::new().text("graph", graph).text(name, rules).lookup(false);
        criterion.bench_function(&format!("joins/{name}"), |bencher| {
            bencher.iter(|| loader.clone().ground().expect("it grounds"));
        });
    }
}

/// Times the search for all answers, and checks their number.
fn search(criterion: &mut Criterion, name: &str, text: &str, answers: u64) {
    let program: Program = text.parse().expect("it loads");
    let options = Options::new().models(0).threads(1).costs_only(true);
    criterion.bench_function(name, |bencher| {
        bencher.iter(|| {
            let summary = program.solve_with(&options, |_| ControlFlow::Continue(()));
            assert_eq!(summary.expect("it is solved").models(), answers);
        });
    });
}

fn propagation(criterion: &mut Criterion) {
    let pigeons = "1 { in(P,1..7) } :- P = 1..8. :- in(P,H), in(Q,H), P < Q.";
    search(criterion, "propagation/clauses", pigeons, 0);
    let sums = "{ take(1..16) }. :- #sum { N : take(N) } != 40.";
    search(criterion, "propagation/weights", sums, 498);
    let tours = "node(1..8).
        1 { next(A,B) : node(B), B != A } 1 :- node(A).
        1 { next(A,B) : node(A), A != B } 1 :- node(B).
        reached(B) :- next(1,B).  reached(B) :- reached(A), next(A,B).
        :- node(A), not reached(A).";
    search(criterion, "propagation/unfounded-sets", tours, 5040);
}

/// Seven tasks that take 28 minutes do not fit into 27 on one machine.
fn difference_graph(criterion: &mut Criterion) {
    let text = "task = {1..7}. time = {0..27}. #csort(time). #mixed start(task, time).
        before(A,B) or before(B,A) :- task(A), task(B), A < B.
        :- before(A,B), start(A,S), start(B,T), T < S + A.
        :- start(A,S), S + A > 27.";
    search(criterion, "difference-graph", text, 0);
}

/// Any four of ten amounts may be positive. Equal amounts would then satisfy all the rows.
fn pivots(criterion: &mut Criterion) {
    let text = r"item = {1..10}. amount = real(0..100). #csort(amount). #mixed use(item, amount).
        4 { chosen(I) : item(I) } 4.
        :- use(I,X), not chosen(I), X > 0.
        weight(R,I,1 + (R*I + I*I) \ 7) :- R = 1..8, item(I).
        :- R = 1..8, not 40 <= #sum { W*X,I : use(I,X), weight(R,I,W) } <= 280.";
    search(criterion, "pivots", text, 210);
}

/// A support breaks one of three parts in each of seven groups.
fn supports(criterion: &mut Criterion) {
    let text = "broken(G,P) :+ G = 1..7, P = 1..3.  :- G = 1..7, not broken(G,_).";
    search(criterion, "supports", text, 2187);
}

/// A thousand questions about the diagnoses of one adder whose sum is wrong in three bits: is there a
/// minimal one with this gate and without that one?
fn requests(criterion: &mut Criterion) {
    let text = r"bit(0..31).
        gate(half(B),xor,a(B),b(B); sum(B),xor,half(B),carry(B); both(B),and,a(B),b(B)) :- bit(B).
        gate(pass(B),and,half(B),carry(B); carry(B+1),ior,both(B),pass(B)) :- bit(B).
        high(a(B)) :- bit(B), B \ 3 != 0.  high(b(B)) :- bit(B), B \ 3 = 0.
        should(G) :- gate(G,and,X,Y), high(X), high(Y).
        should(G) :- gate(G,ior,X,Y), 1 { high(X); high(Y) }.
        should(G) :- gate(G,xor,X,Y), 1 { high(X); high(Y) } 1.
        high(G) :- should(G), not broken(G).  high(G) :- not should(G), broken(G).
        broken(G) :+ gate(G,_,_,_).
        wrong(5; 6; 20).
        :- wrong(B), high(sum(B)).  :- bit(B), not wrong(B), not high(sum(B)).
        #show broken/1.";
    let program: Program = text.parse().expect("it loads");
    let broken = |n: i64| {
        let kind = ["half", "sum", "both", "pass", "carry"][n as usize % 5];
        Symbol::function("broken", [Symbol::function(kind, [(n / 5 % 32).into()])])
    };
    let ask = |n| Options::new().assume(broken(n), true).assume(broken(n * 7 + n / 160 + 1), false);
    let requests: Vec<_> = (0..1000).map(ask).collect();
    let possible = requests.iter().filter(|it| program.solve(it).next().is_some()).count();
    assert!(0 < possible && possible < requests.len());
    let mut group = criterion.benchmark_group("requests");
    group.sample_size(10).bench_function("fresh", |bencher| {
        bencher.iter(|| requests.iter().filter(|it| program.solve(it).next().is_some()).count());
    });
    group.bench_function("kept", |bencher| {
        bencher.iter(|| {
            let solver = program.solver();
            let answered = requests.iter().filter(|it| solver.solve(it).next().is_some());
            assert_eq!(answered.count(), possible);
        });
    });
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    for group in [parsing, joins, propagation, difference_graph, pivots, supports, requests] {
        group(&mut criterion);
    }
    criterion.final_summary();
}
