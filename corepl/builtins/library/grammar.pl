% Running grammar rules, and the usual non-terminals over lists of character codes.
% A non-terminal name//N is the predicate name/N+2.

%! phrase/2 phrase/3
phrase(Body, List) :- phrase(Body, List, []).
phrase(Body, List, Rest) :- '$grammar_goal'(Body, List, Rest, Goal), call(Goal).

%! expand_term/2
expand_term(Term, Expanded) :-
    Hook = term_expansion(Term, Changed),
    (   nonvar(Term), current_predicate(term_expansion/2), call(Hook)
    ->  true
    ;   Changed = Term
    ),
    ( nonvar(Changed), dcg_translate_rule(Changed, Clause) -> Expanded = Clause ; Expanded = Changed ).

%! eos/2 remainder/3 $code/4 $longest/4 $while/4 $has_type/2
eos([], []).
remainder(Rest, Rest, []).

'$code'(Type, Code) --> [Code], { nonvar(Code), code_type(Code, Type) }.

'$longest'(Test, Codes, List, Rest) :- '$finite'(List), '$while'(Test, Codes, List, Rest).

'$while'(Test, [Code|Codes]) --> [Code], { nonvar(Code), call(Test, Code) }, !, '$while'(Test, Codes).
'$while'(_, []) --> [].

'$has_type'(Type, Code) :- code_type(Code, Type).

%! blank/2 blanks/2 white/2 whites/2 nonblank/3 nonblanks/3 digit/3 digits/3
blank --> '$code'(space, _).
blanks --> '$longest'('$has_type'(space), _).
white --> '$code'(white, _).
whites --> '$longest'('$has_type'(white), _).
nonblank(Code) --> '$code'(graph, Code).
nonblanks(Codes) --> '$longest'('$has_type'(graph), Codes).
digit(Code) --> '$code'(digit, Code).
digits(Codes) --> '$longest'('$has_type'(digit), Codes).

%! string/3 string_without/4 $is_not_in/2
string(Codes, List, Rest) :- append(Codes, Rest, List).

string_without(Ends, Codes) --> { string_codes(Ends, Stops) }, '$longest'('$is_not_in'(Stops), Codes).

'$is_not_in'(Stops, Code) :- \+ memberchk(Code, Stops).

%! integer/3 number/3 $signed_digits/3 $fraction/3 $exponent/3 $written/3
integer(N) --> { nonvar(N) }, !, { must_be(integer, N) }, '$written'(N).
integer(N) --> '$signed_digits'(Codes), { number_codes(N, Codes) }.

number(N) --> { nonvar(N) }, !, '$written'(N).
number(N) -->
    '$signed_digits'(Whole), '$fraction'(Fraction), '$exponent'(Exponent),
    { append([Whole, Fraction, Exponent], Codes), number_codes(N, Codes) }.

'$written'(N, List, Rest) :- number_codes(N, Codes), append(Codes, Rest, List).

'$signed_digits'(Codes) -->
    ( "-" -> { Codes = [0'-, D|Ds] } ; ( "+" -> [] ; [] ), { Codes = [D|Ds] } ),
    digit(D),
    digits(Ds).

'$fraction'(Codes) --> ( ".", digit(D) -> digits(Ds), { Codes = [0'., D|Ds] } ; { Codes = [] } ).

'$exponent'(Codes) --> ( ( "e" ; "E" ), '$signed_digits'(Ds) -> { Codes = [0'e|Ds] } ; { Codes = [] } ).
