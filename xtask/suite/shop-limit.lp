:- begin(end,T), T > limit.
