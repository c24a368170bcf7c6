% Minimal sets of jobs that miss a common deadline.
late(J) :+ task(J,0,_,_).
:- task(J,P,_,D), not task(J,P+1,_,_), begin((J,P),T), T + D > limit, not late(J).
#project late/1.
