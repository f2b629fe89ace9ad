import numpy as np
import pytest

from hao_core import InfeasibleError
from tests.roads import grades_of
from tools.random_studies import designed, write_random_study, wrong_advice
from warehouse.study_file.schema import read_study


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5])
def test_a_random_study_ends_in_roads_that_meet_its_limits(seed, tmp_path):
    write_random_study(tmp_path, seed)
    standards = read_study(tmp_path / "study.toml").standards

    result = designed(tmp_path, exports=False)

    for road in (result.optimized, *result.alternatives):
        assert road.meets_standards
        assert np.abs(grades_of(road)).max() < standards.max_grade + 0.001
        assert road.cost == pytest.approx(sum(item.cost for item in road.items))


def test_one_that_is_too_steep_ends_in_advice_that_works(tmp_path):
    write_random_study(tmp_path, 3)

    with pytest.raises(InfeasibleError, match="Any one of these changes") as raised:
        designed(tmp_path, exports=False)

    assert wrong_advice(tmp_path, str(raised.value)) == []
    assert wrong_advice(tmp_path, "need 9.5 %; standards.max_grade is 9 %") == ["standards.max_grade = 9.5"]
