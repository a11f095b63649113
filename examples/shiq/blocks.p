% A green block is on the middle one, which is on a block that is not green.
cnf(upper, axiom, on(top, middle)).
cnf(lower, axiom, on(middle, bottom)).
cnf(top, axiom, green(top)).
cnf(bottom, axiom, ~green(bottom)).
cnf(no_change, negated_conjecture, ~on(X, Y) | ~green(X) | green(Y)).
