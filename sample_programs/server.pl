% The paper's server, and three loops that mislead.
%
% From sections 1 and 2 of Komendantskaya and Li (2017). The second argument is
% the stream that a server receives, and the first is what it has read.
%
% ?- resource(X,Y), zeros(Y).
%    X = [get(0)|X], Y = [0|Y]  % productive
% ?- server(X,[a,b]).
%    X = [get(a),get(b),get(_A)|_B]
% ?- case1(X,Y), zeros(Y).
%    Y = [0|Y].        % NOT productive
% ?- case2(X,Y), zeros(Y).
%    X = [get(0)|_A], Y = [0|Y]  % productive in Y
% ?- case3(X,Y,[0|Z]).
%    false.
% ?- :compare case3(X,Y,[0|Z])
%    mode  first result  verdict
%    cos   false

zeros([0|T]) :- zeros(T).

% The normal run of the server.
resource([get(X)|In], [X|L]) :- resource(In, L).

% The same, with the clause that signals the end of the input.
server([get(X)|In], [X|L]) :- server(In, L).
server([get(X)|_], []) :- signal(novalue(get(X))).

signal(_).

% Case 1: no constructor. The loop closes, and builds nothing.
case1(In, L) :- case1(In, L).

% Case 2: a fresh variable cuts the first stream off after one cell.
case2([get(X)|_], [X|L]) :- case2(_, L).

% Case 3: the stream comes from one circular unification, not from endless steps.
case3([get(X)|In], In, [X|L]) :- case3(In, In, L).
