% Pairs of nodes with a common successor. Only the aggregate joins A and B.
node(A) :- edge(A, _).
alike(A, B) :- node(A), node(B), A < B, 1 #count { C : edge(A, C), edge(B, C) }.
#show.
