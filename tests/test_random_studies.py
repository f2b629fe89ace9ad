import numpy as np
import pytest

from tests.roads import grades_of
from tools.random_studies import designed, write_random_study
from warehouse.study_file.schema import read_study


@pytest.mark.parametrize("seed", range(6))
def test_a_random_study_ends_in_roads_that_meet_its_limits(seed, tmp_path):
    write_random_study(tmp_path, seed)
    standards = read_study(tmp_path / "study.toml").standards

    result = designed(tmp_path, exports=False)

    for road in (result.optimized, *result.alternatives):
        assert road.meets_standards
        assert np.abs(grades_of(road)).max() < standards.max_grade + 0.001
        assert road.cost == pytest.approx(sum(item.cost for item in road.items))
