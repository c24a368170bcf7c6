#const horizon = 100000.
time = {0..horizon}.
#csort(time).
#mixed begin(item, time).
:- gap(A,B,D), begin(A,S), begin(B,T), T - S < D.
#show begin/2.
