% A closed knight's tour.
square((1..n,1..n)).
move((X,Y),(X+A,Y+B)) :- square((X,Y)), square((X+A,Y+B)), A = -2..2, B = -2..2, |A*B| = 2.
1 { next(A,B) : move(A,B) } 1 :- square(A).
1 { next(A,B) : move(A,B) } 1 :- square(B).
reached(B) :- next((1,1),B).
reached(B) :- reached(A), next(A,B).
:- square(A), not reached(A).
#show next/2.
