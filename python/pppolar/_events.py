"""Where a job's progress, remarks and warnings go."""

import logging
import warnings
from collections.abc import Callable

Progress = Callable[[str, int, int], object]
"""Called with a step's label, the work done and the work in all. An exception from it cancels the job."""


class DesignWarning(UserWarning):
    """Something that is legal but unlikely to be meant."""


class Listener:
    def __init__(self, progress: Progress | None = None) -> None:
        self._progress = progress

    def progress(self, label: str, done: int, total: int) -> None:
        if self._progress:
            self._progress(label, done, total)

    def note(self, text: str) -> None:
        logging.getLogger("pppolar").info("%s", text)

    def warning(self, text: str) -> None:
        # Past this method and our own two calls, to the user's line.
        warnings.warn(text, DesignWarning, stacklevel=4)
