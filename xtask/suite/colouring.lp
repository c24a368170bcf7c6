node(A; B) :- edge(A,B).
1 { colour(A,1..colours) } 1 :- node(A).
:- edge(A,B), colour(A,C), colour(B,C).
