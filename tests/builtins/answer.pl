% Run by SWI-Prolog: reads goals from standard input, one a line, and prints a JSON record for each.
:- use_module(library(http/json)).
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).

main :-
    set_stream(user_input, encoding(utf8)),
    set_stream(user_output, encoding(utf8)),
    read_line_to_string(user_input, Line),
    (   Line == end_of_file
    ->  true
    ;   record(Line, Record),
        json_write_dict(user_output, Record, [width(0)]),
        nl(user_output),
        main
    ).

record(Line, _{goal: Line, output: Output, outcomes: Texts}) :-
    term_string(Goal, Line, [variable_names(Names)]),
    exclude([Name=_]>>sub_atom(Name, 0, _, _, '_'), Names, Shown),
    with_output_to(string(Output), findall(Text, limit(12, outcome(Goal, Shown, Text)), Texts)).

outcome(Goal, Shown, Text) :-
    catch(( call(Goal), Outcome = Shown ), Ball, thrown(Ball, Outcome)),
    format(string(Text), "~W", [Outcome, [quoted(true), ignore_ops(true), cycles(true)]]).

thrown(error(Formal, _), error(Formal)) :- !.
thrown(Ball, thrown(Ball)).
