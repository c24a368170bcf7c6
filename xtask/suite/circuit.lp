% A broken gate inverts its output. gate(Output, Kind, Input, Input), input(Wire), observed(Wire, Bit)
high(W) :- input(W).
due(G) :- gate(G,conjunction,A,B), high(A), high(B).
due(G) :- gate(G,disjunction,A,B), high(A;B).
due(G) :- gate(G,parity,A,B), high(A), not high(B).
due(G) :- gate(G,parity,A,B), not high(A), high(B).
high(G) :- due(G), not broken(G).
high(G) :- broken(G), not due(G).
:- observed(W,1), not high(W).
:- observed(W,0), high(W).
#show broken/1.
