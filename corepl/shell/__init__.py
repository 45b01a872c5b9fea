"""All that the user sees. Only the ``terminal`` package imports prompt_toolkit."""
