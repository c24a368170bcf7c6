% One machine, whose tasks arrive over time. lasts(Task, Duration), release(Task, Time)
#mixed start(task, nat).

1 { first(A,B); first(B,A) } 1 :- task(A), task(B), A < B.
S + D <= T :- first(A,B), lasts(A,D), start(A,S), start(B,T).
R <= S :- release(A,R), start(A,S).
#show start/2.
