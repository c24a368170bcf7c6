% Job shop, the regular part. task(Job, Position, Machine, Duration)
item((J,P)) :- task(J,P,_,_).
rivals((J,P),(K,Q)) :- task(J,P,M,_), task(K,Q,M,_), J < K.
{ first(A,B) } :- rivals(A,B).
follows(B,A) :- rivals(A,B), first(A,B).
follows(A,B) :- rivals(A,B), not first(A,B).
follows((J,P+1),(J,P)) :- task(J,P,_,_), task(J,P+1,_,_).
follows(end,(J,P)) :- task(J,P,_,_), not task(J,P+1,_,_).
item(end).
gap((J,P),B,D) :- follows(B,(J,P)), task(J,P,_,D).
#show first/2.
