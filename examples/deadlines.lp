% One person has three pieces of work, and cannot finish them all on time. Any of
% them may be late as an exception, but some exceptions are easier to bear.
%
%   acsolver examples/deadlines.lp 0
%   acsolver examples/deadlines.lp 0 -c strict_editor=no

#const strict_editor = yes.

% work(Name, Hours, Due)
work(tax_return, 4, 8).
work(review, 3, 6).
work(slides, 3, 7).
piece(W) :- work(W, _, _).

hour = {0..40}.
#csort(hour).
#mixed start(piece, hour).

before(V, W) or before(W, V) :- piece(V), piece(W), V < W.
:- before(V, W), work(V, Hours, _), start(V, T1), start(W, T2), T2 < T1 + Hours.

% A soft deadline is a denial with an exception, which a cr-rule can grant.
:- work(W, Hours, Due), start(W, T), T + Hours > Due, not late(W).
delay(W): late(W) :+ piece(W).

% Preferences are ordinary atoms, so rules can derive them.
prefer(delay(W), delay(tax_return)) :- piece(W), W != tax_return.
prefer(delay(slides), delay(review)) :- strict_editor = yes.

#show late/1.
#show start/2.
