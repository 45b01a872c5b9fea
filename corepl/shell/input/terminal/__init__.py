"""The prompt of a full terminal, on prompt_toolkit: editing, completion, history, a toolbar and keys."""
