% The multiples of 500 between the ends of each edge. Only the edge narrows the interval.
between(A, B, M) :- edge(A, B), K = 0..1000000000, M = 500*K, A <= M, M <= B.
#show.
