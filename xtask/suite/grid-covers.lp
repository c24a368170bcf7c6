% Minimal vertex covers.
in(N) :+ node(N).
:- edge(A,B), not in(A), not in(B).
