"""What the user types: entries, what each means, and the keyboard that they come from."""
