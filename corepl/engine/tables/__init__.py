"""Tables of subgoals. ``completion`` is their core, and ``routing`` says which predicates use them.

The core has two policies:

- Sets of answers, for ``:- table``, are found by SLG resolution in ``tabled``, and kept in ``answer_tables``.
  ``coclauses`` and ``sets`` build on them.
- Truth values decide ground goals of coinductive and inductive predicates. ``repeats`` notices that a table
  is needed, ``deciding``, ``attempts`` and ``helpers`` run the goals, ``settling`` is the rule that makes
  their results final, and ``answering`` gives those back to the search.

``survey`` outlines all that a call might answer, ``outlines`` and ``counters`` sift those, ``raising``
tells where an error may hide, and ``prospects`` fails the calls that have none left.

``keys`` names the subgoals of both, and ``machine`` drops them when the program changes.
"""
