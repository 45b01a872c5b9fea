% Two grammars: arithmetic over character codes, and a few sentences that can also be generated.
% ?- calculate("2 * (3 + 4) - 10 / 5", Tree, Value).
% ?- calculate("1 +", Tree, Value).
% ?- phrase(sentence(Tree), [the, cat, sees, the, dogs]).
% ?- phrase(sentence(_), [the, dogs|Rest]).

calculate(Text, Tree, Value) :- string_codes(Text, Codes), phrase(sum(Tree), Codes), Value is Tree.

sum(Tree) --> product(First), more_sum(First, Tree).

more_sum(Left, Tree) --> "+", product(Right), more_sum(Left + Right, Tree).
more_sum(Left, Tree) --> "-", product(Right), more_sum(Left - Right, Tree).
more_sum(Tree, Tree) --> [].

product(Tree) --> factor(First), more_product(First, Tree).

more_product(Left, Tree) --> "*", factor(Right), more_product(Left * Right, Tree).
more_product(Left, Tree) --> "/", factor(Right), more_product(Left / Right, Tree).
more_product(Tree, Tree) --> [].

factor(Tree) --> spaces, ( "(" -> sum(Tree), ")" ; figures(Codes), { number_codes(Tree, Codes) } ), spaces.

figures([Code|Codes]) --> [Code], { code_type(Code, digit) }, ( figures(Codes) -> [] ; { Codes = [] } ).

spaces --> " ", !, spaces.
spaces --> [].

sentence(s(Subject, Verb, Object)) --> noun_phrase(Number, Subject), verb(Number, Verb), noun_phrase(_, Object).

noun_phrase(Number, np(Noun)) --> [the, Noun], { noun(Noun, Number) }.

verb(one, see) --> [sees].
verb(many, see) --> [see].

noun(cat, one).
noun(dogs, many).
