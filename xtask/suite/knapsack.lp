% Minimal sets of items that reach half of the total weight.
item(I,20 + I*I*7 \ 31) :- I = 1..items.
packed(I) :+ item(I,_).
:- #sum { W,I : item(I,W), packed(I); -W,I,left : item(I,W), not packed(I) } < 0.
#show packed/1.
