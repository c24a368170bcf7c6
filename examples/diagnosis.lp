% A full adder is given 1 + 0 + 1 and answers 1. Which gates can be to blame?
% Each answer is a minimal diagnosis, found as a minimal set of cr-rules.
%
%   acsolver examples/diagnosis.lp 0
%   acsolver examples/diagnosis.lp 0 --supports cardinality

% gate(Name, Kind, Input, Input, Output)
gate(xor1, xor, a, b, half).
gate(xor2, xor, half, carry_in, sum).
gate(and1, and, a, b, both).
gate(and2, and, half, carry_in, passed).
gate(or1, or, both, passed, carry_out).

input(a, 1).  input(b, 0).  input(carry_in, 1).
observed(sum, 1).  observed(carry_out, 0).

computes(G, X ^ Y) :- gate(G, xor, A, B, _), value(A, X), value(B, Y).
computes(G, X & Y) :- gate(G, and, A, B, _), value(A, X), value(B, Y).
computes(G, X ? Y) :- gate(G, or, A, B, _), value(A, X), value(B, Y).

% A sound gate puts out what it computes, and a broken one the opposite.
value(Wire, X) :- input(Wire, X).
value(Wire, X) :- gate(G, _, _, _, Wire), computes(G, X), not broken(G).
value(Wire, 1 - X) :- gate(G, _, _, _, Wire), computes(G, X), broken(G).
:- observed(Wire, X), not value(Wire, X).

% Gates break only where the observations leave no other way.
blame(G): broken(G) :+ gate(G, _, _, _, _).

#show broken/1.
