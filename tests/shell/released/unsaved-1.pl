:- op(200, xfx, to).

:- coinductive run/1.
run([X|T]) :-
    edge(X),
    run(T).

edge('é λ'to b).
edge("text"to[1, 2]).

:- dynamic seen/1.
seen(1).
