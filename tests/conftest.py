from types import SimpleNamespace

import pytest

pytest.register_assert_rewrite("support")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out slow tests, and most seeds")


def pytest_collection_modifyitems(config, items):
    def is_quick(item):
        given = item.callspec.params if hasattr(item, "callspec") else {}
        is_repeat = given.get("seed", 0) > 0 or given.get("first", 0) > 0
        return not (is_repeat or item.get_closest_marker("slow"))

    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[item for item in items if not is_quick(item)])
        items[:] = filter(is_quick, items)


@pytest.fixture
def command(capsys):
    """Runs the command in this process."""
    from hypermatch._cli.main import main

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file
