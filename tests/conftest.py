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
