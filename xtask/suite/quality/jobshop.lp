% A job shop: the earliest end. mode(Task, Machine, Duration), follows(Later, Earlier)
#mixed start(task, nat), makespan(nat).

{ first(A,B) } :- mode(A,M,_), mode(B,M,_), A < B.
follows(B,A) :- first(A,B).
follows(A,B) :- mode(A,M,_), mode(B,M,_), A < B, not first(A,B).
S + D <= T :- follows(B,A), mode(A,_,D), start(A,S), start(B,T).

S + D <= End :- mode(A,_,D), start(A,S), makespan(End).
#minimize { End : makespan(End) }.
#show start/2.
