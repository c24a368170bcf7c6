% A canal lock may only be worked while its keeper is on duty. A barge passes at
% step 0, and the lock is then shut, which cannot be done before minute 30.
% (After Example 1 of the AC(C) paper: a defined predicate under negation.)
%
%   acsolver examples/lock.lp --constraints

step = {0..1}.
time = {0..1000}.
#csort(time).
#mixed at(step, time).

% A defined rule: its variable ranges over the constraint sort.
#defined on_duty(time).
on_duty(T) :- 10 <= T <= 20.
on_duty(T) :- 100 <= T <= 120.

% A middle rule: it derives a regular literal from the values.
-works(S) :- at(S, T), not on_duty(T).

% Regular rules.
works(0).
passed(S+1) :- works(S), step(S+1).
works(S) :- passed(S).

:- at(1, T), T < 30.
