use acsolver_ir::Terms;
use acsolver_ir::linear::Relation;
use acsolver_parser::Options;
use acsolver_parser::ast::{ConstKind, Head, StatementKind as Kind};

use crate::{read, read_with, refused, same};

fn kinds(text: &str) -> Vec<Kind> {
    read(text).program.statements.into_iter().map(|statement| statement.kind).collect()
}

#[test]
fn precedence_is_clingos() {
    same("p(A..B^C?D&E+F*G**H).", "p(A..(B^(C?(D&(E+(F*(G**H))))))).");
    same("p(A**B*C+D&E?F^G..H).", "p(((((((A**B)*C)+D)&E)?F)^G)..H).");
    same(r"p(A-B+C, A/B\C*D, A**B**C).", r"p((A-B)+C, ((A/B)\C)*D, A**(B**C)).");
    same("p(-A**B, ~A**B, A**-B).", "p((-A)**B, (~A)**B, A**(-B)).");
    same("p(|A|+|B|, ||A||).", "p((|A|)+(|B|), |(|A|)|).");
}

#[test]
fn spellings_that_mean_the_same() {
    same("p(0x1F, 0o17, 0b11, #infimum, #supremum).", "p(31, 15, 3, #inf, #sup).");
    same("a :- X == 1, X <> 2.", "a :- X = 1; X != 2.");
    same("a, b; c or d.", "a | b | c | d.");
    same("p(). q(f()). r((a,b,)). s((,)). t((a)).", "p. q(f). r((a,b)). s(()). t(a).");
    same("a :- . b : . #program base. #program base().", "a. b.");
    same("#minimise { X : p(X) }. #maximise { X@1,a }.", ":~ p(X). [X] :~ . [-X@1,a]");
    same("1 {a} 2. :- 1 < #count {a}.", "1 <= {a} <= 2. :- #count {a} > 1.");
    same("#edge (a,b; c,d) : e.", "#edge (a,b) : e. #edge (c,d) : e.");
    same("p([a,b], [X|Y]).", "p([a|[b|[]]], [X|(Y)]).");
    same("p(f(1;2)).", "p((f(1);f(2))).");
    same("r(X): a | b +- c. d +- .", "r(X): a | b :+ c. d :+.");
    same(
        "#formula not a & b | c -> d -> e <-> f.",
        "#formula ((((not a) & b) | c) -> (d -> e)) <-> f.",
    );
}

#[test]
fn comments_are_clingos() {
    same("a. %* b. %* c. *% d. *% e. % f.\n#!g.\nh.", "a. e. h.");
    same("%* a % *% \n *% b.", "b.");
    same("p(%* ) . *% 1, \"% . \").", "p(1,\"% . \").");
}

#[test]
fn ambiguous_characters_keep_clingos_reading() {
    same("#const n=3.1{a}.", "#const n=3. 1 {a}.");
    same("{a} n+-1. b :- X = Y+-1.", "{a} n + (-1). b :- X = Y + (-1).");
    same("or or or. not_a. nota. default.", "or | or. not_a. nota. default.");
}

#[test]
fn odd_corners_are_accepted() {
    for text in [
        "p(;). p(a;). p((;)). p((a,;b)). p(|1;2|).",
        "a:b,c;d. a:;b. a:b|c. a :- b:;c. :- .",
        "not a. not not a :- b. not 1<2<3. #false. X=|1|;a.",
        "{}. {a:}. #count{}. #sum{:a}. #sum+{1:a:b;2:c:}. {a}X:-b.",
        ":- #count{:a; :; 1; 1:}, not not 1 #sum{1} 2. #minimize{}.",
        "#external a:b. [true] #external -a(1;2):. [X] #project -a/1. #project a:.",
        "#heuristic a:b. [1@2,sign] #defined -a/1. p(_a,_A,__a',a'b,'a,'A). - a (1).",
        "#csort(a,b). #mixed m(int), n. s = real(#inf..3). t = {}. sort(S,S') = s.",
        "p(-9223372036854775808).",
    ] {
        assert_eq!(read(text).dialect, acsolver_parser::Dialect::Native, "{text}");
    }
}

#[test]
fn show_takes_a_signature_or_a_term() {
    assert!(matches!(
        kinds("#show. #show -a/1. #show a/1 : b. #show a/1+2.")[..],
        [Kind::ShowNothing, Kind::ShowSignature(_), Kind::ShowTerm(..), Kind::ShowTerm(..)]
    ));
    assert!(matches!(
        kinds("#defined p/1. #defined p(s), q.")[..],
        [Kind::DefinedSignature(_), Kind::Declaration(..), Kind::Declaration(..)]
    ));
}

#[test]
fn a_constant_turns_a_sort_into_a_choice() {
    assert!(matches!(kinds("n = {p(1..3)}.")[..], [Kind::Sort(..)]));
    let [Kind::Rule(Head::Choice(choice), _), _] = &kinds("n = {p(1..3)}. #const n = 2.")[..]
    else {
        panic!("no choice");
    };
    assert_eq!(choice.guards[0].0, Relation::Equal);
    assert_eq!(read("place = {home; atm}.").diagnostics.len(), 1);
    refused("#const n = 2. n = {1..3}.", &["`n` is a constant"]);
}

#[test]
fn arguments_become_statements() {
    let mut options = Options::default();
    options.constants = vec!["n=1".into(), "n = f(2)".into()];
    options.questions = vec!["p(X), X ≤ 3".into(), "not q.".into()];
    let parsed = read_with("#const n = 0. [override]", &mut Terms::default(), &options).unwrap();
    let kinds: Vec<_> = parsed.program.statements.iter().map(|s| &s.kind).collect();
    assert!(matches!(
        kinds[..],
        [Kind::Const(_, value, ConstKind::Override), Kind::Question(two), Kind::Question(one)]
            if value.children().len() == 1 && (two.len(), one.len()) == (2, 1)
    ));
    (options.constants, options.questions) = (vec!["n=X".into()], vec!["p(".into()]);
    let message = read_with("", &mut Terms::default(), &options).unwrap_err();
    assert!(message.contains("<constant>:1:3") && message.contains("<question>:1:3"), "{message}");
}

#[test]
fn an_interrupt_stops_the_parser() {
    let options = Options::default();
    options.interrupt.raise();
    assert_eq!(read_with("a.", &mut Terms::default(), &options).unwrap_err(), "interrupted");
}
