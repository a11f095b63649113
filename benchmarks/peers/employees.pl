% Who earns more than someone above them?   swipl -O employees.pl FACTS
:- initialization(main, main).
:- dynamic employee/5.

main([File]) :-
    set_prolog_flag(agc_margin, 0),
    open(File, read, In), load(In),
    set_stream(user_output, buffer(full)),
    forall(( employee(_, Name, _, Salary, Boss), outearns(Salary, Boss) ), writeln(Name)).

load(In) :- repeat, read_term(In, Fact, []), ( Fact == end_of_file -> ! ; assertz(Fact), fail ).

outearns(Salary, Boss) :-
    employee(Boss, _, _, Theirs, Next), !,
    ( Salary > Theirs -> true ; outearns(Salary, Next) ).
