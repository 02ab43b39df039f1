"""An index smaller than the text that counts, locates and extracts any substring.

>>> import tersa
>>> index = tersa.Index.from_documents({"first": "banana", "second": "ananas"})
>>> index.count("ana")
4

`build` makes an index of files and `open` maps a stored one. `Index` and `TokenIndex` have the queries, and
`tersa.ray` does the same on a cluster.
"""

import importlib
import typing

from . import _tersa, _threads  # noqa: F401  (the second prepares for a fork)

__version__ = _tersa.VERSION

if typing.TYPE_CHECKING:
    from ._api import *  # noqa: F403
else:
    # The names are loaded on first use, so that the command does not wait for NumPy.

    def __getattr__(name):
        if name == "__all__" or not name.startswith("_"):
            api = importlib.import_module("tersa._api")
            globals().update({public: getattr(api, public) for public in api.__all__}, __all__=api.__all__)
        if name not in globals():
            raise AttributeError(f"module 'tersa' has no attribute {name!r}")
        return globals()[name]

    def __dir__():
        return [*__getattr__("__all__"), "__version__"]
