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

%! eos/2 remainder/3 $code/4 $longest/4 $while/5 $has_type/2
eos([], []).
remainder(Rest, Rest, []).

'$code'(Type, Code) --> [Code], { nonvar(Code), code_type(Code, Type) }.

'$longest'(Test, Codes) --> '$while'(Test, 0, Codes).

% Looking for a cycle walks all the input, so only a long run does it.
'$while'(Test, Taken, [Code|Codes], [Code|List], Rest) :-
    nonvar(Code),
    call(Test, Code),
    !,
    ( Taken == 1000 -> '$finite'(List) ; true ),
    Next is Taken + 1,
    '$while'(Test, Next, Codes, List, Rest).
'$while'(_, _, [], Rest, Rest).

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

%! float/3 atom/3 xinteger/3 xdigit/3 alpha_to_lower/3 $is_hexadecimal/1
float(X) --> { nonvar(X) }, !, { must_be(float, X) }, '$written'(X).
float(X) --> number(X), { float(X) }.

atom(Atom, List, Rest) :- format(codes(Codes), '~w', [Atom]), append(Codes, Rest, List).

xdigit(Weight) --> '$code'(xdigit(Weight), _).

xinteger(N) --> { nonvar(N) }, !, { format(atom(Digits), '~16r', [N]) }, atom(Digits).
xinteger(N) --> '$longest'('$is_hexadecimal', [D|Ds]), { number_codes(N, [0'0, 0'x, D|Ds]) }.

alpha_to_lower(Lower) -->
    '$code'(alpha, Code),
    { code_type(Code, upper(Small)) -> Lower = Small ; Lower = Code }.

'$is_hexadecimal'(Code) :- code_type(Code, xdigit(_)).

%! eol/2 blanks_to_nl/2 $is_blank_in_line/1
eol --> ( "\n" -> [] ; "\r\n" -> [] ; eos ).

blanks_to_nl --> '$longest'('$is_blank_in_line', _), eol.

'$is_blank_in_line'(Code) :- Code \== 0'\n, code_type(Code, space).

%! optional/4 sequence/4 sequence/5 sequence/7 $items/4 $separated/5
optional(Match, Default) --> ( Match -> [] ; Default ).

sequence(Item, Items, List, Rest) :- '$finite'(Items), '$items'(Items, Item, List, Rest).

sequence(Item, Separator, Items, List, Rest) :-
    '$finite'(Items),
    '$separated'(Items, Item, Separator, List, Rest).

sequence(Start, Item, Separator, End, Items) --> Start, sequence(Item, Separator, Items), End, !.

'$items'([X|Xs], Item) --> call(Item, X), '$items'(Xs, Item).
'$items'([], _) --> [].

'$separated'([X|Xs], Item, Separator) -->
    call(Item, X),
    ( Separator, { Xs = [_|_] } -> !, '$separated'(Xs, Item, Separator) ; { Xs = [] } ).
'$separated'([], _, _) --> [].
