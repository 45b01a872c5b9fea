% Priority queues.

%! empty_heap/1 heap_size/2 min_of_heap/3 add_to_heap/4 get_from_heap/4 merge_heaps/3 $meld/3 $meld_all/2
% A pairing heap: heap(Tree, Size), where a tree is nil or t(Item, Priority, Trees).
empty_heap(heap(nil, 0)).

heap_size(heap(_, Size), Size).

min_of_heap(heap(t(Item, Priority, _), _), Priority, Item).

add_to_heap(Heap, Priority, Item, New) :- merge_heaps(Heap, heap(t(Item, Priority, []), 1), New).

get_from_heap(heap(t(Item, Priority, Trees), Size), Priority, Item, heap(Tree, Fewer)) :-
    '$meld_all'(Trees, Tree),
    Fewer is Size - 1.

merge_heaps(heap(A, M), heap(B, N), heap(Tree, Size)) :- Size is M + N, '$meld'(A, B, Tree).

'$meld'(A, B, Tree) :-
    (   A = t(X, P, As), B = t(Y, Q, Bs)
    ->  ( P @< Q -> Tree = t(X, P, [B|As]) ; Tree = t(Y, Q, [A|Bs]) )
    ;   A == nil
    ->  Tree = B
    ;   Tree = A
    ).

'$meld_all'([], nil).
'$meld_all'([A|Trees], Tree) :-
    (   Trees = [B|Others]
    ->  '$meld'(A, B, Pair), '$meld_all'(Others, Rest), '$meld'(Pair, Rest, Tree)
    ;   Tree = A
    ).

%! singleton_heap/3 list_to_heap/2 heap_to_list/2 $add_pair/3
singleton_heap(heap(t(Item, Priority, []), 1), Priority, Item).

list_to_heap(Pairs, Heap) :- must_be(list, Pairs), foldl('$add_pair', Pairs, heap(nil, 0), Heap).

'$add_pair'(Priority-Item, Heap, New) :- add_to_heap(Heap, Priority, Item, New).

heap_to_list(Heap, Pairs) :-
    (   empty_heap(Heap)
    ->  Pairs = []
    ;   get_from_heap(Heap, Priority, Item, Rest),
        Pairs = [Priority-Item|More],
        heap_to_list(Rest, More)
    ).
