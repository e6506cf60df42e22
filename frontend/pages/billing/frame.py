"""What the pages of a study's billing share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.http import Http404

from billing.store.months import MonthState, month_states
from frontend.visibility import get_study
from tariffs.models import StoredStudy


@dataclass(frozen=True)
class Calendar:
    study: StoredStudy
    states: Sequence[MonthState]

    def state(self, month: str) -> MonthState:
        for state in self.states:
            if state.month == month:
                return state
        raise Http404

    def around(self, month: str) -> Mapping[str, object]:
        """The context of a month's heading."""
        state, months = self.state(month), [state.month for state in self.states]
        return {
            "study": self.study,
            "month": month,
            "state": state,
            "illustrative": state.approval.run.illustrative,
            "earlier": max((other for other in months if other < month), default=None),
            "later": min((other for other in months if other > month), default=None),
        }


def calendar_of(study_id: int) -> Calendar:
    return Calendar(get_study(study_id), month_states(study_id))
