import pytest
import sage.all  # SageMath 9.5 needs this before any other of its modules.
from hypothesis import HealthCheck, settings

sage.all.TestSuite.__test__ = False

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

_SAGES_OWN = sage.all.IntegrableRepresentation.strings


@pytest.fixture(autouse=True)
def sage_is_the_oracle():
    """No test may find Sage accelerated, for then it would compare us with ourselves."""
    assert sage.all.IntegrableRepresentation.strings is _SAGES_OWN
