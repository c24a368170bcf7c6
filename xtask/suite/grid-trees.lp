% Spanning trees.
in(e(A,B)) :+ edge(A,B).
reached(n(1,1)).
reached(B) :- reached(A), in(e(A,B);e(B,A)).
:- node(N), not reached(N).
