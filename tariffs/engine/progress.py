"""How far a run has come, in the same words on a terminal and on a page."""

from dataclasses import dataclass
from enum import StrEnum

from tariffs.text import Text


class Stage(StrEnum):
    CHECKING = "checking"
    MEASURING = "measuring"
    CONCLUDING = "concluding"


@dataclass(frozen=True)
class Progress:
    """Hours are those that the scenarios stand for, over all the years."""

    stage: Stage = Stage.CHECKING
    fraction: float = 0
    hours_done: float = 0
    hours_total: float = 0

    @classmethod
    def of(cls, parts_done: int, parts: int, hours_done: float, hours_total: float) -> "Progress":
        """Concluding counts as one more part, so the fraction is 1 only when there are results."""
        stage = Stage.MEASURING if parts_done < parts else Stage.CONCLUDING
        return cls(stage, parts_done / (parts + 1), hours_done, hours_total)

    @property
    def label(self) -> Text:
        if self.stage == Stage.CHECKING:
            return Text("Checking the study", "Revisando el estudio")
        if self.stage == Stage.CONCLUDING:
            return Text("Working out the results", "Preparando los resultados")
        done, total = f"{self.hours_done:,.0f}", f"{self.hours_total:,.0f}"
        return Text(f"{done} of {total} hours calculated", f"{done} de {total} horas calculadas")
