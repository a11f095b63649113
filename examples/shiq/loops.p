% Zombori and Szeredi, "Loop Elimination, a Sound Optimisation Technique for PTTP Related
% Theorem Proving", show that a goal which repeats an open one may fail at once, even where
% proofs use their ancestors. This problem of ours has both. With --disable loop-elimination,
% only a limit ends its search; --stats counts the loops.

% A loop: to show that two rooms adjoin, show it the other way round, and so on.
cnf(both_ways, axiom, ~adjoins(X, Y) | adjoins(Y, X)).
cnf(wall, axiom, adjoins(kitchen, hall)).

% Ancestor resolution: the kitchen is warm in either case.
cnf(cooking, axiom, oven_on(kitchen) | hob_on(kitchen)).
cnf(oven, axiom, ~oven_on(X) | warm(X)).
cnf(hob, axiom, ~hob_on(X) | warm(X)).

cnf(through_the_wall, axiom, ~adjoins(X, Y) | ~warm(Y) | mild(X)).
