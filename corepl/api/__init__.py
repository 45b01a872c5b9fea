"""What a session hands out: terms, answers and their explanations. They are data, and draw nothing."""
