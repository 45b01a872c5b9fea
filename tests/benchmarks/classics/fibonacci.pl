% If-then-else, and arithmetic after the calls.
result(F) :- fib(16, F).
fib(N, F) :- ( N < 2 -> F = N ; A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y ).
