"""All the English of the report."""
