time = {0..400}.
#csort(time).
#mixed at(step, time).
:- wait(S1,S2,D), at(S1,T1), at(S2,T2), T2 - T1 < D.
:- at(steps,T), T > limit.
