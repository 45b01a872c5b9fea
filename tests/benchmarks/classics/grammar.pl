% Every parse of an ambiguous sentence.
result(N) :- findall(T, sentence(T, [the,cat,sees,a,dog,with,a,hat,in,the,park,near,a,tree,with,a,nest], []), Ts), length(Ts, N).
sentence(s(N,V)) --> noun_phrase(N), verb_phrase(V).
noun_phrase(np(D,N,Ps)) --> [D], { determiner(D) }, [N], { noun(N) }, places(Ps).
verb_phrase(vp(V,N,Ps)) --> [V], { verb(V) }, noun_phrase(N), places(Ps).
places([pp(P,N)|Ps]) --> [P], { preposition(P) }, noun_phrase(N), places(Ps).
places([]) --> [].
determiner(the). determiner(a).
noun(cat). noun(dog). noun(hat). noun(park). noun(tree). noun(nest).
verb(sees). verb(likes).
preposition(with). preposition(in). preposition(near).
