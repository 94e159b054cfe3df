"""The commands that work on one joint. Heavy modules are imported only by the commands that need them."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

import tubescf
from tubescf.cli.console import print_json, print_parts, print_written, stage_bar
from tubescf.errors import InputError
from tubescf.joint.files import table_of
from tubescf.joint.limits import check_limits
from tubescf.joint.loads import BASES
from tubescf.joint.remarks import joint_warnings
from tubescf.joint.variants import running_on
from tubescf.output import check_free, writing
from tubescf.reading.values import change_range, choice

_FOR_FRAMES = (".csv", ".json")


def init(arguments: Namespace) -> None:
    from tubescf.joint.templates import template

    named = arguments.type and arguments.type.lower().endswith(".toml")  # `init joint.toml --type K`
    kind, path = (arguments.output, arguments.type) if named else (arguments.type, arguments.output)
    text = template(arguments.type_flag or kind or "K", arguments.shape, arguments.overlap)
    with writing(path or "joint.toml", arguments.force) as draft:
        draft.write_text(text, "utf-8")
    print(f"Wrote {path or 'joint.toml'}. Edit it, then: tubescf run {path or 'joint.toml'}")


def run(arguments: Namespace) -> None:
    joint = _joint_for_fe(arguments.joint, arguments.forces)
    if rounding := given_flags(arguments, "notch_radius", "notch_root"):
        keys = {flag.removeprefix("notch_"): value for flag, value in rounding.items()}
        joint = replace(joint, notch=replace(joint.notch or tubescf.Notch(), **keys))
        arguments.notch = True
    for path in filter(None, (arguments.report, arguments.save, arguments.tornado)):
        check_free(path, arguments.force)
    ranges = _ranges(arguments)
    loading = None
    static = None
    if arguments.report:  # what the file asks for is read first, so that a slip in it costs no solve
        from tubescf.assessment.fatigue.life import assess_fatigue, read_fatigue

        if table_of(arguments.joint, "load"):
            loading = read_fatigue(arguments.joint, None, given_flags(arguments, "root", "notch"))
        if table_of(arguments.joint, "static") is not None:
            static = tubescf.static(arguments.joint)
    with stage_bar() as progress:
        options = given_flags(arguments, "mesh", "mesher", "tolerance", "forces", "root", "notch")
        pictured = bool(arguments.report or arguments.save)
        result = tubescf.analyse(joint, arguments.loads, **options, progress=progress, scene=pictured)
        if arguments.save:
            result.save(arguments.save, overwrite=arguments.force)
        varied = None
        if ranges is not None:
            varied = tubescf.sensitivity(result, **ranges, **given_flags(arguments, "mesher"), progress=progress)
        if varied and arguments.tornado:
            from tubescf.report.figures import save_figure

            save_figure(varied.plot(), arguments.tornado, arguments.force)
        if arguments.report:
            solving = given_flags(arguments, "mesh", "mesher") | {"progress": progress}
            life = assess_fatigue(result, *loading, solving) if loading else None
            progress("Drawing", 0)
            (varied or result).report(arguments.report, fatigue=life, static=static, overwrite=arguments.force)
    if varied and arguments.json:
        print_json(result.to_dict() | {"sensitivity": varied.to_dict()})
    else:
        _show(result, arguments)
        if varied:
            from tubescf.report.sensitivity_tables import sensitivity_summary

            print_parts(sensitivity_summary(varied, arguments.all))
    print_written(arguments.save, arguments.tornado, arguments.report)


def verify(arguments: Namespace) -> None:
    joint = _joint_for_fe(arguments.joint, arguments.forces)
    if arguments.report:
        check_free(arguments.report, arguments.force)
    with stage_bar() as progress:
        options = given_flags(arguments, "mesh", "forces")
        both = tubescf.verify(joint, arguments.loads, **options, progress=progress, scene=bool(arguments.report))
        if arguments.report:
            progress("Drawing", 0)
            both.report(arguments.report, overwrite=arguments.force)
    if arguments.json:
        print_json(both.to_dict())
    else:
        from tubescf.report.verification_tables import verification_summary

        print_parts(verification_summary(both))
    print_written(arguments.report)


def show(arguments: Namespace) -> None:
    if Path(arguments.saved).is_dir():
        if not arguments.report:
            raise InputError(f"{arguments.saved} is a folder. Add --report R.html for the report of its sweep.")
        tubescf.read_dataset(arguments.saved).report(arguments.report, overwrite=arguments.force)
    else:
        result = tubescf.read_result(arguments.saved)
        if arguments.report:
            result.report(arguments.report, overwrite=arguments.force)
        _show(result, arguments)
    print_written(arguments.report)


def view(arguments: Namespace) -> None:
    from tubescf.report.views import check_display

    check_display()
    if Path(arguments.joint).suffix.lower() == ".npz":
        result = tubescf.read_result(arguments.joint)
    else:
        with stage_bar() as progress:
            loads = arguments.load and [arguments.load]
            options = given_flags(arguments, "mesh", "mesher")
            result = tubescf.analyse(arguments.joint, loads, **options, progress=progress, scene=True)
    result.view(arguments.load)


def formula(arguments: Namespace) -> None:
    joint = tubescf.read_joint(arguments.joint)
    rows = tubescf.formulae(joint, arguments.loads)
    _show(tubescf.Result(joint, formulae=rows, warnings=joint_warnings(joint)), arguments)


def mesh(arguments: Namespace) -> None:
    joint = _joint_for_fe(arguments.joint)
    from tubescf.analysis import mesh_only

    _show(mesh_only(joint, arguments.mesh, **given_flags(arguments, "mesher")), arguments)


def export(arguments: Namespace) -> None:
    options = given_flags(arguments, "mesh", "mesher", "forces", "root", "wedges")
    if Path(arguments.output).suffix.lower() in _FOR_FRAMES:
        options = _fatigue_basis(arguments.joint) | options
    joint = _joint_for_fe(arguments.joint, options.get("forces"))
    with stage_bar() as progress:
        progress("Exporting", 0)
        warnings = tubescf.export(joint, arguments.output, arguments.loads, **options, overwrite=arguments.force)
    print(f"Wrote {arguments.output}")
    if warnings:
        from tubescf.report.tables import warning_lines

        print_parts(warning_lines(warnings))


def given_flags(arguments: Namespace, *names: str) -> dict[str, Any]:
    """As keywords. A flag that is not given leaves the default, or the file's value, in force."""
    return {name: value for name in names if (value := getattr(arguments, name)) not in (None, False)}


def _ranges(arguments: Namespace) -> dict[str, Any] | None:
    """Those that were given for --sensitivity, which each of its own flags implies. None if it is not asked for."""
    if not given_flags(arguments, "sensitivity", "weld_range", "wall_range", "tornado"):
        return None
    if arguments.tornado:
        from tubescf.report.figures import check_figure_name

        check_figure_name(arguments.tornado)
    given = given_flags(arguments, "weld_range", "wall_range")
    return {name: change_range(name, text) for name, text in given.items()}


def _joint_for_fe(path: str, forces: str | None = None) -> tubescf.Joint:
    """A joint beyond the limits is refused here, before the numerical libraries take a second to load."""
    joint = tubescf.read_joint(path)
    check_limits(running_on(joint) if choice("forces", forces or "model", BASES) == "frame" else joint)
    return joint


def _fatigue_basis(path: str) -> dict[str, Any]:
    """The file's [fatigue] `forces` and `root`, which an influence matrix shares with the file's own loads."""
    from tubescf.assessment.fatigue.settings import read_settings

    settings = read_settings(table_of(path, "fatigue") or {})
    basis: dict[str, Any] = {"forces": "frame"} if settings.forces == "frame" else {}
    return basis | {"root": True} if settings.root else basis


def _show(result: tubescf.Result, arguments: Namespace) -> None:
    if arguments.json:
        print_json(result.to_dict())
    else:
        from tubescf.report.tables import result_summary

        print_parts(result_summary(result, getattr(arguments, "all", False)))
