% Finding a file, and reading all of it at once.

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

%! file_search_path/2
% The program's own clauses take the place of this one.
file_search_path(_, _) :- fail.
