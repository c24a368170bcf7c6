% A job shop: four pieces of furniture pass three machines, each in its own order.
% A machine works on one piece at a time. How soon can everything be done?
%
%   acsolver examples/jobshop.lp --ranges --timeline jobshop.svg

% task(Job, Position, Machine, Minutes)
task(table, 1, saw, 30).    task(table, 2, drill, 20).  task(table, 3, paint, 40).
task(chair, 1, drill, 25).  task(chair, 2, saw, 15).    task(chair, 3, paint, 20).
task(shelf, 1, saw, 20).    task(shelf, 2, paint, 30).  task(shelf, 3, drill, 10).
task(stool, 1, paint, 15).  task(stool, 2, drill, 35).  task(stool, 3, saw, 25).

job(J) :- task(J, _, _, _).
machine(M) :- task(_, _, M, _).

% The built-in sort nat has no upper end, so no horizon has to be guessed.
#mixed start(job, machine, nat), finish(nat).

% Within a job the order is given. On a machine it is chosen.
precedes(J, M1, J, M2) :- task(J, P, M1, _), task(J, P+1, M2, _).
precedes(J, M, K, M) or precedes(K, M, J, M) :- task(J, _, M, _), task(K, _, M, _), J < K.

:- precedes(J, M1, K, M2), task(J, _, M1, D), start(J, M1, T1), start(K, M2, T2), T2 < T1 + D.
:- task(J, _, M, D), start(J, M, T), finish(End), End < T + D.

#minimize { End : finish(End) }.

#show start/3.
#show finish/1.
