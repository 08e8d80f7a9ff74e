"""A figure that a notebook shows, though pyplot has never heard of it."""

import io
import warnings

from matplotlib.figure import Figure

_SCREEN_DPI = 96
_SHARPNESS = 2


class NotebookFigure(Figure):
    """IPython shows a plain Figure as a picture only after pyplot has drawn one."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        buffer = io.BytesIO()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            self.savefig(buffer, format="png", dpi=_SHARPNESS * _SCREEN_DPI)
        return buffer.getvalue(), {"width": round(_SCREEN_DPI * self.get_figwidth())}
