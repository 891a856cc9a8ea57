"""The commands that the README shows work as written."""

import shlex


def test_the_commands_run_in_order(tracekc, examples, tmp_path):
    lines = (examples.parent / "README.md").read_text().splitlines()
    commands = [shlex.split(line, comments=True) for line in lines if line.startswith("tools/run ")]
    (tmp_path / "examples").symlink_to(examples)
    for command in commands:
        process = tracekc(*command[1:], cwd=tmp_path)
        written = tmp_path / command[command.index("-o") + 1] if "-o" in command else None
        assert written.stat().st_size > 0 if written else process.stdout, command
    assert len(commands) > 5
