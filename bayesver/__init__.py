"""Accept or reject equipment on few tests, from prior sources that disagree.

The names below are the public API. Everything in submodules may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bayesver.errors import InputError

if TYPE_CHECKING:
    from bayesver.families.mixture import Mixture
    from bayesver.networks.network import Network, load_network, query
    from bayesver.networks.result import Answer
    from bayesver.verification.result import Verification
    from bayesver.verification.run import verify
    from bayesver.verification.study import Study, load_study

__version__ = "0.1.0"
__all__ = [
    "Answer",
    "InputError",
    "Mixture",
    "Network",
    "Study",
    "Verification",
    "load_network",
    "load_study",
    "query",
    "verify",
]

# Loaded on first use, so that each command pays only for its own imports.
_HOMES = {
    "Answer": "networks.result",
    "Mixture": "families.mixture",
    "Network": "networks.network",
    "Study": "verification.study",
    "Verification": "verification.result",
    "load_network": "networks.network",
    "load_study": "verification.study",
    "query": "networks.network",
    "verify": "verification.run",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'bayesver' has no attribute {name!r}")
    return getattr(import_module(f"bayesver.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
