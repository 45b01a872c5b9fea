"""Lists, sets and association lists. The relations on lists are in library/lists.pl."""
