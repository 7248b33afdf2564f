from hypothesis import HealthCheck, settings

# `derandomize` fixes the seed. No test is timed, since the machine may be busy.
settings.register_profile(
    "fixed",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("fixed")
