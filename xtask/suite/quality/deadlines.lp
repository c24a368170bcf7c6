% As few tasks as possible miss their deadlines. due(Task, Time, Weight)
excuse(A): late(A) :+ task(A).
S + D <= Due :- due(A,Due,_), lasts(A,D), start(A,S), not late(A).
