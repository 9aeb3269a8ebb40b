"""Mortality models. Each is a frozen specification whose ``fit(data)`` returns a Fit.

``fit.py`` holds what they share, ``forecast.py`` the way from a fit to a forecast, and
``bootstrap.py`` the uncertainty of its parameters. The other files are the models.
"""

from mortlib.models.bayesian import BayesianFit, BayesianLeeCarter
from mortlib.models.booth import BoothMaindonaldSmith
from mortlib.models.bootstrap import Bootstrap, Draws
from mortlib.models.cohort import AgePeriodCohort, RenshawHaberman, SplineAgePeriodCohort
from mortlib.models.fit import Fit, Model, Terms
from mortlib.models.lee_carter import LeeCarter
from mortlib.models.poisson import CairnsBlakeDowd, PoissonLeeCarter

__all__ = [
    "AgePeriodCohort",
    "BayesianFit",
    "BayesianLeeCarter",
    "BoothMaindonaldSmith",
    "Bootstrap",
    "CairnsBlakeDowd",
    "Draws",
    "Fit",
    "LeeCarter",
    "Model",
    "PoissonLeeCarter",
    "RenshawHaberman",
    "SplineAgePeriodCohort",
    "Terms",
]
