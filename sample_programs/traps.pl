% Loops that look like proofs of infinite terms, and are not.
%
% All but late/1 are from Komendantskaya and Li (2017), where most are called p.
%
% ?- bad(X).
%    X = f(_A).        % NOT productive
% ?- :productivity bad
%    bad/1 is coinductive
% ?- p(s(X),s(Y),s(Z),s(W)).
%    true
% ?- :compare dead_end(X,s(X))
%    mode   first result  verdict
%    cos    false
% ?- :compare wild(Y,s(X))
%    mode   first result  verdict
%    cos    X = s(s(s(X3)))
% ?- hidden(Y).
%    true              % NOT productive
% ?- local(X,Y).
%    X = s(X)          % productive
% ?- late(X).
%    X = s(X).         % NOT productive

% It rewrites to itself for ever, and never binds X.
bad(f(X)) :- bad(f(X)).

% Each clause takes a constructor off, and still rewriting never ends.
p(s(_), X2, Y1, Y2) :- q(X2, X2, Y1, Y2).
q(X1, X2, s(_), Y2) :- p(X1, X2, Y2, Y2).

% The second call unifies with the first, but resolution fails it at the occurs check.
dead_end(X, s(X)) :- detour(X).
detour(s(X)) :- dead_end(X, X).

% Unifying with the ancestor gives Y = f(Y), though no derivation ever binds Y.
wild(Y, s(X)) :- wild(f(Y), X).

nat(0).
nat(s(X)) :- nat(X).
nats(scons(X,Y)) :- nat(X), nats(Y).

% Not universal: the stream is built in a variable that the query cannot see.
hidden(_) :- nats(_).

% Not universal either, and yet productive in its first argument.
local(s(X), _) :- local(X, _).

% Productive and universal, but same/2 succeeds only on the finished infinite term.
late(X) :- omega(X), same(X, s(X)).
omega(s(X)) :- omega(X).
same(X, X).
