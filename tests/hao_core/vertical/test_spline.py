import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import BSpline

from hao_core.geometry.spline import Knots, Profile


@given(st.lists(st.floats(5, 80), min_size=1, max_size=8), st.integers(0, 99))
def test_the_profile_is_the_quadratic_b_spline_of_its_pvis(spans, seed):
    knots, random = np.cumsum([0, *spans]), np.random.default_rng(seed)
    elevations, stations = random.normal(size=len(spans) + 2), random.uniform(0, knots[-1], 30)
    profile = Profile(knots[-1], Knots.touching(knots / knots[-1]), elevations)
    spline = BSpline(np.pad(knots, 2, "edge"), elevations, 2)
    for order, scale in enumerate((1, 100, 100)):
        np.testing.assert_allclose(profile.at(stations, order), scale * spline(stations, order), atol=1e-8)
