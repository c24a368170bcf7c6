% Each task lies within the one shift of some day. shift(Opens, Closes)
#defined working(nat, term).
working(S,D) :- lasts(_,D), shift(Opens,Closes), Opens <= S <= Closes - D.
working(S,D) :- working(S - 1440, D).
:- lasts(A,D), start(A,S), not working(S,D).
