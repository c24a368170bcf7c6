a :- not b. {b}.
