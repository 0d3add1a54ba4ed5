"""A damaged warehouse gets a message that names the backup."""

import pytest
from typer.testing import CliRunner

import fundperf
from fundperf_pipeline.cli.main import application
from fundperf_pipeline.errors import FundperfError
from tests.company import Company

BLOCK = 2**18


def with_bad_blocks(content, first):
    damaged = bytearray(content)
    for place in range(first, len(content) - 4, BLOCK):
        damaged[place : place + 4] = b"XXXX"
    return damaged


DAMAGE = {
    "empty": lambda _: b"",
    "cut": lambda content: content[: len(content) // 2],
    "header": lambda content: with_bad_blocks(content, 4100),
    "blocks": lambda content: with_bad_blocks(content, len(content) // 3),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_the_commands_and_python_name_the_backup(one_year, tmp_path, damage):
    Company(tmp_path).workspace.warehouse.write_bytes(DAMAGE[damage](one_year.workspace.warehouse.read_bytes()))
    explain = "explain A --as-of 2024-12-31 --standard bvi --metric return --period 1Y"
    for command in ("figures --format csv", "status", "findings", explain, "publish --as-of 2024-12-31", "run"):
        error = CliRunner().invoke(application(), [*command.split(), "-w", str(tmp_path)]).exception
        assert (command, type(error), "backup" in str(error)) == (command, FundperfError, True)
    for call in (fundperf.Workspace(tmp_path).figures, fundperf.Workspace(tmp_path).run):
        with pytest.raises(FundperfError, match="backup"):
            call()
