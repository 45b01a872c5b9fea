"""The goals above this one: the loop rules, the ancestors that they read, and staged search."""
