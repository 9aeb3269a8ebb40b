"""How good is a fit or a forecast."""

from mortlib._moved import load_on_demand
from mortlib.evaluation.backtest import Backtest, backtest
from mortlib.evaluation.measures import error_measures, vif
from mortlib.evaluation.stored import stored_scores
from mortlib.recommended import auto_forecast, no_change

__all__ = [
    "Backtest",
    "auto_forecast",
    "backtest",
    "error_measures",
    "no_change",
    "stored_scores",
    "vif",
]

load_on_demand(__name__)
