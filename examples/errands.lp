% John is at the office and is due at the doctor's within the hour. He needs his
% insurance card, which is at home, and cash from the ATM. Which way does he go?
% (Example 2 of the AC(C) paper.)
%
%   acsolver examples/errands.lp
%   acsolver explain examples/errands.lp -c deadline=54

#const deadline = 60.

place = {office, home, atm, doctor}.
step = {0..3}.

% The minutes of a day are a constraint sort, so they are never enumerated.
% at(S,T) gives each step S one time T.
time = {0..1440}.
#csort(time).
#mixed at(step, time).

road(office, home, 20).  road(office, atm, 25).   road(office, doctor, 40).
road(home, atm, 15).     road(home, doctor, 30).  road(atm, doctor, 20).
road(B, A, Minutes) :- road(A, B, Minutes).
kept(card, home).  kept(cash, atm).

% The plan is ordinary ASP.
in(office, 0).
1 { go(B, S) : road(A, B, _) } 1 :- in(A, S), step(S+1).
in(B, S+1) :- go(B, S).
has(Thing) :- kept(Thing, P), in(P, _).
:- kept(Thing, _), not has(Thing).
:- not in(doctor, 3).

% The schedule: each leg takes its time, and all of them fit the deadline.
:- in(A, S), go(B, S), road(A, B, Minutes), at(S, T1), at(S+1, T2), T2 - T1 < Minutes.
:- at(0, T1), at(3, T2), T2 - T1 > deadline.

#show go/2.
#show at/2.
