"""The text of ``:help`` on modes, verdicts, kinds, keys and the words of the theory."""

MODES = {
    "cos": "Co-S-resolution, the default. A goal closes on an ancestor if they unify and the goal also "
    "subsumes a fresh copy of the ancestor, so that the same steps can be taken again. The occurs check is "
    "on.",
    "naive": "S-resolution with CoLP's loop rule: a goal closes on any ancestor that it unifies with. It "
    "finds more answers than cos, and some are computed by no derivation. The occurs check is on.",
    "colp": "Co-SLD resolution, as in SWI-Prolog's library(coinduction): a goal closes on any ancestor "
    "that it unifies with, and the occurs check is off.",
    "sld": "SLD-resolution. No goal closes a loop. With :occurs off it is plain Prolog.",
    "s": "Fair S-resolution: rewrite while a clause matches, and starve no goal. No goal closes a loop, "
    "but a query can fail where left-to-right search would run for ever. :observe uses it.",
    "rewrite": "Matching only: a clause's head never binds a variable of the goal. A program is productive "
    "if this always ends.",
}

VERDICTS = {
    "finite": "An ordinary proof, with no loop and no circular term. Such an answer has no comment.",
    "productive": "Proved: ordinary resolution goes on for ever along this proof, and builds the infinite "
    "term. For a stream that never repeats, a lemma proves it.",
    "coinductive": "The query itself supplied the circular term, and it is true in the greatest model.",
    "unverified": "Resolution followed the proof for the rounds tried, but nothing is proved either way. "
    "Or a lemma shows that a stream holds, but not that it keeps producing.",
    "unproductive": "Shown as NOT productive. Proved: this proof does not compute the answer, because it "
    "fails the occurs check, or a loop builds nothing, or the infinite term is never reached. A check that "
    "shows no infinite term, and loops only as declared, is shown as holds coinductively.",
}

KINDS = {
    "coinductive": "May close a loop: a goal identical to an ancestor succeeds. A predicate is so if "
    "declared with :- coinductive p/1, or if it is pure. Beside such a declaration, it must also have no way "
    "to end.",
    "inductive": "Declared with :- inductive p/1. A goal identical to an ancestor fails, so a search in a "
    "circular list or graph ends. So is an undeclared predicate on a cycle of calls with such a one.",
    "plain": "Runs as in Prolog. So does an undeclared predicate that is dynamic, has a side effect, calls a "
    "built-in after it recurses, or has a way to end in a file that declares others coinductive; and one "
    "that uses cut, negation or if-then-else, unless it builds a stream and has no way to end.",
}

DECLARATIONS = {
    "template": ":- coinductive p(+,-). The loop test reads and unifies only the + arguments, as in Logtalk.",
    "hook": "When a loop closes on a predicate that has clauses of coinductive_success_hook(Goal) or "
    "coinductive_success_hook(Goal, Ancestor), the hook runs and decides.",
    "flexible": ":- flexible p/2. A goal holds if it has a possibly circular proof in which every goal also "
    "has a finite proof with the help of coclauses.",
    "coclause": "co(Head) or co(Head) :- Body, for a predicate declared flexible. It says which circular "
    "proofs count, and proves no goal alone.",
    "table": ":- table p/2. Answers are remembered, so left recursion ends. :- table p(_,min). keeps the "
    "best answer, as do max, first, last and lattice(Join/3). A cycle through tnot/1 has the well-founded "
    "semantics, so a goal is true, false or undefined.",
    "tests": "Tests stand between :- begin_tests(Unit). and :- end_tests(Unit). as in plunit. run_tests. "
    "runs them, and :list UNIT shows them.",
}

SYNONYMS = {
    **{f"{name}s": name for name in ("template", "hook", "coclause", "table", "lemma")},
    "co": "coclause",
    "coinductive_success_hook": "hook",
    "tabling": "table",
    **dict.fromkeys(("plunit", "begin_tests", "end_tests", "test"), "tests"),
}

THEORY = {
    "productive": "A program is (observationally) productive if no goal can be rewritten for ever by "
    "matching alone. Each loop then has to build something. :productivity checks it.",
    "universal": "A clause is universal if each variable of its body is in its head, so that whatever the "
    "body builds can reach the query.",
    "stratified": "A program is stratified if no cycle of calls has both a declared coinductive and a "
    "declared inductive predicate, or puts looping goals an odd number of negations apart.",
    "holds": "An answer holds inductively if a finite proof shows it, and else coinductively. Whether a "
    "derivation computes it is another question, which its verdict answers.",
    "lemma": "What is proved of a stream that never repeats: that its producer goes on for ever, without "
    "failure or error; or that two streams agree. The answer ends in the producer's open goal, and "
    ":answer states the lemma.",
    "staged": "The default search. Stage k is a depth-first search that goes on past a possible loop k "
    "times on each branch, so short cycles come first and none hides the others.",
    "basic": "The search of Logtalk: close loops and never unroll them. It lists the basic cycles of a graph "
    "and ends, so its false means only that no such cycle fits.",
    "dfs": "The textbook search: depth first, with no stages, and duplicates kept.",
    "unknown": "A limit stopped the search, so the query is neither proved nor false. The message names "
    "the limit. What is known so far is no answer, since the goal may still fail.",
}

KEYS = {
    "Enter": "run what is finished; without a full stop, go on to a new line",
    "Alt-Enter": "a new line in any case",
    "Tab": "complete a command, predicate, file or setting",
    "Up, Ctrl-R": "go back in the history; search it",
    "Right": "take the suggestion from the history",
    "F1 F2 F3 F4": "help; the next mode; occurs check on or off; print a shortened result whole",
    "Ctrl-C": "clear the line, or stop what is running",
    "Ctrl-D": "leave",
    "; space n Tab": "at a waiting answer: the next one",
    "f u w": "five more; unfold it, further each time; print it whole",
    "Enter . :": "stop; with the colon, or any other key, start the next entry",
    "space a q": "in long output: the next page; all the rest; quit",
    "; l Enter": "in a long trace: more steps; leap to the answer; stop",
}

HABITS = {
    "make": "make. loads again the files that have changed.",
    "notrace": "notrace. is :trace off, and trace. is :trace on.",
    "apropos": "apropos(Word). lists the predicates, commands and topics that mention the word.",
    "ls": "ls. lists the working folder, and ls(Folder). another.",
    "pwd": "pwd. shows the working folder.",
    "cd": "cd(Folder). changes the working folder.",
}
