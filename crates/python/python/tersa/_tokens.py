"""The index of tokens."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _tersa
from ._arguments import Text
from ._base import BaseIndex
from ._results import Distribution

#: Token ids, or a text that the index's tokenizer turns into those.
Tokens: TypeAlias = Text | ArrayLike


class TokenIndex(BaseIndex[Tokens, NDArray[np.uint32]]):
    """An index of token ids. It comes from `build`, `open` or `from_documents`.

    A pattern is a list or an array of ids, or a text if the index has a tokenizer. A word's first token mostly holds
    the space before it, so " dog" and "dog" differ. Offsets in documents count tokens. A batch may also be an array
    with a row for each pattern.
    """

    _HAS_TOKENS = True

    def next_tokens(self, context: Tokens, *, backoff: bool = False) -> Distribution:
        """The exact counts of the tokens that follow `context`, in a few steps for each different one.

        With `backoff`, of those that follow the longest end of it that anything follows.
        """
        return self._next(context, backoff)

    def encode(self, text: Text) -> NDArray[np.uint32]:
        """The ids that the index's tokenizer gives for `text`, in linear time."""
        return _tersa.encode(self._native, text)

    def decode(self, ids: ArrayLike) -> str:
        """The text of `ids`, special tokens included, in linear time."""
        return _tersa.decode(self._native, ids)
