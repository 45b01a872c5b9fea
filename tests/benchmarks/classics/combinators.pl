% Reduces Church numerals made of S, K and I.
result(N) :- Two = s/(s/(k/s)/k)/i, reduce(Two/Two/Two/f/x, T), depth(T, 0, N).
reduce(T, R) :- head(T, H), ( H = f/A -> reduce(A, B), R = f/B ; R = H ).
head(F/X, R) :- !, head(F, G), step(G, X, R).
head(T, T).
step(i, X, R) :- !, head(X, R).
step(k/X, _, R) :- !, head(X, R).
step(s/F/G, X, R) :- !, head(F/X/(G/X), R).
step(G, X, G/X).
depth(f/T, A, N) :- !, B is A + 1, depth(T, B, N).
depth(_, N, N).
