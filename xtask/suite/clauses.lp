% Minimal correction sets, where only the first clauses may go. literal(Clause, Variable, Sign)
{ true(V) } :- literal(_,V,_).
met(C) :- literal(C,V,1), true(V).
met(C) :- literal(C,V,0), not true(V).
dropped(C) :+ C = 0..soft-1.
:- literal(C,_,_), not met(C), not dropped(C).
#project dropped/1.
#show dropped/1.
