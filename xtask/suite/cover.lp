% A smallest vertex cover.
{ in(A); in(B) } :- edge(A,B).
:- edge(A,B), not in(A), not in(B).
#minimize { 1,A : in(A) }.
