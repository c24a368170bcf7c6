&diff { 0 - at(0) } <= 0.
&diff { at(S1) - at(S2) } <= -D :- wait(S1,S2,D).
&diff { at(steps) - 0 } <= limit.
