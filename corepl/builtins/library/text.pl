% Splitting and joining text.

%! string_lines/2
string_lines(String, Lines) :-
    (   var(String)
    ->  must_be(list, Lines),
        append(Lines, [''], Ended),
        atomic_list_concat(Ended, '\n', Text),
        atom_string(Text, String)
    ;   split_string(String, '\n', '', Parts),
        ( append(Whole, [Last], Parts), string_length(Last, 0) -> Lines = Whole ; Lines = Parts )
    ).

%! atomics_to_string/2 atomics_to_string/3
atomics_to_string(Parts, String) :- atomic_list_concat(Parts, Text), atom_string(Text, String).

atomics_to_string(Parts, Separator, String) :-
    (   var(String)
    ->  atomic_list_concat(Parts, Separator, Text), atom_string(Text, String)
    ;   atom_string(Text, String), atomic_list_concat(Parts, Separator, Text)
    ).
