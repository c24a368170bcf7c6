% Tasks in a year of minutes, each within opening hours and on no holiday.
% task(Name, Minutes, Release), after(Task, Task), holiday(Day)
minute = {0..525599}.
#csort(minute).
name(A) :- task(A,_,_).
#mixed begin(name, minute).

#defined usual(minute), closed(minute), open(minute).
usual(T) :- Day = 0..4, 1440*Day + 540 <= T <= 1440*Day + 1020.
usual(T) :- usual(T - 10080).
closed(T) :- holiday(Day), 1440*Day <= T < 1440*(Day + 1).
open(T) :- usual(T), not closed(T).

:- begin(A,T), not open(T).
:- task(A,Minutes,_), begin(A,T), not open(T + Minutes).
:- task(A,_,Release), begin(A,T), T < Release.
:- after(B,A), task(A,Minutes,_), begin(A,S), begin(B,T), T < S + Minutes.
#show begin/2.
