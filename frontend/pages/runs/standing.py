"""Whether a run is a draft or approved, and for which months it is in force."""

from collections.abc import Sequence
from dataclasses import dataclass

from frontend.models import User
from frontend.roles import Permission
from tariffs.models import Approval, Run
from tariffs.store.approvals import approvals_of, in_force, months_of_run, why_not_approvable
from tariffs.text import Text


@dataclass(frozen=True)
class Approved:
    approval: Approval
    months: Sequence[str]
    """Those in which it is in force. A later approval may have taken them all."""
    successor: Approval | None


@dataclass(frozen=True)
class Standing:
    approved: Approved | None = None
    may_approve: bool = False
    refusal: Text | None = None
    """Why this user, who might expect to, cannot approve it."""


def approved_among(approvals: Sequence[Approval], approval: Approval) -> Approved:
    period = months_of_run(approval.run)
    rulers = {month: in_force(approvals, month) for month in period if month >= approval.from_month}
    successor = next((other for other in rulers.values() if other != approval), None)
    return Approved(approval, [month for month, other in rulers.items() if other == approval], successor)


def standing_of(run: Run, user: User) -> Standing:
    if hasattr(run, "approval"):
        return Standing(approved_among(approvals_of(run.study_id), run.approval))
    if not user.may(Permission.APPROVE_RUNS) and run.started_by != user.username:
        return Standing()
    refusal = why_not_approvable(run, by=user.username)
    return Standing(refusal=refusal.errors[0].message) if refusal else Standing(may_approve=True)
