"""Sets of terms, as the lemmas speak of them."""
