amount(made(P,W); stored(P,W)) :- order(P,W,_).
&sum { A } >= 0 :- amount(A).
&sum { A } <= 10000 :- amount(A).
&sum { made(P,W) } <= 0 :- order(P,W,_), not running(P,W).
&sum { made(P,1); -stored(P,1) } = N :- order(P,1,N).
&sum { stored(P,V); made(P,W); -stored(P,W) } = N :- order(P,W,N), week(V), V + 1 = W.
&sum { H*made(P,W) : hours(P,H) } <= Most :- week(W), limits(_,Most,_).
&sum { stored(P,W) : product(P) } <= Most :- week(W), limits(_,_,Most).
