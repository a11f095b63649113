% The Iocaste pattern: one of X's children is a patricide, and a line through X's children leads
% from that one to someone who is not.   swipl -O iocaste.pl FACTS
:- initialization(main, main).
:- dynamic hasChild/2, patricide/1, innocent/1.
:- table forced/2.

main([File]) :-
    open(File, read, In), load(In),
    forall(distinct(X, ( forced(X, Z), innocent(Z) )), format("?X=~w~n", [X])).

load(In) :- repeat, read_term(In, Fact, []), ( Fact == end_of_file -> ! ; assertz(Fact), fail ).

% Z is a patricide, unless X is an answer.
forced(X, Z) :- patricide(Y), hasChild(X, Y), hasChild(Y, Z).
forced(X, Z) :- forced(X, Y), hasChild(X, Y), hasChild(Y, Z).
