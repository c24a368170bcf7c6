% A backup runs either between 3 and 5 in the morning or between 7 and 8. It has to
% wait for an export that ends at 6. (After Example 3 of the AC(C) paper.)
%
%   acsolver examples/windows.lp 0
%   acsolver examples/windows.lp 0 -c export=2 --ranges

#const export = 6.

hour = {0..23}.
#csort(hour).
#mixed backup(hour).

window(night, 3, 5).
window(morning, 7, 8).

% A disjunctive temporal constraint: the search picks the window, the store the hour.
use(night) or use(morning).
:- use(W), window(W, From, To), backup(T), not From <= T <= To.
:- backup(T), T < export.

#show use/1.
#show backup/1.
