import subprocess
import sys

CALLER = """
from hao_core.compiling import compiled
from callee import FACTOR, scaled

@compiled
def total(x):
    return scaled(x) + FACTOR
"""
CALLEE = """
from hao_core.compiling import compiled

FACTOR = {factor}

@compiled
def scaled(x):
    return {times} * x
"""
RUN = "from caller import total; print(total(1), sum(total.stats.cache_hits.values()))"


def test_kept_code_is_used_until_a_callee_or_a_constant_in_another_file_changes(tmp_path, pytestconfig):
    (tmp_path / "caller.py").write_text(CALLER)

    def run(times, factor):
        text, path = CALLEE.format(times=times, factor=factor), tmp_path / "callee.py"
        if not path.exists() or path.read_text() != text:
            path.write_text(text)
        script = f"import sys; sys.path.append({str(tmp_path)!r}); {RUN}"
        printed = subprocess.check_output([sys.executable, "-B", "-c", script], cwd=pytestconfig.rootpath)
        return tuple(map(int, printed.split()))

    assert [run(2, 10), run(2, 10), run(3, 10), run(3, 20)] == [(12, 0), (12, 1), (13, 0), (23, 0)]

    for index in tmp_path.rglob("*.nbi"):
        index.write_bytes(index.read_bytes()[:40])
    assert [run(3, 20), run(3, 20)] == [(23, 0), (23, 1)]  # damaged code is compiled again
