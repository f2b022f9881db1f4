"""Active learning: solve the hulls that would teach a surrogate most. See docs/optimize.md."""

from pipelines.learning._learn import Learning, LearnRequest, Proposal, learn

__all__ = ["LearnRequest", "Learning", "Proposal", "learn"]
