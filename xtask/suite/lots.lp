% Lot sizing, the regular part: which products the line is set up for in each week.
% order(Product, Week, Units), hours(Product, Hours), limits(Setups, Hours, Storage)
product(P) :- hours(P,_).
week(W) :- order(_,W,_).
{ running(P,W) : product(P) } Most :- week(W), limits(Most,_,_).
#show running/2.
