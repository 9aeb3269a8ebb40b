"""Charts of plain pandas tables. Each takes and returns matplotlib axes.

Labels are drawn as text, never as formulas, so a dollar sign in a name is safe.
"""

from typing import TYPE_CHECKING

from mortlib._moved import load_on_demand

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes

    from mortlib.plots.charts import bars, correlogram, fan, heat_map, histogram, lines
    from mortlib.plots.style import panels

__all__ = ["bars", "correlogram", "fan", "heat_map", "histogram", "lines", "panels"]

# matplotlib is slow to load, so it waits until a chart is drawn.
_CHARTS = ["bars", "correlogram", "fan", "heat_map", "histogram", "lines"]
load_on_demand(__name__, charts=_CHARTS, style=["Axes", "COLOURS", "DASHES", "panels"])
