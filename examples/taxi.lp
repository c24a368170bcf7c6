% John runs his errands by taxi, at $2.45 a minute, and the doctor charges $130.
% Are his savings enough? (Example 5 of the AC(C) paper.)
%
%   acsolver examples/taxi.lp
%   acsolver examples/taxi.lp -c savings=264.74   is a cent short

#include "errands.lp".
#const savings = 270.

rate(2.45).
fee(130).

% Defined predicates are relations over numbers, and are never ground.
% Their arithmetic is exact.
#defined fare(time, real), affordable(time).
fare(Minutes, Dollars) :- rate(R), Dollars = R * Minutes.
affordable(Minutes) :- fare(Minutes, Dollars), fee(F), Dollars + F <= savings.

:- at(0, T1), at(3, T2), not affordable(T2 - T1).

#show pays(Dollars) : at(0, T1), at(3, T2), rate(R), fee(F), Dollars = R * (T2 - T1) + F.
