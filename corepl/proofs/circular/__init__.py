"""That the replay of a circular proof never ends: the search for a certificate, and its checkers."""
