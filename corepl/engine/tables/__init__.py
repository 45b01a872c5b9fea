"""Goals that are finished: their calls and answers, and the rule that settles them."""
