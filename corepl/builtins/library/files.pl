% Reading a whole file at once, and splitting and joining text.

%! read_file_to_string/3 read_file_to_codes/3 read_file_to_terms/3 phrase_from_file/2 $read_terms/2
read_file_to_string(File, String, Options) :-
    setup_call_cleanup(open(File, read, In, Options), read_string(In, _, String), close(In)).

read_file_to_codes(File, Codes, Options) :-
    read_file_to_string(File, Text, Options),
    string_codes(Text, Codes).

read_file_to_terms(File, Terms, Options) :-
    setup_call_cleanup(open(File, read, In, Options), '$read_terms'(In, Terms), close(In)).

'$read_terms'(In, Terms) :-
    read(In, Term),
    ( Term == end_of_file -> Terms = [] ; Terms = [Term|More], '$read_terms'(In, More) ).

phrase_from_file(Body, File) :- read_file_to_codes(File, Codes, []), phrase(Body, Codes).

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

%! file_search_path/2
% The program's own clauses take the place of this one.
file_search_path(_, _) :- fail.
