% Minimal hitting sets. member(Set, Element)
hit(E) :+ member(_,E).
:- member(S,_), not hit(E) : member(S,E).
#show hit/1.
