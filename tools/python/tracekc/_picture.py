"""Pictures of circuits."""

import shutil
from dataclasses import dataclass, field

from . import _core
from ._arguments import FilePath, native_path
from ._errors import LimitReached

# A notebook draws whatever a cell ends with, asked or not.
NOTEBOOK_SECONDS = 10.0


@dataclass(frozen=True)
class Picture:
    """A drawing from `Circuit.draw`, which a notebook shows. `dot` is its text for Graphviz."""

    dot: str = field(repr=False)

    def svg(self) -> str:
        """The picture as Graphviz lays it out. Raises InputError where that is not installed."""
        return _core.render_svg(self.dot, (None, None))

    def save(self, path: FilePath) -> None:
        """Writes an .svg, .png or .pdf file by the ending of `path`, and otherwise DOT text."""
        _core.save_picture(self.dot, native_path(path))

    def _repr_svg_(self) -> str | None:
        """With None, the notebook prints the `repr` instead."""
        if shutil.which("dot") is None:
            return None
        try:
            return _core.render_svg(self.dot, (NOTEBOOK_SECONDS, None))
        except LimitReached:
            return None
