% The least weighted tardiness. due(Task, Time, Weight)
:~ due(A,Due,W), lasts(A,D), start(A,S), S + D > Due. [W*(S + D - Due), A]
