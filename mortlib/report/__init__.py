"""What the chapters share: tables, captions, downloads, and the ledger."""

from mortlib._moved import load_on_demand
from mortlib.report.display import caption, download, figure, table
from mortlib.report.ledger import Ledger
from mortlib.report.paper import Paper, run_study

__all__ = ["Ledger", "Paper", "caption", "download", "figure", "run_study", "table"]

load_on_demand(__name__)
