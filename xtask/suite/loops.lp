loop(A) :- edge(A,A).
#show loop/1.
