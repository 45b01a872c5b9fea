"""Terms, unification and rational trees."""
