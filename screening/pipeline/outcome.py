"""How a run ended, as the last job reports it to the process that started the run."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal, Self

from screening.storage.versions import Summary


@dataclass
class Outcome:
    state: Literal["published", "unchanged", "withheld", "empty"]
    version: str | None
    summary: Summary
    damaged: list[str] = field(default_factory=list)  # the earlier files whose damage made it publish again

    @property
    def status(self) -> int:
        return int(bool(self.summary.errors))

    @classmethod
    def read(cls, path: Path) -> Self:
        stored = json.loads(path.read_text())
        return cls(stored["state"], stored["version"], Summary(**stored["summary"]), stored["damaged"])

    def write(self, path: Path) -> None:
        draft = path.with_suffix(".draft")
        draft.write_text(json.dumps(asdict(self)))
        draft.replace(path)
