"""Any exception as a message. The user never gets a traceback unless they ask for it."""

from __future__ import annotations

import os

from ...errors import CoreplError


def describe(error: Exception) -> Exception | str:
    if isinstance(error, CoreplError):
        return error
    if isinstance(error, MemoryError):
        return "out of memory"
    if os.environ.get("COREPL_DEBUG"):
        raise error
    return f"a fault in corepl itself ({type(error).__name__}: {error}); COREPL_DEBUG=1 shows where"
