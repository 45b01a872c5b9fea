"""Where results go: the screen, as text or as JSON."""
