"""Goals that are finished. ``routing`` says which predicates use what follows, and ``store`` holds it all.

Decided goals: ``repeats`` notices that a table is needed, ``deciding``, ``attempts`` and ``helpers`` run the
goals, ``settling`` is the rule that makes results final, and ``answering`` gives them back to the search.
``:- table`` is ``tabled``, which ``coclauses`` and ``sets`` build on. ``keys`` names the goals of both.
"""
