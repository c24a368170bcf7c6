% A project whose tasks share renewable resources: the earliest end.
% lasts(Task, Duration), needs(Task, Resource, Amount), capacity(Resource, Amount), follows(Later, Earlier)
#mixed start(task, nat), makespan(nat).

S + D <= T :- follows(B,A), lasts(A,D), start(A,S), start(B,T).
:- capacity(R,C), needs(B,R,_), start(B,T),
   #sum { Q,A : needs(A,R,Q), lasts(A,D), start(A,S), S <= T < S + D } > C.

S + D <= End :- lasts(A,D), start(A,S), makespan(End).
#minimize { End : makespan(End) }.
#show start/2.
