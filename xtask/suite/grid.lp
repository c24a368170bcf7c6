% A grid of w by h nodes.
node(n(1..w,1..h)).
edge(n(X,Y),n(X+1,Y)) :- node(n(X,Y)), X < w.
edge(n(X,Y),n(X,Y+1)) :- node(n(X,Y)), Y < h.
near(A,B) :- edge(A,B).
near(B,A) :- edge(A,B).
#show in/1.
