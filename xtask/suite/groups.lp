% One exception from each group. In the first few groups, the first is preferred to the second.
#const ranked = 0.
exception(G,I): waived(G,I) :+ G = 1..groups, I = 1..size.
:- G = 1..groups, not waived(G,I) : I = 1..size.
prefer(exception(G,1),exception(G,2)) :- G = 1..ranked.
#show waived/2.
