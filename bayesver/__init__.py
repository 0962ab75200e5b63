"""Accept or reject equipment on few tests, from prior sources that disagree.

The names below are the public API. Everything in submodules may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bayesver.core import presenting
from bayesver.core.errors import InputError
from bayesver.core.version import __version__ as __version__

if TYPE_CHECKING:
    from bayesver.fusion.result import Fusion, RuleComparison
    from bayesver.fusion.run import MassFunctions, fuse
    from bayesver.lifetime.rule_base import RuleBase
    from bayesver.lifetime.run import LifeEstimate, LifeModel, life
    from bayesver.networks.batch import Batch
    from bayesver.networks.network import Network, load_network, query
    from bayesver.networks.result import Answer
    from bayesver.planning.result import Plan
    from bayesver.planning.run import operating_curves, plan
    from bayesver.priors.mixture import Mixture
    from bayesver.studies.study import Study, load_study
    from bayesver.systems.opening import System
    from bayesver.systems.result import SystemBounds
    from bayesver.systems.run import system
    from bayesver.verification.contract import ContractVerification
    from bayesver.verification.result import Verification
    from bayesver.verification.run import verify

__all__ = [
    "Answer",
    "Batch",
    "ContractVerification",
    "Fusion",
    "InputError",
    "LifeEstimate",
    "LifeModel",
    "MassFunctions",
    "Mixture",
    "Network",
    "Plan",
    "RuleBase",
    "RuleComparison",
    "Study",
    "System",
    "SystemBounds",
    "Verification",
    "fuse",
    "life",
    "load_network",
    "load_study",
    "operating_curves",
    "plan",
    "query",
    "system",
    "verify",
]

# Loaded on first use, so that each command pays only for its own imports.
_HOMES = {
    "Answer": "networks.result",
    "Batch": "networks.batch",
    "ContractVerification": "verification.contract",
    "Fusion": "fusion.result",
    "LifeEstimate": "lifetime.run",
    "LifeModel": "lifetime.run",
    "MassFunctions": "fusion.run",
    "Mixture": "priors.mixture",
    "Network": "networks.network",
    "Plan": "planning.result",
    "RuleBase": "lifetime.rule_base",
    "RuleComparison": "fusion.result",
    "Study": "studies.study",
    "System": "systems.opening",
    "SystemBounds": "systems.result",
    "Verification": "verification.result",
    "fuse": "fusion.run",
    "life": "lifetime.run",
    "load_network": "networks.network",
    "load_study": "studies.study",
    "operating_curves": "planning.run",
    "plan": "planning.run",
    "query": "networks.network",
    "system": "systems.run",
    "verify": "verification.run",
}


def _presenter() -> presenting.Presenter:
    from bayesver.reports.presenter import PRESENTER

    return PRESENTER


presenting.provide(_presenter)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'bayesver' has no attribute {name!r}")
    return getattr(import_module(f"bayesver.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
