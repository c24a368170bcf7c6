&diff { 0 - begin(A) } <= 0 :- item(A).
&diff { begin(A) - begin(B) } <= -D :- gap(A,B,D).
&diff { begin(end) - 0 } <= limit.
