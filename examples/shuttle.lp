% The reaction control system of a space shuttle: 12 tanks, 44 jets, 66 valves and
% 33 switches. Find the switches to flip for a maneuver despite some faults, and the
% second at which to flip each. (Example 6 of the AC(C) paper, on a plant of our own.)
%
%   acsolver examples/shuttle.lp
%   acsolver examples/shuttle.lp -c maneuver=minus_x
%   acsolver examples/shuttle.lp -c maneuver=pitch_up -c deadline=20 --timeline plan.svg

#const maneuver = plus_x.
#const deadline = 30.
#const last = 5.

%% The situation

leaking(tank(left, fuel)).
failed(jet(right, 3, aft)).
jammed(manifold(right, 1)).                  % A switch that does not move.
stuck(valve(helium(nose, a), oxidizer)).     % A valve that stays shut.
already_on(helium(right, a); isolation(right, low)).

%% The plant
%
% The nose and the two rear pods are plumbed alike, once for each propellant:
%
%   helium ==> tank --> low leg  --> manifolds 1, 2    --> jets
%                   --> high leg --> manifolds 3, 4, 5 --> jets
%
% A crossfeed line joins the legs of the two pods. Each switch works a pair of
% valves, one for fuel and one for oxidizer.

system = {nose, left, right}.
pod = {left, right}.
propellant = {fuel, oxidizer}.
leg = {low, high}.
serves(low, 1..2).  serves(high, 3..5).

% pipe(From, To, Switch, Propellant)
pipe(helium_tank(R, P), tank(R, P), helium(R, (a; b)), P) :- system(R), propellant(P).
pipe(tank(R, P), leg(R, L, P), isolation(R, L), P) :- system(R), leg(L), propellant(P).
pipe(tank(R, P), leg(R, high, P), isolation(R, spare), P) :- pod(R), propellant(P).
pipe(leg(R, L, P), line(R, M, P), manifold(R, M), P) :- system(R), serves(L, M), propellant(P).
pipe(leg(R, L, P), cross_line(P), cross(R, L), P) :- pod(R), leg(L), propellant(P).
pipe(cross_line(P), leg(R, L, P), cross(R, L), P) :- pod(R), leg(L), propellant(P).

tank(helium_tank(R, P); tank(R, P)) :- system(R), propellant(P).
switch(W) :- pipe(_, _, W, _).
valve(valve(W, P)) :- pipe(_, _, W, P).
panel(W, R) :- switch(W), W = (helium(R, _); isolation(R, _); manifold(R, _); cross(R, _)).

% jet(System, Manifold, the way its plume points)
jet(jet(nose, (1; 3), (forward; left; up; down))).
jet(jet(nose, 2, (forward; right; up; down))).
jet(jet(nose, 4, (right; down))).
jet(jet(R, 1, (aft; R; up))) :- pod(R).
jet(jet(R, 3, (aft; R; down))) :- pod(R).
jet(jet(R, (2; 4), (R; up; down))) :- pod(R).
jet(jet(R, 5, vernier(1..2))) :- system(R).

% needs(Maneuver, System, plume)
needs(plus_x, (left; right), aft).
needs(minus_x, nose, forward).
needs(plus_y, (nose; left), left).
needs(minus_y, (nose; right), right).
needs(plus_z, (nose; left; right), up).
needs(minus_z, (nose; left; right), down).
needs(pitch_up, nose, down).      needs(pitch_up, (left; right), up).
needs(pitch_down, nose, up).      needs(pitch_down, (left; right), down).
needs(roll_left, left, up).       needs(roll_left, right, down).
needs(roll_right, left, down).    needs(roll_right, right, up).
needs(yaw_left, nose, right).     needs(yaw_left, left, left).
needs(yaw_right, nose, left).     needs(yaw_right, right, right).
:- not needs(maneuver, _, _).

%% The plan: at most one switch on each panel in each step. The jets fire at the last.

step = {0..last}.
{ flip(W, S) : panel(W, R), not on(W, S) } 1 :- system(R), step(S), S < last.
on(W, 0) :- already_on(W).
on(W, S+1) :- flip(W, S).
on(W, S+1) :- on(W, S), S < last.

fed(helium_tank(R, P), S) :- system(R), propellant(P), step(S).
fed(To, S) :- fed(From, S), pipe(From, To, W, P), on(W, S), not stuck(valve(W, P)).
:- leaking(Node), fed(Node, _).

% The crew works downstream: a switch is flipped only once there is pressure behind it.
primed(W, S) :- pipe(From, _, W, _), fed(From, S).
:- flip(W, S), not primed(W, S).

ready(jet(R, M, D)) :- jet(jet(R, M, D)), not failed(jet(R, M, D)),
                       fed(line(R, M, P), last) : propellant(P).
1 { fire(jet(R, M, D)) : ready(jet(R, M, D)) } 1 :- needs(maneuver, R, D).

%% The schedule, in seconds

time = {0..400}.
#csort(time).
#mixed at(step, time).
settling(fuel, 10).  settling(oxidizer, 5).

% Propellant has to settle in a node before a valve or a jet draws on it.
filled(Node, S) :- fed(Node, S+1), not fed(Node, S), step(S).
drawn(From, P, S) :- flip(W, S), pipe(From, _, W, P).
drawn(line(R, M, P), P, last) :- fire(jet(R, M, _)), propellant(P).
wait(S1, S2, D) :- filled(Node, S1), drawn(Node, P, S2), S1 < S2, settling(P, D).
wait(S, S+1, 0) :- step(S), S < last.
wait(S, S+1, 1) :- flip(_, S).
:- wait(S1, S2, D), at(S1, T1), at(S2, T2), T2 - T1 < D.
:- at(last, T), T > deadline, not overdue.

%% Last resorts: none is used unless the maneuver cannot be done without it.

:- flip(cross(_, _), _), not sharing.
:- flip(W, _), jammed(W), not commanded(W).
crossfeed: sharing :+ .
by_computer(W): commanded(W) :+ jammed(W).
extra_time: overdue :+ .

%% Among the plans that are left: the earliest firing, and then the fewest switches.

#minimize { T@2 : at(last, T) }.
#minimize { 1@1, W : flip(W, _) }.

#show flip/2.
#show fire/1.
#show at/2.
