link(A,B; B,A) :- edge(A,B).
square(A,B,C,D) :- link(A,B), link(B,C), link(C,D), link(D,A), A < B, A < C, B < D.
#show.
