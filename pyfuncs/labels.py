"""A column of names, such as claims' references, with no Python object made of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from pyfuncs.arrays import Flags, Integers

BLANK = -1


@dataclass(frozen=True, eq=False)
class Labels:
    codes: Integers
    """Each row's place among the names, or BLANK."""
    names: Any
    """Distinct, as an Arrow array of text. None where each code is itself a name, such as 1047."""

    @classmethod
    def of(cls, texts: Sequence[str | None] | Any) -> "Labels":
        """From a list or an Arrow array.

        >>> Labels.of(["b", None, "a", "b"]).codes.tolist()
        [0, -1, 1, 0]
        """
        array = texts if isinstance(texts, pa.Array) else pa.array(texts, pa.string())
        encoded = array.dictionary_encode()
        return cls(encoded.indices.fill_null(BLANK).to_numpy(), encoded.dictionary)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: Flags | Integers | slice) -> "Labels":
        return Labels(self.codes[rows], self.names)

    @property
    def named(self) -> Flags:
        return np.asarray(self.codes != BLANK)

    def name(self, row: int) -> str:
        code = int(self.codes[row])
        return (
            "" if code == BLANK else str(code if self.names is None else self.names[code].as_py())
        )

    def spelt(self) -> "Labels":
        """With its names as text."""
        if self.names is not None:
            return self
        return Labels.of(pa.array(self.codes, mask=~self.named).cast(pa.string()))

    def renamed(self, names: Sequence[str | None] | Any) -> "Labels":
        """With a new name, or none, for each of its names. Those that become equal are one."""
        merged = Labels.of(names)
        return Labels(np.append(merged.codes, BLANK)[self.codes], merged.names)

    def tolist(self) -> list[str]:
        """A blank is empty text."""
        own = self.spelt()
        texts: list[str] = np.array([*own.names.to_pylist(), ""], object)[own.codes].tolist()
        return texts
