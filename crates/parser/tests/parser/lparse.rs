use acsolver_parser::Dialect;

use crate::{read, refused};

#[track_caller]
fn means(lparse: &str, native: &str) {
    crate::means(Dialect::Lparse, lparse, native);
}

#[test]
fn pools_are_conjunctions_outside_plain_heads() {
    means("p(1;2) :- v(X;Y), not w(X,1;Y,2).", "p(1;2) :- v(X), v(Y), not w(X,1), not w(Y,2).");
    means("{p(1;2)}. a(1;2) | b.", "{p(1); p(2)}. a(1) | a(2) | b.");
    means("a :- p(X) : d(X;Y) : X < Y, b.", "a :- p(X) : d(X), d(Y), X < Y; b.");
    refused("hide a. a :- p(f(1;2)).", &["argument lists"]);
}

#[test]
fn commas_separate_elements() {
    means("1 {a(X) : d(X), b} 2 :- {not c} 0.", "1 {a(X) : d(X); b} 2 :- {not c} 0.");
    means("| a(X) : d(X), b | :- c.", "a(X) : d(X); b :- c.");
    means(
        ":- 2 [a = 2, not b(X) : d(X) = X, c] 3.",
        ":- 2 #sum {2,0 : a; X,1,X : not b(X), d(X); 1,2 : c} 3.",
    );
    means(":- 2 {p(X), p(Y)}.", ":- 2 #sum {1,0,X : p(X); 1,1,Y : p(Y)}.");
}

#[test]
fn functions_have_names() {
    means("p(plus(A,B,C), minus(A,times(B,div(C,D))), abs(A)).", "p(A+B+C, A-B*(C/D), |A|).");
    means(
        "p(and(A,B), or(A,B), xor(A,B), bnot(A), A|B&C, -A**B).",
        "p(A&B, A?B, A^B, ~A, (A?B)&C, -(A**B)).",
    );
    means("p(A mod B, mod(A,B)).", r"p((A\B+B)\B, (A\B+B)\B).");
    means("a :- lt(A,B,C), not ge(A,B), assign(A,1), (A == B).", "a :- A<B<C, not A>=B, A=1, A=B.");
    means("a :- and(A,1).", "a :- A&1 != 0.");
    refused("hide a. eq(1,1).", &["built-in"]);
    refused("hide a. p(lt(1,2)).", &["`lt`"]);
}

#[test]
fn declarations_are_spelt_out() {
    means("CONST n = 1. #const n = 2.\n#option -d none\nshow p(_).", "#const n = 1.");
    means("domain d(X;Y), e(X,Y).", "#domain d(X;Y), e(X,Y).");
    means("hide. show p(X).", "#show. #show p/1. #show -p/1. #defined -p/1.");
    means("compute {a, not b(X) : d(X)}.", ":- not a. :- d(X), b(X).");
    means("minimize {a}. maximize [b = X].", ":~ a. [1@0,0] :~ b. [-X@1,0]");
    means(
        "weight p(X) = X+1. weight q(Y) = p(Y). minimize [not q(Z)].",
        ":~ not q(Z). [Z+1@0,0,Z]",
    );
    refused("function f.", &["`function`"]);
    refused("weight p(X) = q(X). weight q(X) = p(X). minimize [p(1)].", &["cyclic"]);
}

#[test]
fn compute_sets_the_number_of_answers() {
    assert_eq!(read("compute all {}. hide a.").models, Some(0));
    assert_eq!(read("const n = 2. compute n+1 {a}.").models, Some(3));
    assert_eq!(read("compute {a}.").models, None);
}
