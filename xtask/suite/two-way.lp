% A defined predicate with n conditions that each hold in two ways: 2^n cases if expanded.
index = {1..n}.
level = {0..n}.
reading = {0..1000000}.
#csort(reading).
#mixed sensor(index, reading), base(reading).

#defined apart(index, reading), clear(level, reading).
apart(I,B) :- sensor(I,X), X <= B - 10*I.
apart(I,B) :- sensor(I,X), X >= B + 10*I.
clear(0,B).
clear(I,B) :- clear(I-1,B), apart(I,B).

:- base(B), not clear(n,B).
:- sensor(I,X), sensor(I+1,Y), |X - Y| > 25.
:- sensor(I,X), base(B), |X - B| > spread.
