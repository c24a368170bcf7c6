//! Strong equivalence, checked by solving both programs under contexts.

use proptest::prelude::*;

use crate::{answers, loader, seeded};

fn literal() -> impl Strategy<Value = String> {
    "(not |not not )?(a|b|c|-a)".prop_map(String::from)
}

fn rule() -> impl Strategy<Value = String> {
    let head = prop_oneof![
        "(a|b|c|-a)?",
        "[abc] \\| (not )?[abc]",
        "[abc] : [abc]; [abc]",
        "[01]? \\{ [abc]; [abc]( : [abc])? \\} [12]?",
        "#sum \\{ 1 : [abc]; 2 : [abc] \\} (=|!=|>) [12]",
    ];
    let conjunct = prop_oneof![
        4 => literal(),
        1 => (literal(), literal()).prop_map(|(l, condition)| format!("{l} : {condition}")),
        1 => "(not )?#(sum|min|max|count) \\{ -?[12] : (not )?[abc]; [12] : [abc] \\} (<|=|!=|>=) [012]",
    ];
    let rule = (head, prop::collection::vec(conjunct, 0..3)).prop_map(|(head, body)| {
        format!("{head} :- #true{}.", body.iter().map(|l| format!("; {l}")).collect::<String>())
    });
    prop_oneof![5 => rule, 1 => "#formula \\((not )?[abc] (&|\\||->) [abc]\\) (->|<->|\\|) [abc]\\."]
}

/// The contexts that suffice to tell any two programs over these atoms apart.
fn contexts() -> impl Iterator<Item = String> {
    (0..81).map(|mut code| {
        let mut roles = [Vec::new(), Vec::new(), Vec::new()];
        for atom in ["a", "b", "c", "-a"] {
            roles[code % 3].push(atom);
            code /= 3;
        }
        let facts = roles[1].iter().map(|atom| format!("{atom}."));
        let links =
            roles[2].iter().flat_map(|p| roles[2].iter().map(move |q| format!("{p} :- {q}.")));
        facts.chain(links).collect::<Vec<_>>().join(" ")
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_verdict_agrees_with_solving(common in prop::collection::vec(rule(), 0..3), x in rule(), y in rule()) {
        let [first, second] = [x, y].map(|rule| format!("{} {rule}", common.join(" ")));
        let solve = |context: &str| [&first, &second].map(|program| answers(&format!("{program} {context}")));
        if let Some(witness) = loader(&first).distinguish(loader(&second)).unwrap() {
            let set = witness.answer_set.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
            let has = solve(&witness.context.join(" ")).map(|answers| answers.contains(&set));
            prop_assert_eq!(has, [witness.belongs_to_first, !witness.belongs_to_first], "{:?}", witness);
        } else {
            for context in contexts() {
                let [left, right] = solve(&context);
                prop_assert_eq!(left, right, "under {}", context);
            }
        }
    }
}

#[test]
fn constants_pools_and_arithmetic_are_evaluated() {
    let same = |a, b| loader(a).distinguish(loader(b)).unwrap().is_none();
    assert!(same(
        "#const n = 2. p(1..n). q(n) :- r(1;1+1).",
        "p(1). p(2). q(2) :- r(1). q(2) :- r(2)."
    ));
    assert!(same("p(1/0) :- q.", ""));
    assert!(!same("p :- q.", ""));
}

#[test]
fn hundreds_of_atoms_take_no_truth_table() {
    let chain: String = (0..300).map(|i| format!("p({}) :- p({i}), not q({i}). ", i + 1)).collect();
    let shortcut = format!("{chain} p(2) :- p(0), not q(0), not q(1).");
    assert_eq!(loader(&chain).distinguish(loader(&shortcut)).unwrap(), None);
    assert!(
        loader(&chain).distinguish(loader(&format!("{chain} p(2) :- p(0)."))).unwrap().is_some()
    );
}

#[test]
fn what_two_programs_share_takes_no_search() {
    let rule = "8 { a(1..40) } 20.";
    let [first, second] = ["", "b :- b."].map(|more| crate::loader(&format!("{rule} {more}")));
    assert_eq!(first.distinguish(second).unwrap(), None);
}
