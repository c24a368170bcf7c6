% A job shop in which each task has a choice of machines: the earliest end.
% mode(Task, Machine, Duration), follows(Later, Earlier)
#mixed start(task, nat), makespan(nat).

1 { on(A,M) : mode(A,M,_) } 1 :- task(A).
lasts(A,D) :- on(A,M), mode(A,M,D).
S + D <= T :- follows(B,A), lasts(A,D), start(A,S), start(B,T).
:- on(A,M), on(B,M), A < B, mode(A,M,D), mode(B,M,E), start(A,S), start(B,T), T < S + D, S < T + E.

S + D <= End :- lasts(A,D), start(A,S), makespan(End).
#minimize { End : makespan(End) }.
#show start/2.
#show on/2.
