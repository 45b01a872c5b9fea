% Repeating decimals, by long division.
%
% When a remainder comes back the goal meets its ancestor, and the cycle in the
% answer is the period.
%
% ?- decimal(22/7,Whole,Digits).
%    Whole = 3, Digits = [1,4,2,8,5,7|Digits]
% ?- decimal(1/6,0,Digits).
%    Digits = [1|_A], _A = [6|_A]
% ?- nth1(100,$Digits,Digit).
%    Digit = 6
% ?- digits(1,10,2,Binary).
%    Binary = [0|_A], _A = [0,0,1,1|_A]

decimal(Top/Bottom, Whole, Digits) :-
    Whole is Top // Bottom,
    Rest is Top mod Bottom,
    digits(Rest, Bottom, 10, Digits).

% The digits of Top/Bottom, which is below 1, in a base.
digits(Top, Bottom, Base, [Digit|Digits]) :-
    Digit is Top * Base // Bottom,
    Rest is Top * Base mod Bottom,
    digits(Rest, Bottom, Base, Digits).
