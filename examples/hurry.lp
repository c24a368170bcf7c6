% John would rather finish his errands in 50 minutes. A cr-rule makes an exception
% to that wish only if nothing else works. (Example 4 of the AC(C) paper.)
%
%   acsolver examples/hurry.lp              needs the exception
%   acsolver examples/hurry.lp -c wish=55   does not

#include "errands.lp".
#const wish = 50.

:- at(0, T1), at(3, T2), T2 - T1 > wish, not slow.
take_longer: slow :+ .

#show slow/0.
