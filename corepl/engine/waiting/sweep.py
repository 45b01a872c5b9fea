"""The old name of tasks.py, until its last importer has moved."""

from .tasks import in_preorder as in_preorder
