% Open valves, a few in each step, until propellant reaches the jets and no leak.
% pipe(From, To), source(Node), jet(Node), leak(Node), settling(Node, Seconds)
step(0..steps).
{ open(A,B,S) : pipe(A,B) } hands :- step(S), S < steps.
:- open(A,B,S), not fed(A,S).
:- open(A,B,S), fed(B,S).
fed(A,0) :- source(A).
fed(B,S+1) :- open(_,B,S).
fed(A,S+1) :- fed(A,S), S < steps.
:- leak(A), fed(A,steps).
:- jet(A), not fed(A,steps).
drawn(A,S) :- open(A,_,S).
wait(S1,S2,D) :- open(_,A,S1), drawn(A,S2), S1 < S2, settling(A,D).
wait(S,S+1,1) :- step(S), S < steps.
#show open/3.
