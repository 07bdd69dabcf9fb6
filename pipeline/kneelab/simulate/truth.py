"""What the simulator put in: rows, by the name of their table. Only scoring may read them."""

from typing import Any

Truth = dict[str, list[dict[str, Any]]]
