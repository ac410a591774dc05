"""Written by Pathways. It makes Python import this checkout's code, wherever an editable install points."""


def _repoint():
    import json
    import os
    import sys

    with open(os.path.join(os.path.dirname(__file__), "places.json"), encoding="utf-8") as file:
        places = json.load(file)
    here, checkouts = places["here"], places["checkouts"]

    def within(folder, path):
        return (path + os.sep).startswith(folder + os.sep)

    def is_installed(path):
        return not {"site-packages", "dist-packages"}.isdisjoint(path.split(os.sep))

    def moved(value):
        if isinstance(value, list):
            return [moved(entry) for entry in value]
        if not isinstance(value, str) or not os.path.isabs(value) or is_installed(value):
            return value
        path, python = os.path.realpath(value), os.path.realpath(sys.base_prefix)
        checkout = next((folder for folder in checkouts if within(folder, path)), None)
        if checkout is None or (within(checkout, python) and within(python, path)):
            return value
        # pip keeps the source of an editable dependency inside the virtualenv.
        if any(within(venv, path) for venv in places["venvs"]):
            return value
        return here + path[len(checkout) :]

    sys.path[:] = moved(sys.path)
    outside = [at for at, path in enumerate(sys.path) if is_installed(path) and not within(here, path)]
    first = outside[0] if outside else len(sys.path)
    sys.path[first:first] = [path for path in places["sources"] if path not in sys.path[:first]]

    class NoStaleCopy:
        """An install without -e left a copy in the virtualenv, which must not stand in for code that is gone."""

        @staticmethod
        def find_spec(name, path=None, target=None):
            spec = PathFinder.find_spec(name) if name in places["stale"] else None
            if spec and spec.origin and any(within(venv, os.path.realpath(spec.origin)) for venv in places["venvs"]):
                raise ModuleNotFoundError("No module named %r in this checkout, only an installed copy" % name, name=name)

    if places["stale"]:
        from importlib.machinery import PathFinder

        sys.meta_path.insert(0, NoStaleCopy)

    # Some build backends install an import hook, with a table from each package to its folder.
    for name, module in list(sys.modules.items()):
        if not name.startswith(("__editable__", "editables.")):
            continue
        values = list(vars(module).values())
        values += [inner for value in values if isinstance(value, type) for inner in vars(value).values()]
        for table in values:
            if isinstance(table, dict) and "__name__" not in table:
                table.update({key: moved(value) for key, value in table.items()})


def _run_the_one_that_this_hides():
    import os
    import sys
    from importlib.machinery import PathFinder
    from importlib.util import module_from_spec

    others = [path for path in sys.path if not os.path.exists(os.path.join(path, "places.json"))]
    spec = PathFinder.find_spec("sitecustomize", others)
    if spec:
        spec.loader.exec_module(module_from_spec(spec))


_repoint()
if __name__ == "sitecustomize":
    _run_the_one_that_this_hides()
