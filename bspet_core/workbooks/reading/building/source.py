from .settings import typed_moment

__all__ = ["typed_moment"]
