% Minimal dominating sets.
in(N) :+ node(N).
:- node(A), not in(A), not in(B) : near(A,B).
