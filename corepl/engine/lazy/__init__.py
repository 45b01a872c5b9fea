"""Producers of streams that never repeat. Each rests, parked on its output, until that is demanded.

producers                       which predicates may rest
starting, outgrowing            when they begin to
resting, machine                the goals that rest, and what the search has assumed of them
demands, stepping, shortcuts    how a cell is asked for, and made
agreeing, comparing, checks     streams that must agree for ever
sharing, closures, counting     where resting could change a result; ``doubts`` has the words for that
"""
