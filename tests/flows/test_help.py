import subprocess
import sys

import pytest

from flows.cli import app, main
from tests.flows.driving import environment


@pytest.mark.parametrize("command", [name for name in app if not name.startswith("-")])
def test_each_command_has_an_example(command, capsys):
    assert main([command, "--help"]) == 0
    assert f"Example: hao {command}" in " ".join(capsys.readouterr().out.split())


def test_help_imports_nothing_heavy():
    heavy = "{'numpy', 'prefect', 'pyarrow', 'duckdb'} & set(sys.modules)"
    script = f"import sys; from flows.cli import main; main(['--help']); sys.exit({heavy} or 0)"
    done = subprocess.run([sys.executable, "-c", script], env=environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
