from .fair.tasks import in_preorder

__all__ = ["in_preorder"]
