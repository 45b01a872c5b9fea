"""The program as the analysis sees it: patterns, links between goals, and rewriting steps."""
