"""A clause becomes code: its plan, the compiler, the interpreter, and how a call finds its predicate."""
