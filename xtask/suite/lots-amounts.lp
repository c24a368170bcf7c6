% The instance defines the sort units.
#csort(units).
#mixed made(product, week, units), stored(product, week, units).
:- made(P,W,X), X > 0, not running(P,W).
:- order(P,1,N), made(P,1,X), stored(P,1,Y), X - Y != N.
:- order(P,W,N), stored(P,W-1,Old), made(P,W,X), stored(P,W,Y), Old + X - Y != N.
:- week(W), limits(_,Most,_), #sum { H*X,P : made(P,W,X), hours(P,H) } > Most.
:- week(W), limits(_,_,Most), #sum { Y,P : stored(P,W,Y) } > Most.
