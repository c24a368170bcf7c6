path(A,B) :- edge(A,B).
path(A,C) :- path(A,B), edge(B,C).
#show.
