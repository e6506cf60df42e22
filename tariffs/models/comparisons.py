"""The trial runs that lie between two runs."""

from django.db import models

from tariffs.models.runs import Run


class Hybrid(models.Model):
    """The study of `before`, with the inputs of `after` for every cause up to this one."""

    before = models.ForeignKey(Run, models.PROTECT, related_name="+")
    after = models.ForeignKey(Run, models.PROTECT, related_name="+")
    cause = models.TextField()
    run = models.OneToOneField(Run, models.PROTECT, related_name="hybrid")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["before", "after", "cause"], name="hybrid_key")]

    def __str__(self) -> str:
        return f"run {self.before_id} to run {self.after_id}, up to {self.cause}"
