% The queen of the first row may stand in the first few columns only as an exception.
opened(C) :+ C = 1..closed.
:- queen(1,C), C <= closed, not opened(C).
